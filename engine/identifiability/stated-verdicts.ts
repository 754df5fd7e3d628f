import type { Random } from "../algebra/arithmetic/random.ts";
import { statedParameters } from "../model/experiment.ts";
import type { Model } from "../model/types.ts";
import type { Identifiability } from "../result.ts";
import { analyseExperiments } from "./experiments/analyse.ts";

/** The local analysis of stated experiments as a result states it. Their states follow from the parameters. */
export function statedVerdicts(model: Model, random: Random) {
  const { parameters, lowerRank, assumptions, claims } = analyseExperiments(model, random);
  const identifiability: Identifiability = {
    parameters: Object.fromEntries(parameters),
    states: {},
    transcendenceDegree: lowerRank + statedParameters(model).filter((name) => model.known.includes(name)).length,
    observableDimension: 0,
    experiments: model.experiments?.size ?? 0,
    functions: null,
  };
  return { identifiability, assumptions, claims };
}
