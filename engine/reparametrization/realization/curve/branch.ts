import { nullSpace, rowReduce } from "../../../algebra/arithmetic/linear-algebra.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { divideSeries } from "../../../algebra/polynomial/series.ts";
import { type Univariate, UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { B, type Chart } from "./germ.ts";

/**
 * Numerator and denominator of each affine coordinate, of the given degrees, in a proper parametrization of a rational
 * curve. The origin of the chart must be a smooth point at which B is a function of A.
 * At a smooth point the adjoints vanish to every order up to their degree, and the quotient of the two that vanish most
 * has a single zero. Its power series gives the coordinates by Padé approximation.
 */
export function parametrizeBranch<T>(
  germ: Chart<T>,
  adjointBasis: readonly (readonly T[])[],
  degrees: readonly number[],
): Univariate<T>[] {
  const { field } = germ.curve;
  const ring = new UnivariateRing(field);
  const length = 2 * Math.max(...degrees) + 1;
  // The series has degree d - 2, and the homogeneous coordinates vanish together to order at most d.
  const precision = length + adjointBasis.length + 1;
  const multiply = (a: Univariate<T>, b: Univariate<T>, terms: number) => ring.trim(ring.mul(a, b).slice(0, terms));
  const expand = (polynomial: Polynomial<T>, b: Univariate<T>, terms: number) =>
    polynomial
      .coefficientsIn(B)
      .reduceRight(
        (sum, c) => ring.add(multiply(sum, b, terms), ring.trim(ring.fromPolynomial(c).slice(0, terms))),
        ring.zero,
      );

  let branch = ring.zero;
  for (let terms = 1; terms < precision; ) {
    terms = Math.min(2 * terms, precision);
    const [value, slope] = [germ.curve, germ.curve.derivative(B)].map((part) => expand(part, branch, terms));
    branch = ring.sub(branch, divideSeries(ring, value, slope, terms));
  }

  const combine = (parts: readonly Polynomial<T>[], weights: readonly T[]) =>
    parts.map((part, k) => part.scale(weights[k])).reduce((a, b) => a.add(b));
  const adjoints = adjointBasis.map((weights) => combine(germ.adjoints, weights));
  const count = adjoints.length;
  const padded = (series: Univariate<T>, terms: number) =>
    Array.from({ length: terms }, (_, k) => series[k] ?? field.zero);
  const jets = adjoints.map((adjoint, row) => [
    ...padded(expand(adjoint, branch, count), count),
    ...adjoints.map((_, column) => (column === row ? field.one : field.zero)),
  ]);
  const [below, above] = rowReduce(field, jets)
    .rows.slice(-2)
    .map((row) => expand(combine(adjoints, row.slice(count)), branch, precision).slice(count - 2));
  const parameter = divideSeries(ring, above, below, length);

  const coordinates = germ.coordinates.map((coordinate) => expand(coordinate, branch, precision));
  return degrees.flatMap((degree, index) => {
    const terms = 2 * degree + 1;
    const pair = [coordinates[2], ring.neg(coordinates[index])];
    const order = Math.min(
      ...pair.map((series) =>
        padded(series, precision)
          .concat([field.one])
          .findIndex((c) => !field.isZero(c)),
      ),
    );
    const columns = pair.flatMap((series) => {
      const multiples = [ring.trim(series.slice(order))];
      for (let k = 0; k < degree; k++) multiples.push(multiply(multiples[k], parameter, terms));
      return multiples;
    });
    const matrix = Array.from({ length: terms }, (_, row) => columns.map((column) => column[row] ?? field.zero));
    const [solution] = nullSpace(field, matrix);
    // Reversed, so that the point is at infinity.
    const [top, bottom] = [solution.slice(0, degree + 1), solution.slice(degree + 1)].map((part) =>
      ring.trim(part.reverse()),
    );
    return [ring.scale(top, field.inv(bottom[bottom.length - 1])), ring.monic(bottom)];
  });
}
