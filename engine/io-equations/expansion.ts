// The last resultant is by far the largest, and few of its coefficients are simple: those near the corners of its
// Newton polytope. Along a curve on which each variable is a power of t they are the first terms of a series, which
// needs neither the resultant nor the removal of its extraneous factors.
import { DivisionByZero } from "../arithmetic/field.ts";
import type { PrimeField } from "../arithmetic/prime-field.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { type Laurent, LaurentRing, MAX_PRECISION } from "./laurent.ts";

/** How many coefficients are read at each corner. */
export const DEPTH = 10;
const LEAST_DEPTH = 4;
/** The most that the series of one resultant may cost at one point, as the sum of degree^3 * precision^2. */
const MAX_WORK = 1.2e8;
const ENOUGH_CURVES = 24;

/** Two equations with one state in them. The second is linear in its leader, which the first lacks. */
export interface OpenResultant<T> {
  readonly pivot: Polynomial<T>;
  readonly equation: Polynomial<T>;
  readonly state: string;
  readonly leader: string;
}

/** The power of t that stands for each variable. */
export type Weights = ReadonlyMap<string, number>;

export function weightsOfTerms({ variables, list, termCount }: Polynomial<unknown>, weights: Weights): Int32Array {
  const totals = new Int32Array(termCount);
  for (const [column, name] of variables.entries()) {
    const weight = weights.get(name) ?? 0;
    for (let term = 0; term < termCount; term++) totals[term] += weight * list.exponents[term * list.width + column];
  }
  return totals;
}

/**
 * The input-output equation divided by its leading coefficient in the leader is the product of equation / slope over
 * the pivot's roots, up to a power. So the coefficients of that product's series lie in the identifiable field.
 */
export class Expansion {
  readonly field: PrimeField;
  /** The coefficients in the state of the pivot, of the equation, and of its slope in the leader. */
  private readonly parts: Polynomial<number>[][];

  constructor(field: PrimeField, { pivot, equation, state, leader }: OpenResultant<number>) {
    this.field = field;
    this.parts = [pivot, equation, equation.derivative(leader)].map((part) => part.coefficientsIn(state));
  }

  get degree(): number {
    return this.parts[0].length - 1;
  }

  /** Null if the curve lies in a bad place or the working precision is used up. */
  along(weights: Weights, precision: number): Laurent | null {
    const { field } = this;
    const ring = new LaurentRing(field, precision);
    const restrict = (polynomial: Polynomial<number>) => {
      const powers = new Map<number, number>();
      weightsOfTerms(polynomial, weights).forEach((power, term) => {
        powers.set(power, field.add(powers.get(power) ?? 0, polynomial.coefficients[term]));
      });
      return ring.fromPowers(powers);
    };
    const [pivot, equation, slope] = this.parts.map((part) => part.map(restrict));
    try {
      return ring.mul(ring.norm(equation, pivot), ring.inv(ring.norm(slope, pivot)));
    } catch (error) {
      if (error instanceof DivisionByZero) return null;
      throw error;
    }
  }
}

/** A curve with the working precision that gives its series to `depth` terms. */
export interface Curve {
  readonly weights: Weights;
  readonly precision: number;
  readonly valuation: number;
  readonly depth: number;
}

/** The extraneous factors cancel many digits on some curves, so those that need few are taken first. */
export function affordableCurves(sample: Expansion, candidates: readonly Weights[]): Curve[] {
  const curves: Curve[] = [];
  let work = 0;
  let open = candidates;
  for (const attempt of [DEPTH, 2 * DEPTH, 3 * DEPTH, MAX_PRECISION]) {
    open = open.filter((weights) => {
      const cost = (precision: number) => sample.degree ** 3 * precision ** 2;
      if (work + cost(attempt) > MAX_WORK || (attempt > 2 * DEPTH && curves.length >= ENOUGH_CURVES)) return false;
      const series = sample.along(weights, attempt);
      const least = cost(attempt + DEPTH) * candidates.length > MAX_WORK ? LEAST_DEPTH : DEPTH;
      if (!series || series.digits.length < least) return true;
      const depth = Math.min(DEPTH, series.digits.length);
      const precision = attempt - (series.digits.length - depth);
      if (precision < attempt && (sample.along(weights, precision)?.digits.length ?? 0) < depth) return false;
      curves.push({ weights, precision, valuation: series.valuation, depth });
      work += cost(precision);
      return false;
    });
  }
  return curves;
}
