// The last resultant is by far the largest, and few of its coefficients are simple: those near the corners of its
// Newton polytope. Along a curve on which each variable is a power of t they are the first terms of a series, which
// needs neither the resultant nor the removal of its extraneous factors.
import { DivisionByZero } from "../arithmetic/field.ts";
import type { PrimeField } from "../arithmetic/prime-field.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { type Laurent, LaurentRing } from "./laurent.ts";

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
