// Values for the parameters that no data can determine.

import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { remaindersOf } from "../../model/signs.ts";
import type { Model } from "../../model/types.ts";
import { identifiableSpace } from "../local/tangent.ts";
import { removableScalings, scaledCoordinates } from "./scaling.ts";
import { isDefinedOn, keepsRanks, onSlice, positiveValues, type Ranks, type Slice, smallestValues } from "./slice.ts";

/** Looking for zeros takes a local analysis for each parameter, whose cost is about cubic in the model's size. */
const MAX_ZERO_SEARCH_WORK = 3e6;

export interface Reduction {
  /** The values that scalings give to parameters. */
  readonly scaledTo: Slice;
  /** The model with those values put in, and what its names stand for where that has changed. */
  readonly model: Model;
  readonly coordinates: ReadonlyMap<string, RationalFunction>;
  /** A first slice of the reduced model, chosen without knowing the identifiable field. */
  readonly slice: Slice;
}

export function reduce(original: Model, ranks: Ranks, random: Random): Reduction {
  const cut = cutToOutputs(original);
  const isIdentifiable = (model: Model) => parametersOf(model).length === ranks.transcendenceDegree;
  const scalings = isIdentifiable(cut) ? new Map() : removableScalings(cut);
  const scaledTo =
    scalings.size === 0
      ? new Map()
      : positiveValues([...scalings.keys()], (slice) => isDefinedOn(original, slice, random), random);
  const model = onSlice(original, scaledTo);
  const slice = isIdentifiable(cutToOutputs(model)) ? new Map() : firstSlice(model, ranks, random);
  return { scaledTo, model, coordinates: scaledCoordinates(scalings, scaledTo), slice };
}

function firstSlice(model: Model, ranks: Ranks, random: Random): Slice {
  const cut = cutToOutputs(model);
  const parameters = parametersOf(cut);
  const field = randomPrimeField(random);
  const pivots = new Set((identifiableSpace(cut, field, new Map(), random) as RowSpace).pivots);
  const free = parameters.filter((_, column) => !pivots.has(column));
  const isSmall = free.length * (parameters.length + cut.states.size) ** 3 <= MAX_ZERO_SEARCH_WORK;
  return (isSmall ? smallestValues : positiveValues)(
    free,
    (slice) => keepsRanks(model, slice, ranks, random),
    random,
    remaindersOf(model),
  );
}
