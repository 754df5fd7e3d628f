// Where the kernels of a team leave reduced batches for each other (assembly/series.ts). It is a cache in shared memory:
// it may lose a batch, but never gives a wrong one. Nobody waits, so a teammate may be late, paused or stopped.

export const TEAM_SIZE = 2;
/** Each seat remembers where so many of its batches start. */
const ENTRIES = 4096;

// The 64-bit counters: how many batches are claimed, and then for each seat how many words it has written and its entries.
const CLAIMED = 0;
const COUNTERS = 1 + TEAM_SIZE * (1 + ENTRIES);
const writtenBy = (seat: number) => 1 + seat * (1 + ENTRIES);
const entryOf = (seat: number, batch: number) => writtenBy(seat) + 1 + (batch % ENTRIES);

/** A record is a batch's number, its length, and its words. */
const RECORD_HEADER = 2;

/** A place in a team. All its members run the same computation, and each has its own `index`. */
export interface Seat {
  /** At first all zero. It fills its buffer, and has at least `boardWords(1)` words. */
  readonly board: Int32Array;
  readonly index: number;
}

/** The size of a board that holds so many words of each seat's batches. */
export const boardWords = (ringWords: number) => 2 * COUNTERS + TEAM_SIZE * ringWords;

export class Board {
  private readonly counters: BigInt64Array;
  /** Each has one writer, whose new records overwrite the oldest. */
  private readonly rings: readonly Int32Array[];
  private readonly seat: number;

  constructor({ board, index }: Seat) {
    const size = Math.floor((board.length - boardWords(0)) / TEAM_SIZE);
    this.counters = new BigInt64Array(board.buffer, 0, COUNTERS);
    this.rings = Array.from({ length: TEAM_SIZE }, (_, seat) =>
      board.subarray(boardWords(0) + seat * size).subarray(0, size),
    );
    this.seat = index;
  }

  /** True for the first to ask, unless a later batch is claimed already. Batches count from 1. */
  claim(batch: number): boolean {
    for (;;) {
      const claimed = Atomics.load(this.counters, CLAIMED);
      if (claimed >= batch) return false;
      if (Atomics.compareExchange(this.counters, CLAIMED, claimed, BigInt(batch)) === claimed) return true;
    }
  }

  post(batch: number, words: Int32Array): void {
    const ring = this.rings[this.seat];
    const size = RECORD_HEADER + words.length;
    if (size > ring.length) return;
    const written = Number(Atomics.load(this.counters, writtenBy(this.seat)));
    const left = ring.length - (written % ring.length);
    const start = size > left ? written + left : written;
    // Readers learn of the overwriting before it starts.
    Atomics.exchange(this.counters, writtenBy(this.seat), BigInt(start + size));
    ring.set([batch, words.length], start % ring.length);
    ring.set(words, (start % ring.length) + RECORD_HEADER);
    Atomics.store(this.counters, entryOf(this.seat, batch), BigInt(start + 1));
  }

  /** Copies a batch to the start of `target`, and returns its length. Zero if it is not there. */
  read(batch: number, target: Int32Array): number {
    for (const [seat, ring] of this.rings.entries()) {
      const start = Number(Atomics.load(this.counters, entryOf(seat, batch))) - 1;
      if (start < 0) continue;
      const record = ring.subarray(start % ring.length);
      const [number, length] = record;
      // Both may be another record's words by now, which shows only below.
      if (number !== batch || length < 0 || length > target.length) continue;
      target.set(record.subarray(RECORD_HEADER, RECORD_HEADER + length));
      // Unlike a load, an addition cannot come before the copy on any processor.
      if (Atomics.add(this.counters, writtenBy(seat), 0n) <= start + ring.length) return length;
    }
    return 0;
  }
}
