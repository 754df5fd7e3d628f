// Cancels many fractions whose denominators divide one number. A long gcd for each would take longer than finding them.

import { integerGcd, LARGEST_WORD } from "./integer.ts";
import { SMALL_PRIMES } from "./prime-field.ts";
import type { Rational } from "./rational.ts";

const PRIMORIAL = SMALL_PRIMES.reduce((product, prime) => product * BigInt(prime), 1n);
/** Each word takes a pass over every numerator, so very long numbers are better left to Lehmer's gcd. */
const MOST_WORDS = 16;
const BRANCHES = 8;

/** `value` is the product of `rest` and the words. These hold its small primes, and each is about as long as a double. */
function splitOffWords(value: bigint): { words: bigint[]; rest: bigint } {
  const words: bigint[] = [];
  let rest = value;
  let primes = integerGcd(rest, PRIMORIAL);
  while (primes > 1n && words.length < MOST_WORDS) {
    let word = 1n;
    do {
      word *= primes;
      rest /= primes;
      primes = integerGcd(rest, primes);
    } while (primes > 1n && word * primes <= LARGEST_WORD);
    words.push(word);
  }
  return { words, rest };
}

/** Cancels at most `factor`. */
function cancel(value: Rational, factor: bigint): Rational {
  const candidate = integerGcd(value.num, factor);
  if (candidate === 1n) return value;
  const divisor = integerGcd(value.den, candidate);
  return { num: value.num / divisor, den: value.den / divisor };
}

/**
 * `multiple` is a multiple of all that can cancel. Its gcd with a product of numerators is one too, for those
 * fractions, and shrinks as they are split: so most gcds are taken of short numbers.
 */
function cancelByProducts(values: readonly Rational[], multiple: bigint): readonly Rational[] {
  if (multiple === 1n) return values;
  if (values.length === 1 || multiple <= LARGEST_WORD) return values.map((value) => cancel(value, multiple));
  const product = values.reduce((partial, { num }) => (partial * (num % multiple)) % multiple, 1n);
  const shared = integerGcd(multiple, product);
  const size = Math.ceil(values.length / BRANCHES);
  const parts = Array.from({ length: Math.ceil(values.length / size) }, (_, part) =>
    values.slice(part * size, (part + 1) * size),
  );
  return parts.flatMap((part) => cancelByProducts(part, shared));
}

/** Each denominator is positive and divides `multiple`. Small primes cancel so often that products would not help. */
export function inLowestTerms(values: readonly Rational[], multiple: bigint): readonly Rational[] {
  const { words, rest } = splitOffWords(multiple);
  return [...words, rest].reduce(cancelByProducts, values);
}
