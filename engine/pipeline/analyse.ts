// The stages of docs/method.md, as far as the goal. Each records what it finds, which stands if a limit follows.
import type { ReducedModel } from "../identifiability/slice/reduction.ts";
import { isRational } from "../model/expression.ts";
import { formulasOf } from "../model/model.ts";
import type { Model } from "../model/types.ts";
import type { Identifiability, Result } from "../result.ts";
import type { Wishes } from "./request.ts";
import { DONE, type Ending, type Run, undecided } from "./run.ts";
import * as stages from "./stages.ts";

const NO_WITNESS =
  "the witness method is for generic initial values and known inputs; pass --generic, or use reparam with its default method";
const NO_WITNESS_BY_REGIME = "the witness method needs a model without events or switches on a state";

/** Chooses the stages that suit the model. Some of them put simpler models in its place, and come back here with those. */
export async function analyse(model: Model, wishes: Wishes, run: Run): Promise<Result> {
  const isStated = model.experiments || model.unknownInputs;
  const isWitness = wishes.goal === "witness" || wishes.method === "witness";
  if (isWitness && isStated) return run.finish("unsupported", NO_WITNESS);
  if (isWitness && model.regimes) return run.finish("unsupported", NO_WITNESS_BY_REGIME);

  const local = await stages.localAnalysis(model, run);
  if (wishes.goal === "local") return run.end(stages.localEnding(local));
  if (model.regimes) return run.end(await stages.byRegime(model, local, wishes, run, analyse));
  if (!isRational(formulasOf({ ...model, switches: undefined }))) return stages.lifting(model, wishes, run, analyse);
  if (!isStated) return run.end(await genericStages(model, local, wishes, run));
  const { statedStages } = await import("./stated-stages.ts");
  return run.end(await statedStages(model, local, wishes, run, analyse));
}

async function genericStages(model: Model, local: Identifiability, wishes: Wishes, run: Run): Promise<Ending> {
  const { goal, method } = wishes;
  if (goal === "local-model") {
    const ending = await stages.localModel(model, local, run);
    await stages.specialization(model, local, run);
    return ending;
  }
  await stages.firstAnswers(model, local, goal, run);
  const reduction = await stages.specialization(model, local, run);
  const companion = goal === "reparam" && method === "auto" ? await stages.linearForm(reduction, local, run) : null;
  const ending = companion ?? (await globalStages(reduction, local, wishes, run));
  await stages.lastAnswers(model, local, goal, ending, run);
  return ending;
}

async function globalStages(
  reduction: ReducedModel,
  local: Identifiability,
  wishes: Wishes,
  run: Run,
): Promise<Ending> {
  const { goal, method } = wishes;
  const route = await stages.fibre(reduction, run);
  if (!route) return undecided("the identifiable functions are too large for every route");

  const identified = await stages.newParameters(reduction, route, local, run);
  const hasGenerators = identified.field.generators !== null;
  // The default search for new states learns the states' verdicts on its way.
  if (goal !== "reparam" || method !== "auto" || !hasGenerators) await stages.observability(identified, run);
  if (goal === "identify") return DONE;
  if (!hasGenerators) return undecided("the search found no independent generators of the identifiable field");
  if (goal === "witness") return { ...(await stages.witness(identified, run, { shown: true })), status: "done" };

  const { status, reason } = await stages.newStates(identified, method, run);
  const remark = status === "global" ? await stages.polynomialForm(reduction.original, wishes.polynomial, run) : null;
  return { status, reason: remark ?? reason };
}
