import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../points.ts";
import { levelSetDegree } from "./subfield.ts";

/** Each trial is one small Gröbner basis, so these take about a second in all. */
const MAX_TRIALS = 250;
/** Exchanges can get stuck at too high a degree. Another starting basis mostly gets past that. */
const MAX_RESTARTS = 6;

/** A member of the field that is being generated. */
export interface Invariant {
  readonly onSlice: RationalFunction;
  /** The same function on the whole space, once it is known. */
  readonly whole?: RationalFunction;
}

export interface GeneratorSearch {
  /** The coordinates of the slice in which the generators must be independent. One is chosen for each. */
  readonly unknowns: readonly string[];
  /** The number of points in a level set of the whole field, the other coordinates being held. */
  readonly degree: number;
}

/**
 * Independent members of the pool, which is sorted simplest first, whose level sets are no larger than the fibres.
 * It starts from the simplest basis and makes exchanges that shrink the level sets. Null is no proof that none exist.
 */
export function selectGenerators(
  pool: readonly Invariant[],
  search: GeneratorSearch,
  random: Random,
): Invariant[] | null {
  const { unknowns } = search;
  const jacobian = new Jacobian(unknowns, random);
  const basisOf = (members: readonly Invariant[]) => {
    const space = jacobian.span();
    return members.filter((member) => space.add(jacobian.row(member.onSlice)));
  };

  const degrees = new Map<string, number>();
  const degreeOf = (members: readonly Invariant[]) => {
    const key = members.map((member) => pool.indexOf(member)).sort();
    let degree = degrees.get(key.join());
    if (degree === undefined && degrees.size < MAX_TRIALS) {
      degree = levelSetDegree(
        members.map(({ onSlice }) => onSlice),
        unknowns,
        random,
      );
      degrees.set(key.join(), degree);
    }
    return degree ?? Number.POSITIVE_INFINITY;
  };

  const improved = (basis: Invariant[]): Invariant[] | null => {
    for (const newcomer of pool.filter((member) => !basis.includes(member))) {
      for (let place = basis.length - 1; place >= 0 && degrees.size < MAX_TRIALS; place--) {
        const exchanged = [...basis.toSpliced(place, 1), newcomer];
        if (basisOf(exchanged).length === basis.length && degreeOf(exchanged) < degreeOf(basis)) return exchanged;
      }
    }
    return null;
  };

  for (let restart = 0; restart < MAX_RESTARTS && degrees.size < MAX_TRIALS; restart++) {
    let basis: Invariant[] | null = basisOf(restart === 0 ? pool : random.shuffle(pool));
    if (basis.length < unknowns.length) return null;
    while (basis && degreeOf(basis) > search.degree) basis = improved(basis);
    if (basis) return basis;
  }
  return null;
}
