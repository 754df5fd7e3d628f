import { EuclideanLeaps, EuclideanPair } from "./lehmer.ts";

/** Up to this, a gcd is taken in doubles, which also hold twice the number exactly. */
export const LARGEST_WORD = 2n ** 52n;
const LONG = 2n ** 96n;

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Never negative; 0 only for two zeros. */
export function integerGcd(first: bigint, second: bigint): bigint {
  const pair = new EuclideanPair(absolute(first), absolute(second));
  if (pair.previous > LONG && pair.current > LONG) {
    pair.divide();
    for (const leaps = new EuclideanLeaps(pair.previous); pair.current > LONG; ) {
      const leap = leaps.next(pair);
      if (leap) pair.leap(leap);
      else pair.divide();
    }
  }
  while (pair.current > LARGEST_WORD) pair.divide();
  if (pair.current === 0n) return pair.previous;
  let x = Number(pair.current);
  for (let y = Number(pair.previous % pair.current); y !== 0; ) {
    // The nearest multiple takes fewer steps, and % on doubles is several times slower than a division.
    const rest = Math.abs(x - y * Math.floor(x / y + 0.5));
    x = y;
    y = rest;
  }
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
