// The choice of what to fix, once the identifiable field is known. It decides the degree that remains.

import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { remaindersOf } from "../../model/signs.ts";
import type { Model } from "../../model/types.ts";
import { nullAtPole } from "../local/tangent.ts";
import { Jacobian } from "../points.ts";
import {
  dependentNames,
  isDefinedOn,
  keepsRanks,
  pointOnSlice,
  type Ranks,
  type Slice,
  smallestValues,
} from "../slice/slice.ts";
import { type Block, levelSetDegree } from "./subfield.ts";

/** Each order of the unknowns proposes a set to fix. Blocks are small, so a few orders show most of the sets. */
const ORDERS_TRIED = 16;

/** The slice of least degree among those tried, and of those one with many zeros. */
export function bestSlice(
  model: Model,
  blocks: readonly Block[],
  ranks: Ranks,
  isAdmissible: (slice: Slice) => boolean,
  random: Random,
): Slice {
  const remainders = blocks.length > 0 ? remaindersOf(model) : [];
  const choose = (accepts: (slice: Slice) => boolean) => {
    let chosen: Slice = new Map();
    const joined = (part: Slice) => new Map([...chosen, ...part]);
    for (const block of blocks)
      chosen = joined(
        sliceOfBlock(block, (part) => isAdmissible(joined(part)) && accepts(joined(part)), remainders, random),
      );
    return chosen;
  };
  // The generators rule out most bad values, so the costly test of the model is first made once, at the end.
  const hopeful = choose((slice) => isDefinedOn(model, slice, random));
  if (hopeful.size === 0 || keepsRanks(model, hopeful, ranks, random)) return hopeful;
  return choose((slice) => keepsRanks(model, slice, ranks, random));
}

function sliceOfBlock(
  { unknowns, generators }: Block,
  accepts: (slice: Slice) => boolean,
  remainders: readonly Polynomial[],
  random: Random,
): Slice {
  const field = randomPrimeField(random);
  const rest = (slice: Slice) => unknowns.filter((name) => !slice.has(name));
  const isTransversal = (slice: Slice) => {
    const point = pointOnSlice(unknowns, slice, field, random);
    return nullAtPole(() => new Jacobian(rest(slice), random, { field, point }).freeNames(generators))?.length === 0;
  };

  const jacobian = new Jacobian(unknowns, random);
  if (jacobian.freeNames(generators).length === 0) return new Map();
  const rows = generators.map((generator) => jacobian.row(generator));
  const orders = [
    unknowns,
    unknowns.toReversed(),
    ...Array.from({ length: ORDERS_TRIED }, () => random.shuffle(unknowns)),
  ];
  const choices = orders.map((order) => dependentNames(jacobian.field, rows, unknowns, order).sort());
  const zeros = (slice: Slice) => [...slice.values()].filter(({ num }) => num === 0n).length;
  const slices = [...new Map(choices.map((names) => [names.join(), names])).values()]
    .map((names) => smallestValues(names, (slice) => isTransversal(slice) && accepts(slice), random, remainders))
    .sort((a, b) => zeros(b) - zeros(a));

  let best = { slice: slices[0], degree: Number.POSITIVE_INFINITY };
  for (const slice of slices) {
    const restricted = generators.map((generator) => generator.specialize(slice));
    const degree = levelSetDegree(restricted, rest(slice), random);
    if (degree < best.degree) best = { slice, degree };
    if (degree === 1) break;
  }
  return best.slice;
}
