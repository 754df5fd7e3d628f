// Conics a*X^2 + b*Y^2 + c*Z^2 = 0 over Q, with integer coefficients.
import { absolute, integerSquareRoot } from "../../../algebra/arithmetic/integer.ts";
import { powerModulo, primeFactors, removeFactor } from "../../../algebra/arithmetic/integer-factors.ts";

/** A prime, or the real numbers. */
export type Completion = bigint | "real";

/** Small points give short models, and the descent does not look for them. */
const SEARCHED_HEIGHT = 30n;

/** By the Hilbert symbol (-ac, -bc). */
export function hasLocalPoint([a, b, c]: readonly bigint[], completion: Completion): boolean {
  if (completion === "real") return a * c < 0n || b * c < 0n;
  const { exponent: alpha, rest: u } = removeFactor(-a * c, completion);
  const { exponent: beta, rest: v } = removeFactor(-b * c, completion);
  const signs =
    completion === 2n
      ? [(u & v & 2n) !== 0n, alpha & 1 && (v * v) % 16n === 9n, beta & 1 && (u * u) % 16n === 9n]
      : [
          alpha & beta & 1 && completion % 4n === 3n,
          alpha & 1 && !isSquareModulo(v, completion),
          beta & 1 && !isSquareModulo(u, completion),
        ];
  return signs.filter(Boolean).length % 2 === 0;
}

/** Where the conic has no point. If there is no such place it has a rational one (Hasse and Minkowski). */
export function completionWithoutPoint(conic: readonly bigint[]): Completion | null {
  const completions: Completion[] = ["real", ...conic.flatMap((value) => [...primeFactors(value).keys()])];
  // The places without a point are even in number, so 2 is never the only one.
  return completions.find((completion) => !hasLocalPoint(conic, completion)) ?? null;
}

export function findIntegerPoint(conic: readonly bigint[]): bigint[] | null {
  if (completionWithoutPoint(conic) !== null) return null;
  const [a, b, c] = conic;
  for (let height = 1n; height <= SEARCHED_HEIGHT; height++) {
    for (let x = 0n; x <= height; x++) {
      const square = -c * (a * x * x + b * (height - x) ** 2n);
      const root = integerSquareRoot(absolute(square));
      if (root * root === square) return [c * x, c * (height - x), root];
    }
  }
  const [w, x, y] = descend(-a * c, -b * c);
  return [c * x, c * y, w];
}

/** Lagrange's descent on w^2 = a*x^2 + b*y^2, which must have a solution. */
function descend(a: bigint, b: bigint): bigint[] {
  if (a === 1n) return [1n, 1n, 0n];
  if (b === 1n) return [1n, 0n, 1n];
  const [aRoot, bRoot] = [a, b].map((value) =>
    [...primeFactors(value)].reduce((root, [prime, exponent]) => root * prime ** BigInt(exponent >> 1), 1n),
  );
  if (aRoot * bRoot > 1n) {
    const [w, x, y] = descend(a / aRoot ** 2n, b / bRoot ** 2n);
    return [w * aRoot * bRoot, x * bRoot, y * aRoot];
  }
  if (absolute(a) > absolute(b)) {
    const [w, y, x] = descend(b, a);
    return [w, x, y];
  }
  // t^2 - a = b*smaller, and norms from Q(sqrt(a)) multiply.
  const t = rootModulo(a, absolute(b));
  const smaller = (t * t - a) / b;
  const [w, x, y] = descend(a, smaller);
  return [t * w + a * x, w + t * x, smaller * y];
}

function isSquareModulo(value: bigint, prime: bigint): boolean {
  return powerModulo(value, prime >> 1n, prime) <= 1n;
}

/** Modulo a squarefree number, and at most half of it. */
function rootModulo(square: bigint, modulus: bigint): bigint {
  let root = 0n;
  for (const prime of primeFactors(modulus).keys()) {
    const cofactor = modulus / prime;
    root += rootModuloPrime(square, prime) * cofactor * powerModulo(cofactor, prime - 2n, prime);
  }
  root %= modulus;
  return 2n * root > modulus ? modulus - root : root;
}

/** Tonelli and Shanks. */
function rootModuloPrime(square: bigint, prime: bigint): bigint {
  if (square % prime === 0n) return 0n;
  if (prime === 2n) return 1n;
  const { exponent, rest: odd } = removeFactor(prime - 1n, 2n);
  let nonSquare = 2n;
  while (isSquareModulo(nonSquare, prime)) nonSquare++;
  let unity = powerModulo(nonSquare, odd, prime);
  let root = powerModulo(square, (odd + 1n) / 2n, prime);
  let error = powerModulo(square, odd, prime);
  for (let order = exponent - 1; order > 0; order--) {
    const isOff = powerModulo(error, 1n << BigInt(order - 1), prime) !== 1n;
    if (isOff) root = (root * unity) % prime;
    unity = (unity * unity) % prime;
    if (isOff) error = (error * unity) % prime;
  }
  return root;
}
