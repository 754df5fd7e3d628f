// Stages 6 to 10: the methods that can give a new model, tried in turn.
import { modelFromJson } from "../model/json.ts";
import { isWrittenAsPolynomials } from "../model/right-sides.ts";
import { CERTIFIED, OBSTRUCTED } from "../reparametrization/certificate/certificate.ts";
import type { Reparametrization, Result } from "../result.ts";
import { carryBackTask, descentTask, specializedProblem } from "./descent-tasks.ts";
import type { AnalysisRequest } from "./request.ts";
import type { Run } from "./run.ts";
import type { Identified } from "./stored.ts";

type Input = Omit<Identified, "seed">;

const NO_STATES = "the search found no states for a model over the identifiable field";
const WITNESS_FAILED = "the witness variety gave no model, so this one comes from the default method";

export async function reparametrize(request: AnalysisRequest, input: Input, run: Run): Promise<Result> {
  const isFirstOrder = input.reduction.ranks.observableDimension === 1;
  if (request.goal === "witness" || request.method === "witness") {
    const { found, reason } = await byWitness(input, run, false);
    if (found && request.goal === "witness") recordModel(run, found);
    if (request.goal === "witness") return run.finish("done", reason);
    if (found) return finishWith(found, null, request, input, run);
  }
  const remark = request.method === "witness" ? WITNESS_FAILED : null;
  const { reparametrization, observedStates } = await run.stage("descent", descentTask, input);
  run.recordObserved(observedStates);
  if (reparametrization) return finishWith(reparametrization, remark, request, input, run);
  if (isFirstOrder) return decideFirstOrder(request, input, run);
  if (request.method === "witness") return run.finish("undecided", NO_STATES);
  const { found, reason } = await byWitness(input, run, true);
  return found ? finishWith(found, null, request, input, run) : run.finish("undecided", `${NO_STATES}, and ${reason}`);
}

async function byWitness(input: Input, run: Run, bounded: boolean) {
  const { witnessDescent } = await import("../reparametrization/witness/descent.ts");
  const problem = specializedProblem({ ...input, seed: run.random.seed() });
  const progress = (stage: string, steps: Result["witness"]) => {
    if (!bounded) run.record({ witness: steps });
    run.announce(stage);
  };
  const { outcome, witness } = await witnessDescent(problem, run.executor, progress, { bounded });
  if (!bounded) run.record({ witness });
  if (outcome.status !== "global") return { found: null, reason: outcome.reason };
  const found = await run.stage("certificate", carryBackTask, { ...input, found: outcome.reparametrization });
  return { found, reason: found ? null : "the witness variety's states exist only for the specialized model" };
}

async function decideFirstOrder(request: AnalysisRequest, input: Input, run: Run): Promise<Result> {
  const { firstOrderVerdictTask } = await import("./first-order-tasks.ts");
  const { outcome, localModel } = await run.stage("first order", firstOrderVerdictTask, input);
  if (outcome.status === "global") return finishWith(outcome.reparametrization, null, request, input, run);
  if (outcome.status === "undecided") return run.finish("undecided", outcome.reason);
  if (outcome.status === "needs-constant") recordModel(run, outcome.reparametrization);
  else run.record({ localModel });
  run.record({ obstruction: outcome.obstruction });
  run.claim("exact", [OBSTRUCTED]);
  return run.finish(outcome.status, outcome.reason);
}

/** A polynomial model gets a polynomial answer where one is found, and any model does on request. */
async function finishWith(
  found: Reparametrization,
  remark: string | null,
  request: AnalysisRequest,
  input: Input,
  run: Run,
): Promise<Result> {
  recordModel(run, found);
  const isPolynomial = (json: Reparametrization["model"]) => isWrittenAsPolynomials(modelFromJson(json));
  const isWanted = request.polynomial || isPolynomial(input.reduction.original);
  if (!isWanted || isPolynomial(found.model)) return run.finish("global", remark);
  const { polynomialTask } = await import("./first-order-tasks.ts");
  const { reparametrization, reason } = await run.stage("polynomial form", polynomialTask, { ...input, found });
  if (reparametrization) recordModel(run, reparametrization);
  return run.finish("global", (request.polynomial && reason) || remark);
}

function recordModel(run: Run, reparametrization: Reparametrization): void {
  run.record({ reparametrization });
  run.claim("exact", CERTIFIED);
}
