// A growing pool of members of a field, from which independent generators are chosen.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { sizeOf } from "../../model/size.ts";
import type { FibreFamily } from "../fibre/family.ts";
import { type Effort, interpolateValues } from "../fibre/interpolate.ts";
import type { Slice } from "../slice/slice.ts";
import { type GeneratorSearch, type Invariant, selectGenerators } from "./selection.ts";

/** A chosen member may prove large on the whole space, so the choice is made again, at most this often. */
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

/**
 * The size on the slice decides that of the new model, and the size on the whole space that of the map. Of two that
 * look the same, the one that is known on the whole space comes first.
 */
export function averageSize({ onSlice, whole }: Invariant): number {
  return whole ? (sizeOf(onSlice) + sizeOf(whole)) / 2 : sizeOf(onSlice) + 0.1;
}

/** Draws batches of invariants until some of them generate the field, and gives those on the whole space too. */
export function searchGenerators(
  batches: Iterable<readonly Invariant[]>,
  search: PoolSearch,
  random: Random,
): Generator[] | null {
  const pool = new Pool(search, random);
  let isFirst = true;
  for (const batch of batches) {
    const found = (pool.add(batch) || isFirst) && pool.generators();
    if (found) return found;
    isFirst = false;
  }
  return null;
}

class Pool {
  /** By their text on the slice. Null marks one that is too large on the whole space. */
  private readonly members = new Map<string, Invariant | null>();
  private readonly search: PoolSearch;
  private readonly random: Random;

  constructor(search: PoolSearch, random: Random) {
    this.search = search;
    this.random = random;
  }

  /** Whether anything in the batch was new. */
  add(batch: readonly Invariant[]): boolean {
    const added = batch.filter((member) => {
      const key = `${member.onSlice}`;
      const isNew = member.whole ? !this.members.get(key)?.whole : !this.members.has(key);
      return (
        isNew && this.members.set(key, this.search.slice.size === 0 ? { ...member, whole: member.onSlice } : member)
      );
    });
    return added.length > 0;
  }

  generators(): Generator[] | null {
    let best: Generator[] | null = null;
    for (let attempt = 0; attempt <= MAX_RESELECTIONS; attempt++) {
      const eligible = this.cheapestFirst().filter((member) => member.whole || attempt < MAX_RESELECTIONS);
      const chosen = selectGenerators(eligible, this.search, this.random);
      if (!chosen) break;
      if (chosen.every((member) => member.whole)) return chosen as Generator[];
      best = this.extend(chosen) ?? best;
    }
    return best;
  }

  private cheapestFirst(): Invariant[] {
    const priced = [...this.members.values()].flatMap((member) =>
      member ? { member, cost: this.search.cost(member) } : [],
    );
    return priced.sort((a, b) => a.cost - b.cost).map(({ member }) => member);
  }

  /** Finds the members on the whole space. Null if one is too large there. */
  private extend(chosen: readonly Invariant[]): Generator[] | null {
    const partial = chosen.filter(({ whole }) => !whole).map(({ onSlice }) => onSlice);
    const wholes = interpolateValues(this.search.family, partial, this.random, this.search.effort);
    for (const [index, whole] of wholes.entries())
      this.members.set(`${partial[index]}`, whole && { onSlice: partial[index], whole });
    return wholes.every(Boolean) ? chosen.map(({ onSlice }) => this.members.get(`${onSlice}`) as Generator) : null;
  }
}
