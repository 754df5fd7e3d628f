import { integerSquareRoot } from "../../algebra/arithmetic/integer.ts";
import { rowReduce } from "../../algebra/arithmetic/linear-algebra.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { adjoinRoot, type Tower, univariateFactors } from "../../algebra/polynomial/factor/tower.ts";
import { linearRelations } from "../../algebra/polynomial/linear-relations.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { overCommonDenominator, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { type Univariate, UnivariateRing } from "../../algebra/polynomial/univariate.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { variable } from "../../model/rational-model.ts";
import type { Constants, Scalar } from "../first-order/constants.ts";
import { integer } from "../first-order/nested.ts";
import { compose, STATE } from "../first-order/one-state.ts";

/** The degree of a solution is not bounded by that of the equation: u*t' = n*t has u^n. */
const MAX_SOLUTION_DEGREE = 400;

/**
 * The general solution of d STATE/d name = slope, as a rational function of `name` and of a constant of integration
 * that is again called STATE, and in which it has degree 1. Null if there is none.
 */
export function rationalGeneralSolution(
  slope: RationalFunction,
  name: string,
  constants: Constants,
): RationalFunction | null {
  const state = variable(STATE);
  if (slope.isZero()) return state;
  if (slope.denominator.variables.includes(STATE) || slope.numerator.degreeIn(STATE) > 2) return null;
  const reduce = (f: RationalFunction) => constants.reduce(f, [f.variables.includes(STATE) ? STATE : name]);
  if (slope.numerator.degreeIn(STATE) < 2) {
    // Infinity is a solution. Put it elsewhere, and a point that is none there.
    const change = state.inv().add(integer(compose(slope, integer(0)).isZero() ? 1 : 0));
    const solution = rationalGeneralSolution(
      reduce(compose(slope, change).div(change.derivative(STATE))),
      name,
      constants,
    );
    return solution && reduce(compose(change, solution));
  }

  // t = -(v'/v + p/2)/a turns t' = a*t^2 + b*t + c into v'' = r*v.
  const [c, b, a] = slope.numerator.coefficientsIn(STATE).map((part) => RationalFunction.of(part, slope.denominator));
  const halfP = reduce(b.add(a.derivative(name).div(a)).div(integer(2)));
  const ratio = ratioOfSolutions(reduce(halfP.pow(2).sub(halfP.derivative(name)).sub(a.mul(c))), name, constants);
  if (ratio === null) return null;
  // v = (constant + ratio)/sqrt(ratio').
  const speed = reduce(ratio.derivative(name));
  const logarithmic = speed.div(state.add(ratio)).sub(speed.derivative(name).div(speed.mul(integer(2))));
  return reduce(logarithmic.add(halfP).div(a).neg());
}

/**
 * A quotient of independent solutions of v'' = r*v, if it is rational. Then so are all products of two solutions,
 * which solve z''' = 4*r*z' + 2*r'*z and have the exponents 1 - n, 1 and 1 + n at each point.
 */
function ratioOfSolutions(r: RationalFunction, name: string, constants: Constants): RationalFunction | null {
  const { tower } = constants;
  const { field } = tower;
  const ring = new UnivariateRing(field);
  const [above, below] = [r.numerator, r.denominator].map((part) => constants.univariate(part, name));
  const decay = r.isZero() ? Number.POSITIVE_INFINITY : below.length - above.length;
  if (decay < 2) return null;
  const atInfinity = decay > 2 ? 1 : exponentGap(tower, field.div(above[above.length - 1], below[below.length - 1]));
  if (atInfinity === null) return null;

  // z is a polynomial over a known denominator, of which only the logarithmic derivative is needed.
  let degree = atInfinity + 1;
  let logarithmic = integer(0);
  for (const { factor, multiplicity } of univariateFactors(tower, below)) {
    if (multiplicity !== 2) return null;
    const point = adjoinRoot(tower, factor);
    const curvature = point.field.reduce(ring.derivative(ring.derivative(below)));
    const gap = exponentGap(point, point.field.div(point.field.reduce(ring.add(above, above)), curvature));
    if (gap === null) return null;
    degree += (gap - 1) * (factor.length - 1);
    const pole = constants.fromUnivariate(factor, name);
    logarithmic = logarithmic.add(
      pole
        .derivative(name)
        .div(pole)
        .mul(integer(gap - 1)),
    );
  }
  if (degree > MAX_SOLUTION_DEGREE) throw new WorkLimitExceeded(`an output of degree about ${degree} in the input`);

  const solutions = polynomialSolutions(r, constants.reduce(logarithmic, [name]), degree, name, constants);
  if (solutions.length < 3) return null;
  // The one that vanishes most at 0 is a square v^2, and the next is v times another solution.
  const [, product, square] = rowReduce(field, solutions).rows.map((row) => constants.fromUnivariate(row, name));
  return constants.reduce(square.div(product), [name]);
}

/** The whole number n with (n^2 - 1)/4 equal to the coefficient of a double pole, if there is one. */
function exponentGap<T>(tower: Tower<T>, coefficient: T): number | null {
  const [value, ...rest] = tower.coordinates(coefficient);
  if (!value.isConstant() || !rest.every((coordinate) => coordinate.isZero())) return null;
  const { num, den } = value.mul(integer(4)).add(integer(1)).numerator.leadingCoefficient();
  return den === 1n && num > 0n && integerSquareRoot(num) ** 2n === num ? Number(integerSquareRoot(num)) : null;
}

function polynomialSolutions(
  r: RationalFunction,
  logarithmic: RationalFunction,
  degree: number,
  name: string,
  constants: Constants,
): Univariate<Scalar>[] {
  // Operators list their coefficients. Differentiating z is applying D - logarithmic to its numerator.
  const differentiate = (operator: readonly RationalFunction[]) =>
    operator.map((c, k) =>
      c
        .derivative(name)
        .sub(c.mul(logarithmic))
        .add(operator[k - 1] ?? integer(0)),
    );
  const identity = [1, 0, 0, 0].map(integer);
  const first = differentiate(identity);
  const operator = differentiate(differentiate(first)).map((c, k) =>
    c.sub(r.mul(first[k]).mul(integer(4))).sub(r.derivative(name).mul(identity[k]).mul(integer(2))),
  );
  const { numerators } = overCommonDenominator(QQ, operator);
  const images = Array.from({ length: degree + 1 }, (_, power) => {
    let derivative = Polynomial.variable(QQ, name, power);
    const parts = numerators.map((coefficient) => {
      const part = coefficient.mul(derivative);
      derivative = derivative.derivative(name);
      return part;
    });
    return constants.nest(Polynomial.sum(QQ, parts), [name]);
  });
  return linearRelations(constants.tower.field, images);
}
