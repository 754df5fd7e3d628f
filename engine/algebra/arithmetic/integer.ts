import { EuclideanLeaps } from "./lehmer.ts";

const LARGEST_EXACT_DOUBLE = BigInt(Number.MAX_SAFE_INTEGER);
const LONG = 2n ** 96n;

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Never negative; 0 only for two zeros. */
export function integerGcd(first: bigint, second: bigint): bigint {
  let a = absolute(first);
  let b = absolute(second);
  if (a > LONG && b > LONG) {
    [a, b] = [b, a % b];
    for (const leaps = new EuclideanLeaps(a); b > LONG; ) {
      const leap = leaps.next(a, b);
      [a, b] = leap ? leap(a, b) : [b, a % b];
    }
  }
  while (b > LARGEST_EXACT_DOUBLE) [a, b] = [b, a % b];
  if (b === 0n) return a;
  let x = Number(b);
  let y = Number(a % b);
  while (y !== 0) [x, y] = [y, x % y];
  return BigInt(x);
}

export function integerLcm(a: bigint, b: bigint): bigint {
  return a === 0n || b === 0n ? 0n : absolute((a / integerGcd(a, b)) * b);
}

/** The floor of the square root. */
export function integerSquareRoot(value: bigint): bigint {
  if (value < 0n) throw new RangeError("square root of a negative integer");
  if (value < 2n) return value;
  let root = 1n << BigInt(2 * value.toString(16).length);
  for (;;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}
