import { DivisionByZero, type Field } from "../../../algebra/arithmetic/field.ts";
import { nullSpace } from "../../../algebra/arithmetic/linear-algebra.ts";
import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import { Random } from "../../../algebra/arithmetic/random.ts";
import { interpolateRationalFunctions } from "../../../algebra/polynomial/interpolation/interpolate.ts";
import { variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { translated } from "../../../algebra/polynomial/series.ts";
import { type Univariate, UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { STATE } from "../../first-order/one-state.ts";
import { parametrizeBranch } from "./branch.ts";
import { A, B, type Germ, mapChart, swapAxes } from "./germ.ts";
import { evaluator, nodeConditions } from "./nodes.ts";
import type { Resolution } from "./resolution.ts";

/** The affine coordinates of a rational curve, of these degrees in STATE, over the field of a smooth point. */
export function interpolateParametrization<T>(
  resolution: Resolution,
  smooth: Germ<T>,
  degrees: readonly number[],
): RationalFunction<T>[] {
  const { tower } = smooth;
  const germ = tower.field.isZero(smooth.curve.derivative(B).constantTerm()) ? swapAxes(smooth) : smooth;
  const { affine, conditions, nodes } = resolution;
  const variables = variablesOf(affine.curve.coefficients);
  const monomials = affine.adjoints.map((monomial) => monomial.terms([A, B])[0].exponents);
  const lengths = degrees.flatMap((degree) => [degree + 1, degree + 1]);
  const dimension = affine.curve.totalDegree() === 2 ? 3 : affine.curve.totalDegree() - 1;

  const evaluateAt = (prime: PrimeField, value: (f: RationalFunction) => number): number[] | null => {
    const curve = affine.curve.mapCoefficients(prime, value);
    const atNodes = nodes.flatMap((abscissas) => nodeConditions(curve, abscissas.map(value), monomials) ?? []);
    const adjoints = nullSpace(prime, [...conditions.map((row) => row.map(value)), ...atNodes], monomials.length);
    if (adjoints.length !== dimension) return null;
    const { field, reduce, embed, coordinates } = tower.image(prime, value);
    const chart = mapChart(germ, (polynomial) => polynomial.mapCoefficients(field, reduce));
    const parts = centred(
      field,
      parametrizeBranch(
        chart,
        adjoints.map((adjoint) => adjoint.map(embed)),
        degrees,
      ),
    );
    return parts.flatMap((part, k) => toRatios(field, part, lengths[k])).flatMap(coordinates);
  };
  const evaluate = (prime: PrimeField, points: number[][]) => {
    const valueAt = evaluator(prime);
    return points.map((values) => {
      const point = new Map(variables.map((name, k) => [name, values[k]]));
      try {
        return evaluateAt(prime, (f) => valueAt(f, point));
      } catch (error) {
        if (error instanceof DivisionByZero) return null;
        throw error;
      }
    });
  };

  const count = tower.degree * lengths.reduce((a, b) => a + b);
  const found = interpolateRationalFunctions({ variables, count, evaluate }, new Random(1)).filter((f) => f !== null);
  if (found.length < count) throw new WorkLimitExceeded("parametrizing the equation's curve");
  const ring = new UnivariateRing(tower.field);
  const [xAbove, xBelow, yAbove, yBelow] = lengths.map((length) => {
    const ratios = Array.from({ length }, () => tower.fromCoordinates(found.splice(0, tower.degree)));
    return ring.toPolynomial(fromRatios(tower.field, ratios), STATE);
  });
  return [RationalFunction.ofCoprime(xAbove, xBelow), RationalFunction.ofCoprime(yAbove, yBelow)];
}

/** The parameter's origin depends on the chart, and the mean of the first finite poles, or else zeros, does not. */
function centred<T>(field: Field<T>, parts: readonly Univariate<T>[]): Univariate<T>[] {
  const ring = new UnivariateRing(field);
  const reference = [parts[1], parts[3], parts[0]].find(({ length }) => length > 1) as Univariate<T>;
  const degree = reference.length - 1;
  const mean = field.div(reference[degree - 1], field.mul(reference[degree], field.fromInteger(-degree)));
  return parts.map((part) => translated(ring, part, mean));
}

/**
 * From the top, each coefficient over the last one before it that is not zero. The coefficients carry rising powers of
 * the parameter's unit, and these ratios do not.
 */
function toRatios<T>(field: Field<T>, polynomial: Univariate<T>, length: number): T[] {
  let previous = field.one;
  return Array.from({ length }, (_, k) => {
    const coefficient = polynomial[length - 1 - k] ?? field.zero;
    const ratio = field.div(coefficient, previous);
    if (!field.isZero(coefficient)) previous = coefficient;
    return ratio;
  });
}

function fromRatios<T>(field: Field<T>, ratios: readonly T[]): T[] {
  let previous = field.one;
  const coefficients = ratios.map((ratio) => {
    if (field.isZero(ratio)) return ratio;
    previous = field.mul(previous, ratio);
    return previous;
  });
  return coefficients.reverse();
}
