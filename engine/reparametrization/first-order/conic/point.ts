import { nullSpace } from "../../../algebra/arithmetic/linear-algebra.ts";
import { adjoinRoot, squareRoot, univariateFactors } from "../../../algebra/polynomial/factor/tower.ts";
import { type Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { leadingCoefficientIn } from "../../../algebra/polynomial/resultant.ts";
import { sizeOf } from "../../../model/size.ts";
import { Constants, type Scalar } from "../constants.ts";
import { integer, smallest } from "../nested.ts";
import { findIntegerPoint } from "./legendre.ts";
import { type Conic, othersThan, type ReducedConic, reduceConic } from "./reduce.ts";

export type Point = readonly RationalFunction[];

/** The heights at which a conic over Q is searched for points over a number field. */
const SEARCHED_HEIGHT = 4;

/**
 * A point of a*X^2 + b*Y^2 + c*Z^2 = 0 over the rational functions of its variables. Without a constant, null means
 * that there is none. Throws WorkLimitExceeded if that turns on the factors of a very large integer.
 */
export function findConicPoint(conic: Conic, constants = Constants.NONE): Point | null {
  const reduced = reduceConic(conic);
  const name = mainVariable(reduced);
  const point =
    pointOnAxis(reduced.coefficients, constants) ??
    (name === undefined
      ? pointOfNumericConic(reduced.coefficients, constants)
      : pointOverFunctionField(reduced, name, constants, (rest) => findConicPoint(rest, constants)));
  return point?.map((coordinate, index) => coordinate.mul(reduced.scales[index])) ?? null;
}

/** The variable to be eliminated next, if any is left. */
export function mainVariable({ coefficients }: ReducedConic): string | undefined {
  return smallest(variablesOf(coefficients), (name) => coefficients.reduce((sum, c) => sum + c.degreeIn(name), 0));
}

/** A point with a coordinate 0. */
function pointOnAxis(coefficients: readonly Polynomial[], constants: Constants): Point | null {
  for (const index of [2, 1, 0]) {
    const [j, k] = othersThan(index);
    const ratio = RationalFunction.of(coefficients[k].neg(), coefficients[j]);
    if (ratio.variables.some((name) => !constants.minimalPolynomial.variables.includes(name))) continue;
    const root = squareRoot(constants.tower, constants.tower.embed(ratio));
    if (root) return coefficients.map((_, at) => (at === j ? constants.toFunction(root) : integer(Number(at === k))));
  }
  return null;
}

function pointOfNumericConic(coefficients: readonly Polynomial[], constants: Constants): Point | null {
  const rationalPoint = findIntegerPoint(coefficients.map((value) => value.leadingCoefficient().num));
  if (rationalPoint || constants.degree === 1) return rationalPoint?.map(integer) ?? null;
  const conic = coefficients.map((value) => RationalFunction.of(value));
  for (let index = 0; index < 3; index++) {
    const [j, k] = othersThan(index);
    for (let pair = 0; pair < SEARCHED_HEIGHT ** 2; pair++) {
      const point = [integer(0), integer(0), integer(0)];
      point[j] = integer(1 + (pair % SEARCHED_HEIGHT));
      point[k] = integer(1 + Math.floor(pair / SEARCHED_HEIGHT));
      const rest = conic[j].mul(point[j].pow(2)).add(conic[k].mul(point[k].pow(2)));
      const root = squareRoot(constants.tower, constants.tower.embed(rest.neg().div(conic[index])));
      if (root) return point.with(index, constants.toFunction(root));
    }
  }
  return null;
}

/** The conic that is left at name = infinity, or null if it degenerates there. */
export function leadingConic({ coefficients }: ReducedConic, name: string): Conic | null {
  const parities = new Set(coefficients.map((coefficient) => coefficient.degreeIn(name) % 2));
  return parities.size === 1 ? coefficients.map((c) => RationalFunction.of(leadingCoefficientIn(c, name))) : null;
}

/**
 * For each root of a prime of one coefficient, its field and the ratio of the other two coordinates there.
 * Null if a ratio does not exist: the conic has a nontrivial residue, and so no point.
 */
export function residueRoots(
  reduced: ReducedConic,
  index: number,
  prime: Polynomial,
  name: string,
  constants: Constants,
) {
  const [j, k] = othersThan(index).map((other) => constants.univariate(reduced.coefficients[other], name));
  const roots = [];
  for (const { factor } of univariateFactors(constants.tower, constants.univariate(prime, name))) {
    const tower = adjoinRoot(constants.tower, factor);
    const { field } = tower;
    const root = squareRoot(tower, field.neg(field.mul(field.reduce(j), field.reduce(k))));
    if (root === null) return null;
    roots.push({ field, ratio: field.div(root, field.reduce(j)) });
  }
  return roots;
}

/**
 * Van Hoeij and Cremona, "Solving conics over function fields" (2006). Linear conditions on polynomials X, Y, Z in
 * `name` make the left side divisible by a*b*c and of lower degree, and there is one unknown more than conditions.
 */
export function pointOverFunctionField(
  reduced: ReducedConic,
  name: string,
  constants: Constants,
  solveLeading: (conic: Conic) => Point | null,
): Point | null {
  const { field } = constants.tower;
  const leading = leadingConic(reduced, name);
  const degrees = reduced.coefficients.map((coefficient) => coefficient.degreeIn(name));
  const lengths = degrees.map((_, index) => {
    const [j, k] = othersThan(index);
    return Math.ceil((degrees[j] + degrees[k]) / 2) + (leading ? 1 : 0);
  });
  const starts = [0, lengths[0], lengths[0] + lengths[1]];
  const width = starts[2] + lengths[2] + (leading ? 1 : 0);
  const newRow = () => new Array<Scalar>(width).fill(field.zero);

  const rows: Scalar[][] = [];
  for (const [index, primes] of reduced.primes.entries()) {
    const [j, k] = othersThan(index);
    for (const prime of primes.filter(({ variables }) => variables.includes(name))) {
      const roots = residueRoots(reduced, index, prime, name, constants);
      if (roots === null) return null;
      for (const { field: residues, ratio } of roots) {
        const block = Array.from({ length: residues.degree }, newRow);
        for (const [coordinate, weight] of [[j, residues.one] as const, [k, residues.neg(ratio)] as const]) {
          for (let power = 0; power < lengths[coordinate]; power++) {
            const entry = residues.mul(weight, residues.pow(residues.generator, power));
            for (const [row, value] of entry.entries()) block[row][starts[coordinate] + power] = value;
          }
        }
        rows.push(...block);
      }
    }
  }
  if (leading) {
    const point = solveLeading(leading);
    if (point === null) return null;
    for (const [index, coordinate] of point.entries()) {
      const row = newRow().with(starts[index] + lengths[index] - 1, field.neg(field.one));
      rows.push(row.with(-1, constants.toScalar(coordinate)));
    }
  }
  const points = nullSpace(field, rows, width).map((solution) =>
    starts.map((start, index) => constants.fromUnivariate(solution.slice(start, start + lengths[index]), name)),
  );
  return smallest(points, (point) => point.reduce((size, coordinate) => size + sizeOf(coordinate), 0));
}
