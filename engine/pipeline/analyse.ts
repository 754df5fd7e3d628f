import { isRational } from "../model/expression.ts";
import { rightSidesOf } from "../model/model.ts";
import type { Model } from "../model/types.ts";
import type { Result } from "../result.ts";
import type { Wishes } from "./request.ts";
import type { Run } from "./run.ts";
import * as stages from "./stages.ts";

/** The stages of docs/method.md, as far as the goal. Each records what it finds, which stands if a limit follows. */
export async function analyse(model: Model, wishes: Wishes, run: Run): Promise<Result> {
  const { goal, method } = wishes;

  const local = await stages.localAnalysis(model, run);
  if (goal === "local") return run.finish("done");
  if (!isRational(rightSidesOf(model))) return stages.lifting(model, wishes, run, analyse);

  const reduction = await stages.specialization(model, local, run);
  const route = await stages.fibre(reduction, run);
  if (!route) return run.finish("undecided", "the identifiable functions are too large for every route");

  const identified = await stages.newParameters(reduction, route, local, run);
  const hasGenerators = identified.field.generators !== null;
  // The default search for new states learns the states' verdicts on its way.
  if (goal !== "reparam" || method !== "auto" || !hasGenerators) await stages.observability(identified, run);
  if (goal === "identify") return run.finish("done");
  if (!hasGenerators)
    return run.finish("undecided", "the search found no independent generators of the identifiable field");
  if (goal === "witness") return run.finish("done", (await stages.witness(identified, run, { shown: true })).reason);

  const ending = await stages.newStates(identified, method, run);
  const remark = await stages.polynomialForm(reduction.original, ending, wishes.polynomial, run);
  return run.finish(ending.status, remark ?? ending.reason);
}
