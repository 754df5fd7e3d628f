import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import {
  type BlackBox,
  interpolateRationalFunctions,
  probeDegrees,
} from "../../../algebra/polynomial/interpolation/interpolate.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";

/**
 * A value of a member costs as many evaluations as its two degrees add up to, so those of high degree wait for a
 * later round and a larger budget.
 */
const ROUNDS = [
  { probe: 4, degree: 3, evaluations: 120 },
  { probe: 4, degree: 5, evaluations: 250 },
  { probe: 8, degree: 8, evaluations: 600 },
  { probe: 8, degree: 12, evaluations: 2000 },
  { probe: 24, degree: 20, evaluations: 8000 },
  { probe: 24, degree: 48, evaluations: 40_000 },
];
const CHEAP_ROUNDS = 2;
/** For each parameter, in the first round; each further round takes as many more. */
const MEMBERS_IN_ROUND = 5;

/** Numbered members of the identifiable field, which can be evaluated at any point modulo a prime. */
export interface MemberSource {
  /** The members that generate the field, if there is such a list. */
  readonly generating: readonly number[] | null;
  readonly distinct: readonly number[];
  /** A black box whose outputs are the given members. */
  box(members: readonly number[]): BlackBox;
}

/** From their values at a random point: the members that differ from each other and from 0, 1 and -1. */
export function distinctMembers(field: PrimeField, values: readonly number[]): number[] {
  const magnitudes = values.map((value) => Math.min(value, field.neg(value)));
  const firsts = new Map([...magnitudes.entries()].reverse().map(([member, value]) => [value, member]));
  return [...values.keys()].filter((member) => magnitudes[member] > 1 && firsts.get(magnitudes[member]) === member);
}

export interface Pool {
  readonly functions: readonly RationalFunction[];
  /** Whether these are known to generate the whole field. */
  readonly isComplete: boolean;
  /** Whether the cheap rounds are over. */
  readonly isLate: boolean;
}

/** Ever larger sets of members as functions of the parameters, starting with the simplest. */
export function* growingPools(members: MemberSource, parameterCount: number, random: Random): Generator<Pool> {
  const found = new Map<number, RationalFunction>();
  const degrees = new Map<number, number>();
  const generating = new Set(members.generating);
  let probed = 0;
  for (const [round, { probe, degree, evaluations }] of ROUNDS.entries()) {
    const unknown = members.distinct.filter((member) => !degrees.has(member));
    if (probe > probed && unknown.length > 0) {
      for (const [index, pair] of probeDegrees(members.box(unknown), random, probe).entries()) {
        if (pair) degrees.set(unknown[index], pair.numerator + pair.denominator);
      }
      probed = probe;
    }
    const wanted = [...degrees]
      .filter(([member, own]) => own <= degree && !found.has(member))
      .sort(([a, first], [b, second]) => first - second || Number(generating.has(b)) - Number(generating.has(a)))
      .slice(0, MEMBERS_IN_ROUND * parameterCount * (round + 1))
      .map(([member]) => member);
    const before = found.size;
    if (wanted.length > 0) {
      const maxEvaluations = parameterCount + evaluations;
      for (const [index, f] of interpolateRationalFunctions(members.box(wanted), random, {
        maxEvaluations,
      }).entries()) {
        if (f) found.set(wanted[index], f);
      }
    }
    const isComplete = members.generating?.every((member) => found.has(member)) ?? false;
    if (isComplete || found.size > before)
      yield { functions: [...found.values()], isComplete, isLate: round >= CHEAP_ROUNDS };
  }
}
