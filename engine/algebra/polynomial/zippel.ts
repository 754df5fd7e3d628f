import type { PrimeField } from "../arithmetic/prime-field.ts";
import type { Random } from "../arithmetic/random.ts";
import { randomPoint } from "./modular.ts";
import { Polynomial, variablesOf } from "./polynomial.ts";
import { type Univariate, UnivariateRing } from "./univariate.ts";
import { TransposedVandermonde } from "./vandermonde.ts";

type Residues = Polynomial<number>;

/** A polynomial that is known through its images in one main variable. */
export interface ImageProblem {
  field: PrimeField;
  main: string;
  inputs: readonly Residues[];
  /** The image, from those of the inputs at the same point; null if the point is unlucky. */
  combine(images: Univariate<number>[]): Univariate<number> | null;
}

function monomialValues(polynomial: Residues, point: ReadonlyMap<string, number>): number[] {
  return polynomial.mapCoefficients(polynomial.field, () => 1).termValues(point);
}

function powersOfMain(polynomial: Residues, main: string): Int32Array {
  const { width, exponents } = polynomial.list;
  const column = polynomial.variables.indexOf(main);
  const powers = new Int32Array(polynomial.termCount);
  return column < 0 ? powers : powers.map((_, term) => exponents[term * width + column]);
}

/** The images at the first `count` powers of a point, at one product for each term and power. */
function imagesAtPowers(
  { field, main }: ImageProblem,
  polynomial: Residues,
  point: ReadonlyMap<string, number>,
  count: number,
): number[][] {
  const ratios = Int32Array.from(monomialValues(polynomial, point));
  const values = Int32Array.from(polynomial.coefficients);
  const powers = powersOfMain(polynomial, main);
  return Array.from({ length: count }, () => {
    const image = new Array<number>(polynomial.degreeIn(main) + 1).fill(0);
    for (let term = 0; term < values.length; term++) {
      values[term] = field.mul(values[term], ratios[term]);
      image[powers[term]] = field.add(image[powers[term]], values[term]);
    }
    return image;
  });
}

/** The coefficients of the polynomial on the monomials of `form`; null if these do not suffice. */
export function coefficientsOnForm(problem: ImageProblem, form: Residues, random: Random): number[] | null {
  const { field, main, inputs } = problem;
  const ring = new UnivariateRing(field);
  const others = variablesOf([form, ...inputs]).filter((name) => name !== main);
  const point = randomPoint(field, others, random);
  const nodes = monomialValues(form, point);
  const groups = Array.from({ length: form.degreeIn(main) + 1 }, (): number[] => []);
  for (const [term, power] of powersOfMain(form, main).entries()) groups[power].push(term);
  const count = 1 + Math.max(...groups.map((group) => group.length));
  const inputImages = inputs.map((input) => imagesAtPowers(problem, input, point, count));
  const images: Univariate<number>[] = [];
  for (let index = 0; index < count; index++) {
    const image = problem.combine(inputImages.map((list) => ring.trim(list[index])));
    if (image === null || image.length > groups.length) return null;
    images.push(image);
  }
  const coefficients = new Array<number>(form.termCount).fill(0);
  for (const [power, group] of groups.entries()) {
    const groupNodes = group.map((term) => nodes[term]);
    if (new Set(groupNodes).size < group.length) return null;
    const sums = images.slice(0, group.length + 1).map((image) => image[power] ?? 0);
    const solution = new TransposedVandermonde(field, groupNodes).solve(sums);
    if (solution === null) return null;
    for (const [j, term] of group.entries()) coefficients[term] = field.div(solution[j], nodes[term]);
  }
  return coefficients;
}

/**
 * Zippel's interpolation, one variable at a time; null after an unlucky choice.
 * `degreeBounds` covers every variable of the inputs but the main one.
 */
export function interpolateFromImages(
  problem: ImageProblem,
  degreeBounds: ReadonlyMap<string, number>,
  random: Random,
): Residues | null {
  const { field, main, inputs } = problem;
  const ring = new UnivariateRing(field);
  const name = variablesOf(inputs).find((variable) => variable !== main);
  if (name === undefined) {
    const image = problem.combine(inputs.map((input) => ring.fromPolynomial(input)));
    return image && ring.toPolynomial(image, main);
  }
  const points = Array.from({ length: (degreeBounds.get(name) ?? 0) + 1 }, () => field.random(random));
  if (new Set(points).size < points.length) return null;
  const restrict = (value: number): ImageProblem => ({
    ...problem,
    inputs: inputs.map((input) => input.specialize(new Map([[name, value]]))),
  });
  const form = interpolateFromImages(restrict(points[0]), degreeBounds, random);
  if (form === null) return null;
  const rows = [form.coefficients];
  for (const value of points.slice(1)) {
    const row = coefficientsOnForm(restrict(value), form, random);
    if (row === null) return null;
    rows.push(row);
  }
  const parts = rows.map((coefficients, index) => {
    const vanishing = ring.fromRoots(points.filter((_, other) => other !== index));
    const basis = ring.scale(vanishing, field.inv(ring.evaluate(vanishing, points[index])));
    return form.withCoefficients(field, coefficients).mul(ring.toPolynomial(basis, name));
  });
  return Polynomial.sum(field, parts);
}
