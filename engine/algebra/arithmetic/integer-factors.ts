import { WorkLimitExceeded } from "../../errors.ts";
import { absolute, integerGcd, integerSquareRoot } from "./integer.ts";

const TRIAL_BOUND = 2000n;
/** Pollard's method finds a factor of about the square of this in as many steps. */
const RHO_STEPS = 2 ** 21;
const RHO_BATCH = 64;
const WITNESSES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n, 41n];

export function powerModulo(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  let square = ((base % modulus) + modulus) % modulus;
  for (let rest = exponent; rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = (result * square) % modulus;
    square = (square * square) % modulus;
  }
  return result;
}

/** Miller-Rabin; these witnesses decide every number below 3 * 10^24 (Sorenson and Webster). */
export function isProbablePrime(candidate: bigint): boolean {
  if (candidate < 2n || WITNESSES.some((witness) => candidate % witness === 0n)) return WITNESSES.includes(candidate);
  const { exponent, rest } = removeFactor(candidate - 1n, 2n);
  return WITNESSES.every((witness) => {
    let power = powerModulo(witness, rest, candidate);
    if (power === 1n) return true;
    for (let k = 1; k < exponent && power !== candidate - 1n; k++) power = (power * power) % candidate;
    return power === candidate - 1n;
  });
}

/** For a value other than zero. */
export function removeFactor(value: bigint, divisor: bigint): { exponent: number; rest: bigint } {
  let exponent = 0;
  let rest = value;
  for (; rest % divisor === 0n; rest /= divisor) exponent++;
  return { exponent, rest };
}

/** The exponents of the small primes, and of what is left of the absolute value, prime or not. */
export function smallFactors(value: bigint): Map<bigint, number> {
  const factors = new Map<bigint, number>();
  let left = absolute(value);
  for (let divisor = 2n; divisor < TRIAL_BOUND && divisor * divisor <= left; divisor++) {
    const { exponent, rest } = removeFactor(left, divisor);
    if (exponent > 0) factors.set(divisor, exponent);
    left = rest;
  }
  if (left === 1n) return factors;
  const root = integerSquareRoot(left);
  return root * root === left ? factors.set(root, 2) : factors.set(left, 1);
}

/** The exponent of each prime. Throws WorkLimitExceeded if two of them are large. */
export function primeFactors(value: bigint): Map<bigint, number> {
  const primes = new Map<bigint, number>();
  const pending = [...smallFactors(value)];
  for (const [part, exponent] of pending) {
    if (isProbablePrime(part)) {
      primes.set(part, (primes.get(part) ?? 0) + exponent);
    } else {
      const divisor = properDivisor(part);
      pending.push([divisor, exponent], [part / divisor, exponent]);
    }
  }
  return primes;
}

function properDivisor(composite: bigint): bigint {
  // A batch that catches every prime at once is repeated one step at a time, with another polynomial.
  for (let increment = 1n, batch = RHO_BATCH; ; increment++, batch = 1) {
    const next = (value: bigint) => (value * value + increment) % composite;
    let [slow, fast, divisor] = [2n, 2n, 1n];
    for (let steps = 0; divisor === 1n; steps += batch) {
      if (steps > RHO_STEPS) throw new WorkLimitExceeded(`factoring an integer of ${`${composite}`.length} digits`);
      let product = 1n;
      for (let k = 0; k < batch; k++) {
        [slow, fast] = [next(slow), next(next(fast))];
        product = (product * (slow - fast)) % composite;
      }
      divisor = integerGcd(product, composite);
    }
    if (divisor !== composite) return divisor;
  }
}
