// Real roots in integer arithmetic: Descartes' rule isolates them (Collins and Akritas 1976), and quadratic interval
// refinement narrows them (Abbott 2006).
import { absolute } from "../../algebra/arithmetic/integer.ts";
import { isPrime } from "../../algebra/arithmetic/prime-field.ts";
import type { Rational } from "../../algebra/arithmetic/rational.ts";

/** Coefficients from the constant term up. */
export type IntegerPolynomial = readonly bigint[];

/** From `start` to `start + 1`, in units of 2^-bits. */
interface Interval {
  readonly start: bigint;
  readonly bits: bigint;
}

/** A function whose value at each root is wanted. */
export interface Quotient {
  readonly numerator: IntegerPolynomial;
  /** The gcd of the numerator and the polynomial: it tells a zero value from a small one. */
  readonly shared: IntegerPolynomial;
}

const RELATIVE_BITS = 72n;

/**
 * At each real root of a squarefree polynomial, the quotients over one denominator that has no root in common with it.
 * Each value has the right sign and a relative error below 2^-70. It is not in lowest terms.
 */
export function valuesAtRealRoots(
  polynomial: IntegerPolynomial,
  quotients: readonly Quotient[],
  denominator: IntegerPolynomial,
): Rational[][] {
  const prepare = normalizer(polynomial);
  const [f, below] = [polynomial, denominator].map(prepare);
  const aboves = quotients.map(({ numerator, shared }) => [numerator, shared].map(prepare));
  return isolate(f).map((isolating) => {
    const narrow = refiner(f, isolating);
    const nonzero = aboves.map(([above, shared]) => (changesSign(shared, isolating) ? null : above));
    let interval = isolating;
    for (const part of [below, ...nonzero]) while (part && !isSteady(part, interval)) interval = narrow();
    const bottom = valueAt(below, interval);
    return nonzero.map((above) => ({
      num: above ? valueAt(above, interval) * (bottom < 0n ? -1n : 1n) : 0n,
      den: absolute(bottom),
    }));
  });
}

/**
 * The substitution x = 2^b*(2*s - 1) + 1/p, applied to polynomials padded to one degree, so that quotients are kept.
 * All roots then lie between 0 and 1, and as p does not divide the leading coefficient, no bisection can hit one.
 */
function normalizer(f: IntegerPolynomial): (polynomial: IntegerPolynomial) => bigint[] {
  const degree = f.length - 1;
  let prime = 3;
  while (!isPrime(prime) || f[degree] % BigInt(prime) === 0n) prime += 2;
  const p = BigInt(prime);
  // Fujiwara's bound, with room for the shift.
  const ratios = f.slice(0, -1).map((c, k) => (bitLength(c) - bitLength(f[degree]) + 1) / (degree - k));
  const radius = 1n << BigInt(Math.ceil(Math.max(0, ...ratios)) + 2);
  return (polynomial) => {
    const scaled = f.map((_, k) => (polynomial[k] ?? 0n) * p ** BigInt(degree - k));
    return shift(scaled, 1n - p * radius).map((c, k) => c * (2n * p * radius) ** BigInt(k));
  };
}

function bitLength(value: bigint): number {
  return value === 0n ? -Infinity : absolute(value).toString(2).length;
}

/** f(x + by). */
function shift(f: IntegerPolynomial, by = 1n): bigint[] {
  const shifted = [...f];
  for (let low = 0; low < f.length - 1; low++) {
    for (let k = f.length - 2; k >= low; k--) shifted[k] += by === 1n ? shifted[k + 1] : by * shifted[k + 1];
  }
  return shifted;
}

/** In increasing order, for a polynomial whose real roots lie between 0 and 1. */
function isolate(f: IntegerPolynomial): Interval[] {
  const found: Interval[] = [];
  const pending = [{ local: f, start: 0n, bits: 0n }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { local, start, bits } = next;
    const signs = shift(local.toReversed()).flatMap((c) => (c === 0n ? [] : [c > 0n]));
    const changes = signs.filter((sign, k) => k > 0 && sign !== signs[k - 1]).length;
    if (changes === 1) found.push({ start, bits });
    if (changes <= 1) continue;
    const left = local.map((c, k) => c << BigInt(local.length - 1 - k));
    pending.push(
      { local: shift(left), start: 2n * start + 1n, bits: bits + 1n },
      { local: left, start: 2n * start, bits: bits + 1n },
    );
  }
  return found;
}

/** The value at the interval's start, times 2^bits. Each step rounds down, so it is too small by less than f.length. */
function valueAt(f: IntegerPolynomial, { start, bits }: Interval): bigint {
  return f.reduceRight((value, c) => ((value * start) >> bits) + (c << bits), 0n);
}

/** f is not zero at the interval's start, so enough bits settle its sign. */
function isNegativeAt(f: IntegerPolynomial, { start, bits }: Interval): boolean {
  for (let extra = 0n; ; extra = 2n * extra + 64n) {
    const value = valueAt(f, { start: start << extra, bits: bits + extra });
    if (value > 0n || value < -BigInt(f.length)) return value < 0n;
  }
}

function changesSign(f: IntegerPolynomial, { start, bits }: Interval): boolean {
  return isNegativeAt(f, { start, bits }) !== isNegativeAt(f, { start: start + 1n, bits });
}

/** Whether valueAt holds for the whole interval. The sum of |k*c_k| bounds the derivative between 0 and 1. */
function isSteady(f: IntegerPolynomial, interval: Interval): boolean {
  const error = f.reduce((total, c, k) => total + absolute(c) * BigInt(k), BigInt(f.length));
  return error << RELATIVE_BITS < absolute(valueAt(f, interval));
}

/** Each call narrows the interval. While the secant points to the right part, the number of parts is squared. */
function refiner(f: IntegerPolynomial, isolating: Interval): () => Interval {
  let interval = isolating;
  let step = 2n;
  return () => {
    const { start, bits } = interval;
    const [left, right] = [start, start + 1n].map((end) => absolute(valueAt(f, { start: end, bits })));
    const guess = { start: (start << step) + (left << step) / (left + right + 1n), bits: bits + step };
    if (changesSign(f, guess)) {
      [interval, step] = [guess, 2n * step];
    } else {
      const half = { start: 2n * start, bits: bits + 1n };
      interval = changesSign(f, half) ? half : { ...half, start: half.start + 1n };
      step = step > 2n ? step / 2n : 2n;
    }
    return interval;
  };
}
