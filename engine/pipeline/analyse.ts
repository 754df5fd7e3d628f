import type { ReducedModel } from "../identifiability/slice/reduction.ts";
import { isRational } from "../model/expression.ts";
import { formulasOf } from "../model/model.ts";
import type { Model } from "../model/types.ts";
import type { Identifiability, Result } from "../result.ts";
import type { Wishes } from "./request.ts";
import type { Ending, Run } from "./run.ts";
import * as stages from "./stages.ts";

/** The stages of docs/method.md, as far as the goal. Each records what it finds, which stands if a limit follows. */
export async function analyse(model: Model, wishes: Wishes, run: Run): Promise<Result> {
  if (model.regimes) return run.finish("unsupported", "the model has events or switches on a state");
  const isStated = model.experiments || model.unknownInputs;
  if (isStated && (wishes.goal === "witness" || wishes.method === "witness")) {
    return run.finish(
      "unsupported",
      "the witness method is for generic initial values and known inputs; pass --generic, or use reparam with its default method",
    );
  }
  const local = await stages.localAnalysis(model, run);
  if (wishes.goal === "local") return run.end(stages.localEnding(local));
  if (!isRational(formulasOf({ ...model, switches: undefined }))) {
    if (isStated) return run.finish("undecided", "the global stages for stated experiments need a rational model");
    return stages.lifting(model, wishes, run, analyse);
  }
  if (isStated)
    return run.end(await (await import("./stated-stages.ts")).statedStages(model, local, wishes, run, analyse));

  const reduction = await stages.specialization(model, local, run);
  if (wishes.goal === "local-model") return run.end(await stages.localModel(model, local, run));
  const linear =
    wishes.goal === "reparam" && wishes.method === "auto" && (await stages.linearForm(reduction, local, run));
  if (linear) return run.end(linear);
  if (wishes.goal === "reparam") await stages.firstAnswer(model, local, run);

  const ending = await globalStages(reduction, local, wishes, run);
  if (wishes.goal === "reparam" && ending.status !== "global" && !run.isNested)
    await stages.localModel(model, local, run);
  return run.end(ending);
}

async function globalStages(
  reduction: ReducedModel,
  local: Identifiability,
  wishes: Wishes,
  run: Run,
): Promise<Ending> {
  const { goal, method } = wishes;
  const route = await stages.fibre(reduction, run);
  if (!route) return { status: "undecided", reason: "the identifiable functions are too large for every route" };

  const identified = await stages.newParameters(reduction, route, local, run);
  const hasGenerators = identified.field.generators !== null;
  // The default search for new states learns the states' verdicts on its way.
  if (goal !== "reparam" || method !== "auto" || !hasGenerators) await stages.observability(identified, run);
  if (goal === "identify") return { status: "done", reason: null };
  if (!hasGenerators)
    return { status: "undecided", reason: "the search found no independent generators of the identifiable field" };
  if (goal === "witness") return { ...(await stages.witness(identified, run, { shown: true })), status: "done" };

  const { status, reason } = await stages.newStates(identified, method, run);
  const remark = status === "global" ? await stages.polynomialForm(reduction.original, wishes.polynomial, run) : null;
  return { status, reason: remark ?? reason };
}
