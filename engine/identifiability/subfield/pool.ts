// A growing pool of members of a field, from which independent generators are chosen.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, splitContent } from "../../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { sizeOf } from "../../model/size.ts";
import { isHomogeneous, type Units } from "../../model/units.ts";
import type { FibreFamily } from "../fibre/family.ts";
import { type Effort, interpolateValues } from "../fibre/interpolate.ts";
import { nullAtPole } from "../local/tangent.ts";
import type { Slice } from "../slice/slice.ts";
import { betterForms, isFit, withObjections } from "./forms.ts";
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
  /** By size alone. */
  readonly cost: (member: Invariant) => number;
  /** Of the whole space. */
  readonly units: Units;
  /** Identifiable functions, by which a member may be multiplied to cancel a pole. */
  readonly multipliers: readonly RationalFunction[];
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

/**
 * Draws batches of invariants until some of them generate the field and are fit to use, and gives those on the whole
 * space too. The `costly` batches are drawn only while there are no homogeneous generators.
 */
export function searchGenerators(
  batches: Iterable<readonly Invariant[]>,
  search: PoolSearch,
  random: Random,
  costly: Iterable<readonly Invariant[]> = [],
): Generator[] | null {
  const pool = new Pool(search, random);
  let found: Generator[] | null = search.unknowns.length === 0 ? [] : null;
  for (const batch of batches) {
    if (pool.add(batch)) found = pool.generators() ?? found;
    if (found?.every(({ whole }) => isFit(whole, search.units))) break;
  }
  const isUsable = () => found?.every(({ whole }) => isHomogeneous(whole, search.units));
  for (const batch of isUsable() ? [] : costly) {
    if (pool.add(batch)) found = pool.generators() ?? found;
    if (isUsable()) break;
  }
  return found?.map(withoutNumericFactor) ?? null;
}

/** A fixed value other than 1 leaves such a factor in a coordinate of the slice. */
function withoutNumericFactor({ whole, onSlice }: Generator): Generator {
  const factor = QQ.inv(splitContent(whole.numerator.coefficients).content);
  return QQ.equals(factor, QQ.one)
    ? { whole, onSlice }
    : { whole: whole.scale(factor), onSlice: onSlice.scale(factor) };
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

  /** Whether anything in the batch was new. A member that is not fit to use brings its better forms along. */
  add(batch: readonly Invariant[]): boolean {
    const { slice, multipliers, units } = this.search;
    const added = batch.flatMap((member) =>
      this.admit(slice.size === 0 ? { ...member, whole: member.onSlice } : member),
    );
    for (const form of added.flatMap(({ whole }) => (whole ? betterForms(whole, multipliers, units) : []))) {
      const member = nullAtPole(() => fromWhole(form, slice));
      if (member) this.admit(member);
    }
    return added.length > 0;
  }

  private admit(member: Invariant): Invariant[] {
    const key = `${member.onSlice}`;
    if (member.whole ? this.members.get(key)?.whole : this.members.has(key)) return [];
    this.members.set(key, member);
    return [member];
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
    const { cost, units } = this.search;
    const price = (member: Invariant) =>
      member.whole ? withObjections(cost(member), member.whole, units) : cost(member);
    const priced = [...this.members.values()].flatMap((member) => (member ? { member, cost: price(member) } : []));
    return priced.sort((a, b) => a.cost - b.cost).map(({ member }) => member);
  }

  /** Finds the members on the whole space. Null if one is too large there. */
  private extend(chosen: readonly Invariant[]): Generator[] | null {
    const partial = chosen.filter(({ whole }) => !whole).map(({ onSlice }) => onSlice);
    const wholes = interpolateValues(this.search.family, partial, this.random, this.search.effort);
    for (const [index, whole] of wholes.entries()) {
      if (whole) this.add([{ onSlice: partial[index], whole }]);
      else this.members.set(`${partial[index]}`, null);
    }
    return wholes.every(Boolean) ? chosen.map(({ onSlice }) => this.members.get(`${onSlice}`) as Generator) : null;
  }
}
