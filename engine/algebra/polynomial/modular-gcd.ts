import type { Field } from "../arithmetic/field.ts";
import { largePrimeField, PrimeField } from "../arithmetic/prime-field.ts";
import type { Random } from "../arithmetic/random.ts";
import { isRationalField, QQ } from "../arithmetic/rational.ts";
import { ChineseRemainders } from "../arithmetic/reconstruction.ts";
import { randomPoint, reduceModulo } from "./modular.ts";
import { normalize } from "./normalize.ts";
import { type Polynomial, variablesOf } from "./polynomial.ts";
import { type Univariate, UnivariateRing } from "./univariate.ts";
import { coefficientsOnForm, type ImageProblem, interpolateFromImages } from "./zippel.ts";

/** Below this, random points are unlucky too often. */
const SMALLEST_PRIME = 2 ** 14;
const PRIME_CHOICES = 64;

export function hasModularGcd(field: Field<unknown>): boolean {
  return isRationalField(field) || (field instanceof PrimeField && field.prime > SMALLEST_PRIME);
}

function chooseField(field: Field<unknown>, random: Random): PrimeField {
  return field instanceof PrimeField ? field : largePrimeField(random.below(PRIME_CHOICES));
}

/** The image modulo the prime of a constant multiple. */
function residues(polynomial: Polynomial<unknown>, field: PrimeField): Polynomial<number> {
  if (!isRationalField(polynomial.field)) return polynomial as Polynomial<number>;
  return reduceModulo(normalize(polynomial as Polynomial), field);
}

/** For a variable x, the polynomial in t at the point with x replaced by x*t. */
function axisImages(polynomial: Polynomial<number>, point: ReadonlyMap<string, number>) {
  const { field, list } = polynomial;
  const values = polynomial.termValues(point);
  return (name: string): number[] => {
    const column = polynomial.variables.indexOf(name);
    const image = new Array<number>(polynomial.degreeIn(name) + 1).fill(0);
    for (let term = 0; term < values.length; term++) {
      const power = column < 0 ? 0 : list.exponents[term * list.width + column];
      image[power] = field.add(image[power], values[term]);
    }
    return image;
  };
}

/** Proved upper bounds, almost always exact, on the gcd's degree in each shared variable. */
export function gcdDegreeBounds<T>(a: Polynomial<T>, b: Polynomial<T>, random: Random): Map<string, number> {
  const field = chooseField(a.field, random);
  const ring = new UnivariateRing(field);
  const point = randomPoint(field, variablesOf([a, b]), random);
  const [aImage, bImage] = [a, b].map((part) => axisImages(residues(part, field), point));
  const shared = a.variables.filter((name) => b.variables.includes(name));
  return new Map(
    shared.map((name) => {
      const image = ring.trim(aImage(name));
      // The gcd keeps its degree in the image if a multiple of it does.
      if (image.length <= a.degreeIn(name)) {
        return [name, Math.min(a.degreeIn(name), b.degreeIn(name))];
      }
      return [name, ring.gcd(image, ring.trim(bImage(name))).length - 1];
    }),
  );
}

/** The gcd of a and b in `main`, or b divided by it, scaled to have a given leading coefficient. */
export interface ScaledFactor<T> {
  a: Polynomial<T>;
  b: Polynomial<T>;
  main: string;
  gcdDegree: number;
  wanted: "gcd" | "cofactor";
  leading: Polynomial<T>;
  degreeBounds: ReadonlyMap<string, number>;
}

function imageProblem<T>(factor: ScaledFactor<T>, field: PrimeField): ImageProblem {
  const { a, b, main, leading } = factor;
  const ring = new UnivariateRing(field);
  const combine = ([aImage, bImage, scale]: Univariate<number>[]) => {
    if (scale.length === 0 || bImage.length <= b.degreeIn(main)) return null;
    const gcd = ring.gcd(aImage, bImage);
    if (gcd.length - 1 !== factor.gcdDegree) return null;
    const image = factor.wanted === "gcd" ? gcd : ring.monic(ring.divide(bImage, gcd).quotient);
    return ring.scale(image, scale[0]);
  };
  return { field, main, combine, inputs: [a, b, leading].map((part) => residues(part, field)) };
}

/** Ever better guesses, which the caller checks by division. Ends after an unlucky choice. */
export function* scaledFactorCandidates<T>(factor: ScaledFactor<T>, random: Random): Generator<Polynomial<T>> {
  const first = chooseField(factor.a.field, random);
  const form = interpolateFromImages(imageProblem(factor, first), factor.degreeBounds, random);
  if (form === null) return;
  if (!isRationalField(factor.a.field)) {
    yield form as Polynomial<unknown> as Polynomial<T>;
    return;
  }
  const remainders = new ChineseRemainders();
  remainders.add(first, form.coefficients);
  for (let index = PRIME_CHOICES + random.below(PRIME_CHOICES); ; index++) {
    const coefficients = remainders.rationals();
    if (coefficients) {
      yield form.withCoefficients(QQ, coefficients) as Polynomial<unknown> as Polynomial<T>;
    }
    const field = largePrimeField(index);
    const shape = form.mapCoefficients(field, () => 1);
    const images = coefficientsOnForm(imageProblem(factor, field), shape, random);
    if (images === null) return;
    remainders.add(field, images);
  }
}
