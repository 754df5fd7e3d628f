// The last resultant is by far the largest, and few of its coefficients are simple: those near the corners of its
// Newton polytope. Along a curve on which each variable is a power of t they are the first terms of a series, which
// needs neither the resultant nor the removal of its extraneous factors.
import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Recorded, Tape } from "../../../algebra/arithmetic/tape.ts";
import type { Subroutine } from "../../../algebra/arithmetic/tape-program.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { type Weights, weightsOfTerms } from "../../../algebra/polynomial/weights.ts";
import { type Laurent, LaurentRing, MAX_PRECISION } from "./laurent.ts";

/** How many coefficients are read at each corner. */
export const DEPTH = 10;
/** With fewer digits a curve gives little more than the corner itself. */
const LEAST_DEPTH = 4;
/** The most that the series of one resultant may cost at one point, as the sum of degree^3 * precision^2. */
const MAX_WORK = 1.2e8;
/** With this many curves, the costly precisions seldom bring a new function. */
const ENOUGH_CURVES = 24;

/** Two equations with one state in them. The second is linear in its leader, which the first lacks. */
export interface OpenResultant {
  readonly pivot: Polynomial<Recorded>;
  readonly equation: Polynomial<Recorded>;
  readonly state: string;
  readonly leader: string;
}

/** The coefficients in the state of the pivot, of the equation, and of its slope in the leader, each along a curve. */
type Restriction = Laurent<Recorded>[][];

/**
 * The input-output equation divided by its leading coefficient in the leader is the product of equation / slope over
 * the pivot's roots, up to a power. So the coefficients of that product's series lie in the identifiable field.
 */
export class Expansion {
  private readonly tape: Tape;
  private readonly parts: Polynomial<Recorded>[][];
  private readonly restrictions = new Map<Weights, Restriction>();

  constructor(tape: Tape, { pivot, equation, state, leader }: OpenResultant) {
    this.tape = tape;
    this.parts = [pivot, equation, equation.derivative(leader)].map((part) => part.coefficientsIn(state));
  }

  get degree(): number {
    return this.parts[0].length - 1;
  }

  /** At the point of recording. Null if the curve lies in a bad place or the working precision is used up. */
  along(weights: Weights, precision: number): Laurent | null {
    const valuesOf = ({ valuation, digits }: Laurent<Recorded>) => ({
      valuation,
      digits: digits.slice(0, precision).map(({ value }) => value),
    });
    return quotientOfNorms(
      this.tape.field,
      precision,
      this.restriction(weights).map((part) => part.map(valuesOf)),
    );
  }

  /** The first `depth` digits of the series, as a step of the tape. */
  record({ weights, precision, series, depth }: Curve): Recorded[] {
    const restriction = this.restriction(weights);
    const inputs = restriction.flat().flatMap(({ digits }) => digits.slice(0, precision));
    const digitsAt = (field: PrimeField, values: number[], working: number, count: number) => {
      let next = 0;
      const take = ({ valuation, digits }: Laurent<Recorded>) => {
        const start = next;
        if (digits.length > 0) next += precision;
        return { valuation, digits: values.slice(start, Math.min(next, start + working)) };
      };
      const found = quotientOfNorms(
        field,
        working,
        restriction.map((part) => part.map(take)),
      );
      return found?.valuation === series.valuation && found.digits.length >= count ? found.digits : null;
    };
    // Fewer digits mostly need as much less precision, and the cost is its square.
    const subroutine: Subroutine = (field, values, count) =>
      (count < depth ? digitsAt(field, values, precision - depth + count, count) : null) ??
      digitsAt(field, values, precision, count);
    return this.tape.call(subroutine, inputs, series.digits.slice(0, depth));
  }

  private restriction(weights: Weights): Restriction {
    const { tape } = this;
    const restrict = (polynomial: Polynomial<Recorded>): Laurent<Recorded> => {
      const powers = new Map<number, Recorded>();
      weightsOfTerms(polynomial, weights).forEach((power, term) => {
        powers.set(power, tape.add(powers.get(power) ?? tape.zero, polynomial.coefficients[term]));
      });
      let valuation = Number.POSITIVE_INFINITY;
      for (const [power, sum] of powers) if (!tape.isZero(sum)) valuation = Math.min(valuation, power);
      const digits: Recorded[] = [];
      for (let k = 0; k < MAX_PRECISION && Number.isFinite(valuation); k++)
        digits.push(powers.get(valuation + k) ?? tape.zero);
      return { valuation, digits };
    };
    const found = this.restrictions.get(weights) ?? this.parts.map((part) => part.map(restrict));
    this.restrictions.set(weights, found);
    return found;
  }
}

function quotientOfNorms(field: PrimeField, precision: number, [pivot, equation, slope]: Laurent[][]): Laurent | null {
  const ring = new LaurentRing(field, precision);
  try {
    return ring.mul(ring.norm(equation, pivot), ring.inv(ring.norm(slope, pivot)));
  } catch (error) {
    if (error instanceof DivisionByZero) return null;
    throw error;
  }
}

/** A curve with the working precision that gives its series to `depth` terms. */
export interface Curve {
  readonly weights: Weights;
  readonly precision: number;
  /** At the point of recording. */
  readonly series: Laurent;
  readonly depth: number;
}

/** The extraneous factors cancel many digits on some curves, so those that need a low precision are taken first. */
export function affordableCurves(sample: Expansion, candidates: readonly Weights[]): Curve[] {
  const cost = (precision: number) => sample.degree ** 3 * precision ** 2;
  const curves: Curve[] = [];
  const open = new Set(candidates);
  let work = 0;
  for (const precision of [DEPTH, 2 * DEPTH, 3 * DEPTH, MAX_PRECISION]) {
    // A short series is better than none if the next precision is too costly for all the candidates.
    const leastDepth = cost(precision + DEPTH) * candidates.length > MAX_WORK ? LEAST_DEPTH : DEPTH;
    for (const weights of open) {
      if (work + cost(precision) > MAX_WORK || (precision > 2 * DEPTH && curves.length >= ENOUGH_CURVES)) return curves;
      const series = sample.along(weights, precision);
      if (!series || series.digits.length < leastDepth) continue;
      open.delete(weights);
      const curve = withLeastPrecision(sample, weights, precision, series);
      if (curve) curves.push(curve);
      work += curve ? cost(curve.precision) : 0;
    }
  }
  return curves;
}

/** Gives up the precision that only brought digits beyond DEPTH. Null if the series then comes out too short. */
function withLeastPrecision(sample: Expansion, weights: Weights, tried: number, series: Laurent): Curve | null {
  const depth = Math.min(DEPTH, series.digits.length);
  const precision = tried - (series.digits.length - depth);
  const isEnough = precision === tried || (sample.along(weights, precision)?.digits.length ?? 0) >= depth;
  return isEnough ? { weights, precision, series, depth } : null;
}
