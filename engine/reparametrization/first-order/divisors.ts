import type { Field } from "../../algebra/arithmetic/field.ts";
import { squarefreePartsIn } from "../../algebra/polynomial/factor/squarefree.ts";
import { gcdWithCofactors } from "../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { STATE } from "./one-state.ts";

/** Functions of STATE alone and rates of vector fields on its line, all defined over a subfield of their coefficients. */
export interface LineStructure<T> {
  readonly field: Field<T>;
  readonly functions: readonly RationalFunction<T>[];
  readonly rates: readonly RationalFunction<T>[];
}

/** A finite set of points of the line. */
export interface Divisor<T> {
  /** Monic and squarefree, in STATE. */
  readonly finite: Polynomial<T>;
  readonly hasInfinity: boolean;
}

export function degreeOf<T>({ finite, hasInfinity }: Divisor<T>): number {
  return finite.totalDegree() + Number(hasInfinity);
}

/** The given rates, and for each function the vector field that moves it at speed 1. */
export function allRates<T>({ functions, rates }: LineStructure<T>): RationalFunction<T>[] {
  return [...rates, ...functions.map((f) => f.derivative(STATE).inv())];
}

/** The order of vanishing at infinity: `weight` is 0 for a function and 2 for a vector field. */
export function orderAtInfinity<T>({ numerator, denominator }: RationalFunction<T>, weight: number): number {
  return weight + denominator.totalDegree() - numerator.totalDegree();
}

/** The zeros and the poles of each order. */
export function zerosAndPoles<T>(f: RationalFunction<T>, weight: number): Divisor<T>[] {
  const atInfinity = orderAtInfinity(f, weight);
  const divisors = [f.numerator, f.denominator].flatMap((part, side) =>
    squarefreePartsIn(part, STATE).map(({ factor, multiplicity }) => ({
      finite: factor.monic(),
      hasInfinity: atInfinity === (side === 0 ? multiplicity : -multiplicity),
    })),
  );
  const isInfinityAlone = atInfinity !== 0 && !divisors.some(({ hasInfinity }) => hasInfinity);
  return isInfinityAlone ? [{ finite: Polynomial.one(f.field), hasInfinity: true }, ...divisors] : divisors;
}

/**
 * The points that the functions and vector fields single out, grouped by all their orders, smallest group first.
 * Conjugation over the subfield keeps orders, so each group is defined over it.
 */
export function invariantDivisors<T>(line: LineStructure<T>): Divisor<T>[] {
  const all = [
    ...line.functions.flatMap((f) => zerosAndPoles(f, 0)),
    ...allRates(line).flatMap((rate) => zerosAndPoles(rate, 2)),
  ];
  return all.reduce<Divisor<T>[]>(refine, []).sort((a, b) => degreeOf(a) - degreeOf(b));
}

function refine<T>(groups: readonly Divisor<T>[], divisor: Divisor<T>): Divisor<T>[] {
  let rest = divisor;
  const pieces = groups.flatMap((group) => {
    const { gcd, left, right } = gcdWithCofactors(group.finite, rest.finite);
    const isShared = group.hasInfinity && rest.hasInfinity;
    rest = { finite: right.monic(), hasInfinity: rest.hasInfinity && !isShared };
    return [
      { finite: gcd.monic(), hasInfinity: isShared },
      { finite: left.monic(), hasInfinity: group.hasInfinity && !isShared },
    ];
  });
  return [...pieces, rest].filter((piece) => degreeOf(piece) > 0);
}

/** The mean of the finite points, of which there must be one. */
export function centroid<T>({ finite }: Divisor<T>): T {
  const { field } = finite;
  const degree = finite.totalDegree();
  return field.div(finite.coefficientsIn(STATE)[degree - 1].leadingCoefficient(), field.fromInteger(-degree));
}
