// The specialization stage: the smaller model on which the later stages work.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { type Deflation, deflate } from "./deflation.ts";
import { type Ranks, type Slice, withHiddenParameters } from "./slice.ts";
import { type Reduction, reduce } from "./specialization.ts";

export interface ReducedModel extends Reduction {
  readonly original: Model;
  readonly ranks: Ranks;
  /** The reduced model as the routes take it: cut to its outputs, with powers of parameters as parameters. */
  readonly deflated: Deflation;
  /** Values that leave the original model locally identifiable. */
  readonly fixed: Slice;
}

export function specialize(input: { model: Model; ranks: Ranks }, random: Random): ReducedModel {
  const { nominal: _, ...original } = input.model;
  // The local analysis counts every known parameter, but the later stages see only those that reach an output.
  const reached = new Set(parametersOf(cutToOutputs(original)));
  const knownButHidden = parametersOf(original).filter((name) => original.known.includes(name) && !reached.has(name));
  const ranks = {
    transcendenceDegree: input.ranks.transcendenceDegree - knownButHidden.length,
    observableDimension: input.ranks.observableDimension,
  };
  const reduction = reduce(original, ranks, random);
  const { model, scaledTo, slice } = reduction;
  const fixed = withHiddenParameters(original, new Map([...scaledTo, ...slice]), model, random);
  return { ...reduction, original, ranks, deflated: deflate(cutToOutputs(model), slice), fixed };
}
