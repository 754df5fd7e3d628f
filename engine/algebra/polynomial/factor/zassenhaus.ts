import { absolute, integerGcd } from "../../arithmetic/integer.ts";
import { isPrime, PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import { UnivariateRing } from "../univariate.ts";
import { type DegreePart, splitByDegree, splitEqualDegree } from "./modular.ts";
import { balanced, henselFactor, type IntegerPolynomial, multiplyModulo } from "./prime-power.ts";

const PRIMES_COMPARED = 5;
const FIRST_PRIME = 101;

interface ModularSurvey {
  readonly field: PrimeField;
  readonly parts: readonly DegreePart[];
  /** Bit d is set if every prime allows a factor of degree d. */
  readonly possibleDegrees: bigint;
}

/** The irreducible factors of a primitive squarefree polynomial over the integers. */
export function factorOverIntegers(polynomial: IntegerPolynomial, random: Random): IntegerPolynomial[] {
  if (polynomial.length <= 2) return [polynomial];
  if (polynomial[0] === 0n) return [[0n, 1n], ...factorOverIntegers(polynomial.slice(1), random)];
  const survey = surveyPrimes(polynomial);
  if (survey === null) return [polynomial];
  const { field, parts, possibleDegrees } = survey;
  // Mignotte: lc(f)/lc(g) * g has coefficients of at most 2^deg(f) times the norm of f.
  const bound = polynomial.reduce((sum, value) => sum + absolute(value), 0n) << BigInt(polynomial.length);
  let modulus = BigInt(field.prime);
  while (modulus <= bound) modulus *= modulus;
  const refined = parts
    .flatMap((part) => splitEqualDegree(field, part, random))
    .map((image) => henselFactor(field, polynomial, image, modulus));
  return recombine(polynomial, refined, modulus, bound, possibleDegrees);
}

/** The prime with the fewest factors, or null if the degrees alone show the polynomial to be irreducible. */
function surveyPrimes(polynomial: IntegerPolynomial): ModularSurvey | null {
  const trivialDegrees = 1n | (1n << BigInt(polynomial.length - 1));
  const trials: { field: PrimeField; parts: DegreePart[]; count: number }[] = [];
  let possibleDegrees = -1n;
  for (let prime = FIRST_PRIME; trials.length < PRIMES_COMPARED; prime += 2) {
    if (!isPrime(prime)) continue;
    const field = new PrimeField(prime);
    const ring = new UnivariateRing(field);
    const image = ring.trim(polynomial.map((value) => field.fromInteger(value)));
    if (image.length < polynomial.length || ring.gcd(image, ring.derivative(image)).length > 1) continue;
    const parts = splitByDegree(field, ring.monic(image));
    const degrees = parts.flatMap(({ degree, product }) => new Array((product.length - 1) / degree).fill(degree));
    possibleDegrees &= degrees.reduce((sums: bigint, degree) => sums | (sums << BigInt(degree)), 1n);
    if (possibleDegrees === trivialDegrees) return null;
    trials.push({ field, parts, count: degrees.length });
  }
  const { field, parts } = trials.reduce((best, trial) => (trial.count < best.count ? trial : best));
  return { field, parts, possibleDegrees };
}

/** Tries products of the refined factors, fewest first. Their second and last coefficients rule out almost all. */
function recombine(
  polynomial: IntegerPolynomial,
  refined: readonly IntegerPolynomial[],
  modulus: bigint,
  bound: bigint,
  possibleDegrees: bigint,
): IntegerPolynomial[] {
  const found: IntegerPolynomial[] = [];
  let rest = polynomial;
  let unused = refined;

  const tryProduct = (chosen: readonly IntegerPolynomial[]): boolean => {
    const degree = chosen.reduce((sum, factor) => sum + factor.length - 1, 0);
    if (((possibleDegrees >> BigInt(degree)) & 1n) === 0n) return false;
    const leading = rest[rest.length - 1];
    const second = balanced(leading * chosen.reduce((sum, factor) => sum + factor[factor.length - 2], 0n), modulus);
    if (absolute(second) > (bound >> BigInt(polynomial.length)) * BigInt(degree)) return false;
    const last = chosen.reduce((product, factor) => balanced(product * factor[0], modulus), leading);
    if (last === 0n || (leading * rest[0]) % last !== 0n) return false;
    const product = chosen.reduce((a, b) => multiplyModulo(a, b, modulus), [leading]);
    const content = product.reduce(integerGcd);
    const candidate = product.map((value) => value / content);
    const quotient = divideExactly(rest, candidate);
    if (quotient === null) return false;
    found.push(candidate);
    rest = quotient;
    unused = unused.filter((factor) => !chosen.includes(factor));
    return true;
  };
  const search = (chosen: readonly IntegerPolynomial[], from: number, size: number): boolean => {
    if (chosen.length === size) return tryProduct(chosen);
    for (let next = from; next + size - chosen.length <= unused.length; next++) {
      if (search([...chosen, unused[next]], next + 1, size)) return true;
    }
    return false;
  };

  for (let size = 1; 2 * size <= unused.length; ) {
    if (!search([], 0, size)) size++;
  }
  return [...found, rest];
}

function divideExactly(a: IntegerPolynomial, b: IntegerPolynomial): IntegerPolynomial | null {
  const degree = b.length - 1;
  const rest = [...a];
  for (let top = a.length - 1; top >= degree; top--) {
    if (rest[top] % b[degree] !== 0n) return null;
    rest[top] /= b[degree];
    for (let j = 0; j < degree; j++) rest[top - degree + j] -= rest[top] * b[j];
  }
  return rest.slice(0, degree).every((value) => value === 0n) ? rest.slice(degree) : null;
}
