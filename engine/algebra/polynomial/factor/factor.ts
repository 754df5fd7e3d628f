import { absolute } from "../../arithmetic/integer.ts";
import { type PrimeField, randomPrimeField } from "../../arithmetic/prime-field.ts";
import { Random } from "../../arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../arithmetic/rational.ts";
import { ChineseRemainders } from "../../arithmetic/reconstruction.ts";
import { contentIn } from "../gcd.ts";
import { reduceModulo } from "../modular.ts";
import { normalize } from "../normalize.ts";
import { Polynomial } from "../polynomial.ts";
import { UnivariateRing } from "../univariate.ts";
import { completeFactorization, type Factor, type Factorization } from "./factorization.ts";
import { balanced } from "./prime-power.ts";
import { henselSparse } from "./sparse-hensel.ts";
import { squarefreePartsIn, variableOfLeastDegree } from "./squarefree.ts";
import { factorOverIntegers } from "./zassenhaus.ts";

/** Evaluation points are drawn from a range that starts this wide and doubles after each unlucky one. */
const FIRST_RANGE = 1024;
const LARGEST_RANGE = 2 ** 30;

const rationals = new UnivariateRing(QQ);

/**
 * The irreducible factors over Q, each with coprime integer coefficients. Random choices affect only the time taken:
 * the product is checked, and each factor has an irreducible image of the same degree.
 */
export function factor(polynomial: Polynomial): Factorization<Rational> {
  if (polynomial.isZero()) throw new RangeError("zero has no factorization");
  return completeFactorization(polynomial, factorAny(normalize(polynomial), new Random(1)));
}

function factorAny(polynomial: Polynomial, random: Random): Factor<Rational>[] {
  if (polynomial.isConstant()) return [];
  const main = variableOfLeastDegree(polynomial);
  const content = contentIn(polynomial, [main]);
  if (!content.isConstant()) {
    return [content, polynomial.quotient(content)].flatMap((part) => factorAny(normalize(part), random));
  }
  const lowest = polynomial.coefficientsIn(main).findIndex((coefficient) => !coefficient.isZero());
  if (lowest > 0) {
    const rest = polynomial.quotient(Polynomial.variable(QQ, main, lowest));
    return [{ factor: Polynomial.variable(QQ, main), multiplicity: lowest }, ...factorAny(rest, random)];
  }
  if (polynomial.degreeIn(main) === 1) return [{ factor: polynomial, multiplicity: 1 }];

  for (let range = FIRST_RANGE; ; range = Math.min(2 * range, LARGEST_RANGE)) {
    const others = polynomial.variables.filter((name) => name !== main);
    const point = new Map(others.map((name) => [name, rational(2 + random.below(range))]));
    const image = normalize(polynomial.specialize(point));
    if (image.degreeIn(main) < polynomial.degreeIn(main)) continue;
    if (isShownSquarefree(image, randomPrimeField(random))) {
      const factors = factorByImage(polynomial, main, point, image, random);
      if (factors) return factors.map((found) => ({ factor: found, multiplicity: 1 }));
      continue;
    }
    const parts = squarefreePartsIn(polynomial, main);
    if (parts.every(({ multiplicity }) => multiplicity === 1)) continue;
    return parts.flatMap((part) =>
      factorAny(part.factor, random).map((found) => ({ factor: found.factor, multiplicity: part.multiplicity })),
    );
  }
}

function isShownSquarefree(univariate: Polynomial, field: PrimeField): boolean {
  const ring = new UnivariateRing(field);
  const image = ring.fromPolynomial(reduceModulo(univariate, field));
  return image.length > univariate.totalDegree() && ring.gcd(image, ring.derivative(image)).length === 1;
}

/** Null if the image splits further than the polynomial does, or another choice was unlucky. */
function factorByImage(
  polynomial: Polynomial,
  main: string,
  point: ReadonlyMap<string, Rational>,
  image: Polynomial,
  random: Random,
): Polynomial[] | null {
  const integers = rationals.fromPolynomial(image).map(({ num }) => num);
  const images = factorOverIntegers(integers, random).map((found) =>
    normalize(rationals.toPolynomial(found.map(QQ.fromInteger), main)),
  );
  if (images.length === 1) return [polynomial];
  if (point.size === 0) return images;

  // Gelfond's bound on a factor that is scaled to the polynomial's leading coefficient.
  const norm = polynomial.coefficients.reduce((sum, { num }) => sum + absolute(num), 0n);
  const bound = norm << BigInt(polynomial.degrees.reduce((sum, degree) => sum + degree, 1));
  const remainders = images.map(() => new ChineseRemainders());
  const primes = new Set<number>();
  let shapes: readonly Polynomial<number>[] | undefined;
  while (remainders[0].modulus <= bound) {
    const field = randomPrimeField(random);
    const leading = field.fromRational(polynomial.leadingCoefficient());
    if (primes.has(field.prime) || leading === 0) continue;
    primes.add(field.prime);
    const origin = new Map([...point].map(([name, value]) => [name, field.fromRational(value)]));
    const starts = images.map((start) => reduceModulo(start, field));
    const modular = henselSparse(field, reduceModulo(polynomial, field), main, origin, starts, random);
    if (modular === null || shapes?.some((shape, k) => shape.termCount !== modular[k].termCount)) return null;
    shapes = modular;
    const candidates = modular.map((found, k) => {
      remainders[k].add(field, found.monic().scale(leading).coefficients);
      const coefficients = remainders[k].residues.map((value) => rational(balanced(value, remainders[k].modulus)));
      return normalize(new Polynomial(QQ, found.variables, { ...found.list, coefficients }));
    });
    if (isProductOf(polynomial, candidates, point)) return candidates;
  }
  return null;
}

/** The value at one point spares the multiplication while the coefficients are still wrong. */
function isProductOf(whole: Polynomial, parts: readonly Polynomial[], point: ReadonlyMap<string, Rational>): boolean {
  const product = (list: readonly Polynomial[]) => list.reduce((a, b) => a.mul(b));
  return (
    product(parts.map((part) => part.specialize(point))).equals(whole.specialize(point)) && product(parts).equals(whole)
  );
}
