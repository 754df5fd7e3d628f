// Stages 3 to 10, for a rational model whose local analysis is done.

import type { Identifiability, Result } from "../result.ts";
import { observedStatesTask } from "./descent-tasks.ts";
import { fieldTask, reductionTask } from "./field-tasks.ts";
import { reparametrize } from "./reparametrize.ts";
import type { AnalysisRequest } from "./request.ts";
import { routesFor } from "./routes.ts";
import { type Run, settled } from "./run.ts";

const GLOBAL_CLAIM = "global identifiability was found at a random point modulo a prime, and confirmed at another";

export async function analyseGlobally(request: AnalysisRequest, local: Identifiability, run: Run): Promise<Result> {
  const { reduction, route, powers, fixed } = await run.stage("specialization", reductionTask, {
    model: request.model,
    identifiability: local,
  });
  run.record({ specialization: { fixed, degree: null } });

  run.announce("finding the fibre");
  const found = await run.executor.race(routesFor(route.model), route);
  if (!found) return run.finish("undecided", "the identifiable functions are too large for every route");

  const { field, global, functions } = await run.stage("simplifying the identifiable functions", fieldTask, {
    reduction,
    generators: found.generators,
    powers,
  });
  run.record({
    identifiability: { ...local, parameters: settled(local.parameters, global), functions },
    specialization: { fixed: field.fixed, degree: field.degree },
  });
  run.claim("probabilistic", [GLOBAL_CLAIM]);
  run.recordObserved(found.observedStates ?? null);

  const identified = {
    reduction,
    field,
    locallyObservable: Object.keys(local.states).filter((name) => local.states[name] !== "non"),
    observedStates: found.observedStates ?? null,
  };
  const triesDescent = request.goal === "reparam" && request.method === "auto" && field.generators;
  if (!triesDescent && !found.observedStates) {
    run.recordObserved((await run.stage("observability", observedStatesTask, identified)).observedStates);
  }
  if (request.goal === "identify") return run.finish("done");
  if (field.generators) return reparametrize(request, identified, run);
  return run.finish("undecided", "the search found no independent generators of the identifiable field");
}
