import { randomPrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import type { Model } from "../../model/types.ts";
import { noTerms } from "./series.ts";
import { nullAtPole, Tangents } from "./tangent.ts";

export interface LocalAnalysis {
  /** Whether each name is locally identifiable. A state's verdict takes the identifiable field as known. */
  readonly parameters: ReadonlyMap<string, boolean>;
  readonly states: ReadonlyMap<string, boolean>;
  readonly transcendenceDegree: number;
  readonly observableDimension: number;
  readonly experiments: number;
}

/** A random point is a pole with a probability of about 2^-30 for each denominator. */
const ATTEMPTS = 4;

/** What any number of experiments with generic initial values and inputs determine locally. */
export function analyseLocally(model: Model, random: Random): LocalAnalysis {
  const tangents = new Tangents(model);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const field = randomPrimeField(random);
    const values = new Map(tangents.parameters.map((name) => [name, field.random(random)]));
    const value = (name: string) => values.get(name) ?? field.random(random);
    const found = nullAtPole(() =>
      tangents.repeat(field, () => ({ value, input: () => field.random(random), term: noTerms })),
    );
    if (!found) continue;
    const { pivots } = found.observed;
    const rows = found.observed.reducedRows();
    const determined = new Set(pivots.filter((pivot, i) => rows[i].findLastIndex((entry) => entry !== 0) === pivot));
    const verdicts = (names: Iterable<string>, offset: number) =>
      new Map([...names].map((name, index) => [name, determined.has(offset + index)]));
    return {
      parameters: verdicts(tangents.parameters, model.states.size),
      states: verdicts(model.states.keys(), 0),
      transcendenceDegree: found.identifiable.rank,
      observableDimension: pivots.length - found.identifiable.rank,
      experiments: found.experiments,
    };
  }
  throw new InputError("invalid", "a denominator is zero for all values of its variables");
}
