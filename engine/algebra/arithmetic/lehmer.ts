/** Quotients of integers below 2^52 round down correctly in doubles. */
const BITS = 51;
/** Leading bits below this have left room for more. */
const NEARLY_FULL = 2 ** (BITS - 2);

/** Takes a pair of remainders, or of their cofactors, several steps on. */
type Leap = (first: bigint, second: bigint) => [bigint, bigint];

/** Steps of one run of Euclid's algorithm, found some fifteen at a time from the leading bits alone (Lehmer 1938). */
export class EuclideanLeaps {
  private shift: number;
  private readonly maxQuotient: number;

  /** `start` is the larger number. No leap passes a quotient above `maxQuotient`. */
  constructor(start: bigint, maxQuotient = Number.POSITIVE_INFINITY) {
    this.shift = Math.max(0, 4 * start.toString(16).length - BITS);
    this.maxQuotient = maxQuotient;
  }

  /** For the current remainders, the larger first. Null if the next step takes a division. */
  next(larger: bigint, smaller: bigint): Leap | null {
    let x = Number(larger >> BigInt(this.shift));
    while (this.shift > 0 && x < NEARLY_FULL) {
      this.shift = Math.max(0, this.shift - BITS + Math.ceil(Math.log2(x + 1)));
      x = Number(larger >> BigInt(this.shift));
    }
    let y = Number(smaller >> BigInt(this.shift));
    let [a, b, c, d] = [1, 0, 0, 1];
    while (y + c !== 0 && y + d !== 0) {
      const quotient = Math.floor((x + a) / (y + c));
      if (quotient !== Math.floor((x + b) / (y + d)) || quotient > this.maxQuotient) break;
      [a, b, c, d] = [c, d, a - quotient * c, b - quotient * d];
      [x, y] = [y, x - quotient * y];
    }
    if (b === 0) return null;
    const [p, q, r, s] = [BigInt(a), BigInt(b), BigInt(c), BigInt(d)];
    return (first, second) => [p * first + q * second, r * first + s * second];
  }
}
