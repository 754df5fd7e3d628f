// The coefficients of a gcd whose terms are known, by field operations alone. So a tape can record it.
import type { Field } from "../arithmetic/field.ts";
import { solve } from "../arithmetic/linear-algebra.ts";
import type { Random } from "../arithmetic/random.ts";
import type { Polynomial } from "./polynomial.ts";
import { type Univariate, UnivariateRing } from "./univariate.ts";
import { type Weights, weightsOfTerms } from "./weights.ts";

/** Small weights keep the degrees in t low. Large ones tell more terms apart, and so need fewer curves. */
const WEIGHT_BOUNDS = [1, 2, 3, 5, 8];
const TRIES_FOR_EACH_BOUND = 4;
const SCALE_BOUND = 2 ** 30;

interface Grading {
  readonly weights: Weights;
  /** The gcd's terms by their weight, from the lightest on. The last group is a single term. */
  readonly groups: readonly number[][];
  readonly curves: number;
  /** About how many multiplications it takes. */
  readonly cost: number;
}

/**
 * The gcd of a and b, which has the terms of `form` and all of their variables, up to a constant factor. Null if that
 * takes more than `maxCost` multiplications, or after an unlucky choice.
 *
 * On curve j each variable is c^j * t^weight, with its own c and weight. There the gcd is that of two polynomials in t.
 * Its heaviest term fixes the scale, and the terms of one weight are told apart by their values on several curves.
 */
export function gcdWithTerms<T>(
  a: Polynomial<T>,
  b: Polynomial<T>,
  form: Polynomial<unknown>,
  random: Random,
  maxCost: number,
): Polynomial<T> | null {
  const grading = cheapestGrading([a, b], form, random);
  if (!grading || grading.cost > maxCost) return null;
  const { weights, groups, curves } = grading;
  const { field } = a;
  const scales = new Map(form.variables.map((name) => [name, field.fromInteger(1 + random.below(SCALE_BOUND))]));
  const ring = new UnivariateRing(field);
  const [left, right] = [a, b].map((part) => imagesOnCurves(part, weights, scales, curves));
  const images = left.map((image, curve) => ring.gcd(image, right[curve]));
  if (images.some((image) => image.length !== groups.length)) return null;

  const monomials = monomialValues(field, form, scales);
  const heaviest = monomials[groups[groups.length - 1][0]];
  const coefficients = new Array<T>(form.termCount);
  for (const [weight, terms] of groups.entries()) {
    if (terms.length === 0) continue;
    const nodes = terms.map((term) => field.div(monomials[term], heaviest));
    const powers = terms.map((_, curve) => nodes.map((node) => field.pow(node, curve + 1)));
    const sums = terms.map((_, curve) => images[curve][weight]);
    const solution = solve(field, powers, sums);
    if (!solution) return null;
    for (const [index, term] of terms.entries()) coefficients[term] = solution[index];
  }
  return form.withCoefficients(field, coefficients);
}

function monomialValues<T>(field: Field<T>, form: Polynomial<unknown>, point: ReadonlyMap<string, T>): T[] {
  return form.mapCoefficients(field, () => field.one).termValues(point);
}

/** Without their powers of t, which the curve brings in and the gcd need not have. */
function imagesOnCurves<T>(
  polynomial: Polynomial<T>,
  weights: Weights,
  scales: ReadonlyMap<string, T>,
  curves: number,
): Univariate<T>[] {
  const { field } = polynomial;
  const { powers, degree } = powersOfT(polynomial, weights);
  const monomials = monomialValues(field, polynomial, scales);
  let values = polynomial.coefficients;
  return Array.from({ length: curves }, () => {
    values = values.map((value, term) => field.mul(value, monomials[term]));
    const image = new Array<T>(degree + 1).fill(field.zero);
    for (const [term, value] of values.entries()) image[powers[term]] = field.add(image[powers[term]], value);
    return new UnivariateRing(field).trim(image);
  });
}

/** The weight of each term above that of the lightest. */
function powersOfT(polynomial: Polynomial<unknown>, weights: Weights): { powers: Int32Array; degree: number } {
  const totals = weightsOfTerms(polynomial, weights);
  const sorted = totals.toSorted();
  return { powers: totals.map((total) => total - sorted[0]), degree: sorted[sorted.length - 1] - sorted[0] };
}

function cheapestGrading(
  multiples: readonly Polynomial<unknown>[],
  form: Polynomial<unknown>,
  random: Random,
): Grading | undefined {
  const gradings = WEIGHT_BOUNDS.flatMap((bound) =>
    Array.from({ length: TRIES_FOR_EACH_BOUND }, () => {
      const weights = new Map(form.variables.map((name) => [name, random.below(2 * bound + 1) - bound]));
      const { powers, degree } = powersOfT(form, weights);
      const groups = Array.from({ length: degree + 1 }, (): number[] => []);
      for (const [term, power] of powers.entries()) groups[power].push(term);
      const curves = Math.max(...groups.map((terms) => terms.length));
      const [left, right] = multiples.map((multiple) => powersOfT(multiple, weights).degree + 1);
      const terms = multiples[0].termCount + multiples[1].termCount;
      const cost = curves * (terms + left * right - degree ** 2 + form.termCount * curves);
      return { weights, groups, curves, cost };
    }),
  );
  return gradings.filter(({ groups }) => groups[groups.length - 1].length === 1).sort((x, y) => x.cost - y.cost)[0];
}
