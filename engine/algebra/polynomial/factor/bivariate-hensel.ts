import { divideSeries, translated } from "../series.ts";
import type { Univariate, UnivariateRing } from "../univariate.ts";

/** Entry i is the coefficient of x^i, a polynomial in y. */
export type Bivariate = readonly Univariate<number>[];

type Ring = UnivariateRing<number>;

/**
 * The factors of a polynomial, primitive in x, that take the given values at y = origin.
 * Null if the values are not coprime or lose degree, or if no such factors exist.
 */
export function henselBivariate(
  ring: Ring,
  polynomial: Bivariate,
  origin: number,
  images: readonly Univariate<number>[],
): Bivariate[] | null {
  const { field } = ring;
  const shifted = polynomial.map((coefficient) => translated(ring, coefficient, origin));
  const leading = shifted[shifted.length - 1];
  if (!leading[0] || images.some((image) => image[image.length - 1] === 0)) return null;
  const precision = Math.max(...shifted.map((coefficient) => coefficient.length));
  const monic = transpose(
    ring,
    shifted.map((coefficient) => divideSeries(ring, coefficient, leading, precision)),
  );
  const series = henselMonic(ring, monic, images, precision);
  if (series === null) return null;

  // Times the leading coefficient of the whole, each series is a polynomial: the factor times some content.
  const factors = series.map((byPowersOfY, index) => {
    const multiple = transpose(ring, byPowersOfY).map((c) => ring.trim(ring.mul(c, leading).slice(0, precision)));
    const content = multiple.reduce((a, b) => (a.length === 1 ? a : ring.gcd(a, b)));
    const primitive = multiple.map((coefficient) => ring.divide(coefficient, content).quotient);
    const top = primitive.length - 1;
    const scale = field.div(images[index][top], primitive[top][0]);
    return primitive.map((coefficient) => translated(ring, ring.scale(coefficient, scale), field.neg(origin)));
  });
  const degree = factors.reduce((sum, factor) => sum + Math.max(...factor.map(({ length }) => length - 1)), 0);
  return degree === precision - 1 ? factors : null;
}

/** Linear Hensel lifting. A series lists its coefficients, polynomials in x, by powers of y. */
function henselMonic(ring: Ring, target: Bivariate, images: Bivariate, precision: number): Bivariate[] | null {
  const factors = images.map((image) => [ring.monic(image)]);
  const inverses: Univariate<number>[] = [];
  for (const [image] of factors) {
    const { gcd, s } = ring.extendedGcd(ring.divide(target[0], image).quotient, image);
    if (gcd.length > 1) return null;
    inverses.push(s);
  }
  // products[i] is the product of the factors up to i.
  const products = factors.map((): Univariate<number>[] => []);
  const multiplyOut = (power: number) => {
    products[0][power] = factors[0][power];
    for (let i = 1; i < factors.length; i++) {
      let sum = ring.zero;
      for (let k = 0; k <= power; k++) sum = ring.add(sum, ring.mul(products[i - 1][k], factors[i][power - k]));
      products[i][power] = sum;
    }
    return products[factors.length - 1][power];
  };
  multiplyOut(0);
  for (let power = 1; power < precision; power++) {
    for (const factor of factors) factor[power] = ring.zero;
    const error = ring.sub(target[power] ?? ring.zero, multiplyOut(power));
    for (const [i, factor] of factors.entries())
      factor[power] = ring.remainder(ring.mul(error, inverses[i]), factor[0]);
    multiplyOut(power);
  }
  return factors;
}

function transpose(ring: Ring, rows: Bivariate): Bivariate {
  const width = Math.max(...rows.map((row) => row.length));
  return Array.from({ length: width }, (_, column) => ring.trim(rows.map((row) => row[column] ?? 0)));
}
