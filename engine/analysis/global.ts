// Stages 3 to 10, for a rational model whose local analysis is done.
import { CERTIFIED } from "../reparametrization/certificate.ts";
import type { Identifiability, Reparametrization, Result, Verdict } from "../result.ts";
import type { AnalysisRequest } from "../tasks/analysis-request.ts";
import { descentTask, observedStatesTask } from "./descent-tasks.ts";
import { fieldTask, jetsRoute, reductionTask } from "./field-tasks.ts";
import type { Run } from "./run.ts";
import type { Identified } from "./stored.ts";

const GLOBAL_CLAIM = "global identifiability was found at a random point modulo a prime, and confirmed at another";

export async function analyseGlobally(request: AnalysisRequest, local: Identifiability, run: Run): Promise<Result> {
  const { reduction, route, fixed } = await run.stage("specialization", reductionTask, {
    model: request.model,
    identifiability: local,
  });
  run.record({ specialization: { fixed, degree: null } });

  run.announce("finding the fibre");
  const found = await run.executor.race([jetsRoute], route);
  if (!found) return run.finish("undecided", "the identifiable functions are too large for either route");

  const { field, global, functions } = await run.stage("simplifying the identifiable functions", fieldTask, {
    reduction,
    generators: found.generators,
  });
  run.record({
    identifiability: { ...local, parameters: settled(local.parameters, global), functions },
    specialization: { fixed: field.fixed, degree: field.degree },
  });
  recordClaims(run, "probabilistic", [GLOBAL_CLAIM]);
  recordObserved(run, found.observedStates ?? null);

  const identified = {
    reduction,
    field,
    locallyObservable: Object.keys(local.states).filter((name) => local.states[name] !== "non"),
    observedStates: found.observedStates ?? null,
  };
  if (request.goal === "identify" || !field.generators) {
    if (!found.observedStates)
      recordObserved(run, (await run.stage("observability", observedStatesTask, identified)).observedStates);
    if (request.goal === "identify") return run.finish("done");
    return run.finish("undecided", "the search found no independent generators of the identifiable field");
  }
  return reparametrize(identified, run);
}

async function reparametrize(identified: Omit<Identified, "seed">, run: Run): Promise<Result> {
  const { reparametrization, observedStates } = await run.stage("descent", descentTask, identified);
  recordObserved(run, observedStates);
  if (!reparametrization)
    return run.finish("undecided", "the search found no states for a model over the identifiable field");
  recordCertified(run, reparametrization);
  return run.finish("global");
}

function recordCertified(run: Run, reparametrization: Reparametrization): void {
  run.record({ reparametrization });
  recordClaims(run, "exact", CERTIFIED);
}

function recordClaims(run: Run, kind: "exact" | "probabilistic", added: readonly string[]): void {
  const claims = run.result.claims ?? { exact: [], probabilistic: [] };
  run.record({ claims: { ...claims, [kind]: [...new Set([...claims[kind], ...added])] } });
}

function recordObserved(run: Run, observed: readonly string[] | null): void {
  const { identifiability } = run.result;
  if (!observed || !identifiability) return;
  run.record({ identifiability: { ...identifiability, states: settled(identifiability.states, observed) } });
}

function settled(verdicts: Readonly<Record<string, Verdict>>, global: readonly string[]): Record<string, Verdict> {
  const members = new Set(global);
  const settle = (name: string, verdict: Verdict) =>
    verdict === "non" ? verdict : members.has(name) ? "global" : "local";
  return Object.fromEntries(Object.entries(verdicts).map(([name, verdict]) => [name, settle(name, verdict)]));
}
