/** Quotients of integers below 2^52 round down correctly in doubles. */
const BITS = 51;
/** Leading bits below this have left room for more. */
const NEARLY_FULL = 2 ** (BITS - 2);

/** The matrix, row by row, that takes a pair several steps on. */
type Leap = Readonly<Record<"a" | "b" | "c" | "d", bigint>>;

/** Steps of one run of Euclid's algorithm, found some fifteen at a time from the leading bits alone (Lehmer 1938). */
export class EuclideanLeaps {
  private shift: number;
  private readonly maxQuotient: number;

  /** `start` is the larger number. No leap passes a quotient above `maxQuotient`. */
  constructor(start: bigint, maxQuotient = Number.POSITIVE_INFINITY) {
    this.shift = Math.max(0, 4 * start.toString(16).length - BITS);
    this.maxQuotient = maxQuotient;
  }

  /** For the current remainders. Null if the next step takes a division. */
  next({ previous: larger, current: smaller }: EuclideanPair): Leap | null {
    let x = Number(larger >> BigInt(this.shift));
    while (this.shift > 0 && x < NEARLY_FULL) {
      this.shift = Math.max(0, this.shift - BITS + Math.ceil(Math.log2(x + 1)));
      x = Number(larger >> BigInt(this.shift));
    }
    let y = Number(smaller >> BigInt(this.shift));
    // Each thread compiles this anew, which takes several times as long if it assigns through arrays.
    let a = 1;
    let b = 0;
    let c = 0;
    let d = 1;
    while (y + c !== 0 && y + d !== 0) {
      const quotient = Math.floor((x + a) / (y + c));
      if (quotient !== Math.floor((x + b) / (y + d)) || quotient > this.maxQuotient) break;
      const nextC = a - quotient * c;
      const nextD = b - quotient * d;
      const nextY = x - quotient * y;
      a = c;
      b = d;
      x = y;
      c = nextC;
      d = nextD;
      y = nextY;
    }
    return b === 0 ? null : { a: BigInt(a), b: BigInt(b), c: BigInt(c), d: BigInt(d) };
  }
}

/** Two successive remainders of Euclid's algorithm, or their cofactors. */
export class EuclideanPair {
  constructor(
    public previous: bigint,
    public current: bigint,
  ) {}

  step(quotient: bigint): void {
    const next = this.previous - quotient * this.current;
    this.previous = this.current;
    this.current = next;
  }

  /** A step for remainders whose quotient is not needed. */
  divide(): void {
    const next = this.previous % this.current;
    this.previous = this.current;
    this.current = next;
  }

  leap({ a, b, c, d }: Leap): void {
    const { previous, current } = this;
    this.previous = a * previous + b * current;
    this.current = c * previous + d * current;
  }
}
