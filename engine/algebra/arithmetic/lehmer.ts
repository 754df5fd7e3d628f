/** Quotients of integers below 2^52 round down correctly in doubles. */
const BITS = 51;
/** Leading bits below this have left room for more. */
const NEARLY_FULL = 2 ** (BITS - 2);
/** From this many bits on, a leap is itself found by leaps, on a leading part of the numbers. */
const LONG_BITS = 8192;
/** That part is the length of the numbers divided by this. */
const PARTS = 6;

/** The matrix, row by row, that takes a pair several steps on. */
type Leap = Readonly<Record<"a" | "b" | "c" | "d", bigint>>;

/**
 * Steps of one run of Euclid's algorithm, found many at a time from the leading bits alone (Lehmer 1938). The leaps of
 * long numbers are long too, so that fast multiplication makes the run take less than quadratic time.
 */
export class EuclideanLeaps {
  private shift: number;
  private readonly maxQuotient: number;

  /** `start` is the larger number. No leap passes a quotient above `maxQuotient`. */
  constructor(start: bigint, maxQuotient = Number.POSITIVE_INFINITY) {
    this.shift = Math.max(0, 4 * start.toString(16).length - BITS);
    this.maxQuotient = maxQuotient;
  }

  /** For the current remainders. Null if the next step takes a division. */
  next(remainders: EuclideanPair): Leap | null {
    const short = this.shortLeap(remainders);
    return short && this.shift > LONG_BITS ? this.longLeap(remainders, short) : short;
  }

  /** Goes on from `first`, for as long as the dropped bits cannot have changed a quotient (Jebelean 1993). */
  private longLeap({ previous, current }: EuclideanPair, first: Leap): Leap {
    const dropped = BigInt(this.shift - Math.floor(this.shift / PARTS));
    const leading = new EuclideanPair(previous >> dropped, current >> dropped);
    const left = new EuclideanPair(1n, 0n);
    const right = new EuclideanPair(0n, 1n);
    const leaps = new EuclideanLeaps(leading.previous, this.maxQuotient);
    let sure = first;
    for (let leap: Leap | null = first; leap; leap = leaps.next(leading) ?? this.division(leading)) {
      leading.leap(leap);
      left.leap(leap);
      right.leap(leap);
      // The dropped bits move a remainder by less than its cofactor. Two cofactors in a row differ in sign.
      const doubt = right.current < 0n ? right.previous - right.current : right.current - right.previous;
      if (leading.current <= doubt || leading.previous - leading.current <= doubt) break;
      sure = { a: left.previous, b: right.previous, c: left.current, d: right.current };
    }
    return sure;
  }

  private division({ previous, current }: EuclideanPair): Leap | null {
    const quotient = previous / current;
    return quotient > this.maxQuotient ? null : { a: 0n, b: 1n, c: 1n, d: -quotient };
  }

  /** Some fifteen steps, from as many bits as a double holds. */
  private shortLeap({ previous: larger, current: smaller }: EuclideanPair): Leap | null {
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
