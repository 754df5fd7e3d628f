import { type PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import {
  type BlackBox,
  interpolateRationalFunctions,
  probeDegrees,
  probeSlopes,
  type Tangent,
} from "../../../algebra/polynomial/interpolation/interpolate.ts";
import { randomPoint } from "../../../algebra/polynomial/modular.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../../points.ts";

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

/** The operations that interpolation spends on one value of one member. */
const COST_OF_VALUE = 200;

export interface MemberBox extends BlackBox {
  /** A rough count of the operations at one point. */
  readonly cost: number;
}

/** Numbered members of the identifiable field, which can be evaluated at any point modulo a prime. */
export interface MemberSource {
  /** The members that generate the field, if there is such a list. */
  readonly generating: readonly number[] | null;
  readonly distinct: readonly number[];
  /** A black box whose outputs are the given members. */
  box(members: readonly number[]): MemberBox;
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
}

export interface Round extends Pool {
  /** Whether the cheap rounds are over. */
  readonly isLate: boolean;
  readonly hasGrown: boolean;
  /** A rough count of the operations in all interpolation so far. */
  readonly cost: number;
}

/** Finds ever more members as functions of the parameters, starting with the simplest. */
export class MemberSearch {
  private readonly found = new Map<number, RationalFunction>();
  /** The sum of a member's two degrees, once a probe has reached them. */
  private readonly degrees = new Map<number, number>();
  private readonly generating: ReadonlySet<number>;
  private probed = 0;
  private cost = 0;

  constructor(
    private readonly members: MemberSource,
    private readonly parameters: readonly string[],
    private readonly random: Random,
  ) {
    this.generating = new Set(members.generating);
  }

  *rounds(): Generator<Round> {
    const { found, members, parameters } = this;
    let before = 0;
    for (const [round, { probe, degree, evaluations }] of ROUNDS.entries()) {
      this.probeUpTo(probe);
      const wanted = this.missingUpTo(degree).slice(0, MEMBERS_IN_ROUND * parameters.length * (round + 1));
      this.interpolate(wanted, () => evaluations);
      const isComplete = members.generating?.every((member) => found.has(member)) ?? false;
      const hasGrown = isComplete || found.size > before;
      before = found.size;
      yield { functions: [...found.values()], isComplete, isLate: round >= CHEAP_ROUNDS, hasGrown, cost: this.cost };
    }
  }

  /**
   * Some members that are not algebraic over the functions, for about `maxCost` operations at most. Such a member
   * changes along a direction in which the functions do not, and one line of values shows that for all members at once.
   */
  beyond(functions: readonly RationalFunction[], maxCost: number): RationalFunction[] {
    const { parameters, random, degrees } = this;
    const candidates = this.missingUpTo(Number.POSITIVE_INFINITY);
    if (candidates.length === 0) return [];
    const rises = probeSlopes(
      this.members.box(candidates),
      random,
      levelTangent(functions, parameters, random),
      candidates.map((member) => degrees.get(member) as number),
    );
    const wanted = candidates.filter((_, index) => rises[index]).slice(0, parameters.length);
    this.interpolate(wanted, (costOfPoint) => Math.floor(maxCost / costOfPoint));
    return wanted.flatMap((member) => this.found.get(member) ?? []);
  }

  private probeUpTo(cap: number): void {
    const { members, degrees } = this;
    const unknown = members.distinct.filter((member) => !degrees.has(member));
    if (cap <= this.probed || unknown.length === 0) return;
    for (const [index, pair] of probeDegrees(members.box(unknown), this.random, cap).entries()) {
      if (pair) degrees.set(unknown[index], pair.numerator + pair.denominator);
    }
    this.probed = cap;
  }

  /** Those of the lowest degree come first. */
  private missingUpTo(degree: number): number[] {
    const { generating } = this;
    return [...this.degrees]
      .filter(([member, own]) => own <= degree && !this.found.has(member))
      .sort(([a, first], [b, second]) => first - second || Number(generating.has(b)) - Number(generating.has(a)))
      .map(([member]) => member);
  }

  private interpolate(wanted: readonly number[], evaluations: (costOfPoint: number) => number): void {
    if (wanted.length === 0) return;
    const box = this.members.box(wanted);
    const costOfPoint = box.cost + COST_OF_VALUE * box.count;
    const evaluate: BlackBox["evaluate"] = (field, points) => {
      this.cost += points.length * costOfPoint;
      return box.evaluate(field, points);
    };
    const maxEvaluations = this.parameters.length + evaluations(costOfPoint);
    const functions = interpolateRationalFunctions({ ...box, evaluate }, this.random, { maxEvaluations });
    for (const [index, f] of functions.entries()) if (f) this.found.set(wanted[index], f);
  }
}

/** A random direction, at a random point, in which none of the functions changes. */
function levelTangent(functions: readonly RationalFunction[], names: readonly string[], random: Random): Tangent {
  const field = randomPrimeField(random);
  const point = randomPoint(field, names, random);
  const direction = names.map(() => 0);
  for (const vector of new Jacobian(names, random, { field, point }).span(functions).nullSpace()) {
    const factor = field.random(random);
    for (const [j, entry] of vector.entries()) direction[j] = field.add(direction[j], field.mul(factor, entry));
  }
  return { field, point: [...point.values()], direction };
}
