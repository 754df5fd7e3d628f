import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Model } from "../../model/types.ts";
import { atGenericPoint } from "./starts.ts";
import { Tangents } from "./tangent.ts";

export interface LocalAnalysis {
  /** Whether each name is locally identifiable. A state's verdict takes the identifiable field as known. */
  readonly parameters: ReadonlyMap<string, boolean>;
  readonly states: ReadonlyMap<string, boolean>;
  readonly transcendenceDegree: number;
  readonly observableDimension: number;
  readonly experiments: number;
}

/**
 * What any number of experiments with generic initial values and inputs determine locally. The model need not be
 * rational. Throws InputError for a term that cannot be treated exactly.
 */
export function analyseLocally(model: Model, random: Random): LocalAnalysis {
  const tangents = new Tangents(model);
  const { identifiable, observed, experiments } = atGenericPoint(model, random, (field, nextStart) =>
    tangents.repeat(field, nextStart),
  );
  const { pivots } = observed;
  const rows = observed.reducedRows();
  const determined = new Set(pivots.filter((pivot, i) => rows[i].findLastIndex((entry) => entry !== 0) === pivot));
  const verdicts = (names: Iterable<string>, offset: number) =>
    new Map([...names].map((name, index) => [name, determined.has(offset + index)]));
  return {
    parameters: verdicts(tangents.parameters, model.states.size),
    states: verdicts(model.states.keys(), 0),
    transcendenceDegree: identifiable.rank,
    observableDimension: pivots.length - identifiable.rank,
    experiments,
  };
}
