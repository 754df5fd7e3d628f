import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { FibreFamily } from "../fibre/family.ts";
import { type Effort, interpolateValues } from "../fibre/interpolate.ts";
import type { Slice } from "../slice/slice.ts";
import { type GeneratorSearch, type Invariant, selectGenerators } from "./selection.ts";
import { sizeOf } from "./simplicity.ts";

/** The chosen may prove large on the whole space, which makes others the better choice. */
const MAX_RESELECTIONS = 3;

export interface Generator extends Invariant {
  readonly whole: RationalFunction;
}

export interface PoolSearch extends GeneratorSearch {
  /** The fibres on the slice, over points of the whole space. */
  readonly family: FibreFamily;
  readonly slice: Slice;
  readonly effort: Effort;
  readonly cost: (member: Invariant) => number;
}

export function fromWhole(whole: RationalFunction, slice: Slice): Generator {
  return { whole, onSlice: whole.specialize(slice) };
}

/** The size on the slice decides that of the new model, and the size on the whole space that of the map. */
export function averageSize({ onSlice, whole }: Invariant): number {
  return whole ? (sizeOf(onSlice) + sizeOf(whole)) / 2 : sizeOf(onSlice) + 0.1;
}

/** Draws batches of invariants until some of them generate the field, and gives those on the whole space too. */
export function searchGenerators(
  batches: Iterable<readonly Invariant[]>,
  search: PoolSearch,
  random: Random,
): Generator[] | null {
  const pool = new Map<string, Invariant>();
  const tooLarge = new Set<string>();
  const keyOf = ({ onSlice }: Invariant) => onSlice.toString();
  for (const batch of batches) {
    const before = [...pool.values()];
    for (const member of batch) {
      const key = keyOf(member);
      const isNews = member.whole ? !pool.get(key)?.whole : !pool.has(key) && !tooLarge.has(key);
      if (isNews) pool.set(key, search.slice.size === 0 ? { ...member, whole: member.onSlice } : member);
    }
    if (before.length > 0 && [...pool.values()].every((member, index) => member === before[index])) continue;
    let best: Generator[] | null = null;
    for (let attempt = 0; attempt <= MAX_RESELECTIONS; attempt++) {
      const eligible = [...pool.values()].filter((member) => member.whole || attempt < MAX_RESELECTIONS);
      const costs = new Map(eligible.map((member) => [member, search.cost(member)]));
      eligible.sort((a, b) => (costs.get(a) as number) - (costs.get(b) as number));
      const chosen = selectGenerators(eligible, search, random);
      if (!chosen) break;
      const partial = chosen.filter((member) => !member.whole);
      const wholes = interpolateValues(
        search.family,
        partial.map(({ onSlice }) => onSlice),
        random,
        search.effort,
      );
      for (const [index, member] of partial.entries()) {
        const whole = wholes[index];
        if (whole) pool.set(keyOf(member), { ...member, whole });
        else if (pool.delete(keyOf(member))) tooLarge.add(keyOf(member));
      }
      if (partial.length === 0) return chosen as Generator[];
      if (wholes.every(Boolean)) best = chosen.map((member) => pool.get(keyOf(member)) as Generator);
    }
    if (best) return best;
  }
  return null;
}
