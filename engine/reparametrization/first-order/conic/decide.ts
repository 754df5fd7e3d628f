import { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../../algebra/arithmetic/rational.ts";
import { isIrreducible } from "../../../algebra/polynomial/factor/absolute.ts";
import { univariateFactors } from "../../../algebra/polynomial/factor/tower.ts";
import { normalize } from "../../../algebra/polynomial/normalize.ts";
import { Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { resultant } from "../../../algebra/polynomial/resultant.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { sizeOf } from "../../../model/size.ts";
import { CONSTANT, Constants } from "../constants.ts";
import { smallest } from "../nested.ts";
import { type Completion, completionWithoutPoint } from "./legendre.ts";
import { findConicPoint, leadingConic, mainVariable, type Point } from "./point.ts";
import { type Conic, othersThan, type ReducedConic, reduceConic, squarefreeKernel } from "./reduce.ts";
import { isTrivialOver, type Residue, residuesOf, splittingConstant } from "./residue.ts";

/** Each residue can double the degree, and factoring over the field grows quickly with it. */
const MAX_CONSTANT_DEGREE = 16;
const NEXT = "#next";

/** Values of the variables at which the conic is smooth and has no point over one completion of Q. */
export interface PointlessFibre {
  readonly values: ReadonlyMap<string, Rational>;
  readonly completion: Completion;
}

export type ConicVerdict =
  | { readonly status: "point"; readonly point: Point; readonly constants: Constants }
  | {
      readonly status: "needs-constant";
      readonly point: Point;
      readonly constants: Constants;
      readonly evidence: Residue | PointlessFibre;
    }
  | { readonly status: "impossible"; readonly evidence: Residue };

/**
 * Whether the conic has a point over Q(h), only over a number field's rational functions, or not even over C(h).
 * A conic whose residues are all trivial comes from one with constant coefficients. Throws WorkLimitExceeded.
 */
export function decideConic(conic: Conic): ConicVerdict {
  const rationalPoint = findConicPoint(conic);
  if (rationalPoint) return { status: "point", point: rationalPoint, constants: Constants.NONE };

  const reduced = reduceConic(conic);
  const nontrivial = residuesOf(reduced).filter((residue) => !isTrivialOver(Constants.NONE, reduced, residue));
  const splitting: Polynomial[] = [];
  for (const residue of nontrivial) {
    const polynomial = splittingConstant(residue);
    if (polynomial === null) return { status: "impossible", evidence: residue };
    splitting.push(polynomial);
  }
  let constants = Constants.NONE;
  for (const [k, residue] of nontrivial.entries()) {
    while (!isTrivialOver(constants, reduced, residue)) constants = adjoinRootOf(splitting[k], constants);
  }
  let point = findConicPoint(conic, constants);
  if (point === null) {
    constants = adjoinRootOf(axisConstant(numericPart(reduced)), constants);
    point = findConicPoint(conic, constants) as Point;
  }
  return { status: "needs-constant", point, constants, evidence: nontrivial[0] ?? pointlessFibre(reduced) };
}

/** The minimal polynomial of the simplest square root that gives the conic a point with a coordinate 0. */
export function axisConstant(conic: Conic): Polynomial {
  const radicands = conic.map((_, index) => {
    const [j, k] = othersThan(index);
    return squarefreeKernel(conic[j].mul(conic[k]).neg());
  });
  return Polynomial.variable(QQ, CONSTANT, 2).sub(smallest(radicands, (value) => sizeOf(RationalFunction.of(value))));
}

/** The conic over Q at which the search for a point ends. */
function numericPart(reduced: ReducedConic): Conic {
  const name = mainVariable(reduced);
  if (name === undefined) return reduced.coefficients.map((value) => RationalFunction.of(value));
  return numericPart(reduceConic(leadingConic(reduced, name) as Conic));
}

/** A primitive element for the constants and one more root of the polynomial. */
function adjoinRootOf(polynomial: Polynomial, constants: Constants): Constants {
  const unknown = polynomial.rename(new Map([[CONSTANT, NEXT]]));
  const factors = univariateFactors(constants.tower, constants.univariate(unknown, NEXT));
  const next = factors.find(({ factor }) => factor.length > 2)?.factor;
  if (next === undefined || constants.degree * (next.length - 1) > MAX_CONSTANT_DEGREE) {
    throw new WorkLimitExceeded("finding the algebraic constant that gives the conic a point");
  }
  const relative = constants.fromUnivariate(next, NEXT).numerator;
  for (let shift = 0; ; shift++) {
    const moved = Polynomial.variable(QQ, NEXT).sub(Polynomial.variable(QQ, CONSTANT).scale(rational(shift)));
    const norm = resultant(constants.minimalPolynomial, relative.substitute(new Map([[NEXT, moved]])), CONSTANT);
    if (isIrreducible(norm)) return new Constants(tidy(norm.rename(new Map([[NEXT, CONSTANT]]))));
  }
}

/** A quadratic field is named by a square root. */
function tidy(minimalPolynomial: Polynomial): Polynomial {
  if (minimalPolynomial.totalDegree() !== 2) return normalize(minimalPolynomial);
  const [c, b, a] = minimalPolynomial.coefficientsIn(CONSTANT);
  const discriminant = b.mul(b).sub(a.mul(c).scale(rational(4)));
  return Polynomial.variable(QQ, CONSTANT, 2).sub(squarefreeKernel(RationalFunction.of(discriminant)));
}

/** For a conic with trivial residues and no point: all its smooth fibres are the same conic over Q. */
function pointlessFibre({ coefficients }: ReducedConic): PointlessFibre {
  const random = new Random(1);
  for (let range = 1; ; range++) {
    const values = new Map(variablesOf(coefficients).map((name) => [name, rational(1 + random.below(range))]));
    const fibre = coefficients.map((coefficient) => coefficient.evaluate(values).num);
    if (!fibre.includes(0n)) return { values, completion: completionWithoutPoint(fibre) as Completion };
  }
}
