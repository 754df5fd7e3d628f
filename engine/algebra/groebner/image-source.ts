// Gets the images of one basis modulo more and more primes, by the cheapest means, in rounds of tasks.

import type { Executor } from "../../executor.ts";
import { boardWords, type Seat, TEAM_SIZE } from "../kernel/board.ts";
import { HALF_LANES, LANES, QUARTER_LANES } from "../kernel/replay.ts";
import { type IntegerSystem, imagesTask, type PackedImage, type SharedTrace } from "./images.ts";
import type { PackedSupport } from "./packing.ts";
import { fromParcel, type SharedRoom, sharingUpTo } from "./parcel.ts";

/** Most bases that are worth several threads need this many primes. */
const FIRST_PRIMES = 32;
/** Until a lift has so many primes, two threads split a batch, since a second batch may well be needless. */
const FEW_PRIMES = 16;
/** A replay of so many terms takes a tenth of a second, so each prime that is not needed is worth sparing. */
const DEAR_WORK = 2 ** 25;
/** In the time that a fraction takes for each of its primes, a replay does about this much of its work. */
const STEPS_PER_WORD = 150;
/** One step of a fresh run takes as long as this many terms of a replay do for each prime. */
const TERMS_PER_FRESH_STEP = 6;
/** On a board of the larger size, a teammate that starts about a second late still catches up. */
const BOARD_BYTES = { least: 4 * boardWords(2 ** 18), most: 4 * boardWords(2 ** 22) };

export interface Lifting {
  readonly system: IntegerSystem;
  readonly nextPrime: () => number;
  readonly executor: Executor;
  readonly shared: SharedRoom;
}

interface Start {
  readonly trace: SharedTrace;
  readonly fingerprint: number | undefined;
  readonly support: PackedSupport;
  readonly learned: PackedImage;
  readonly check: PackedImage;
}

export class ImageSource {
  private constructor(
    private readonly lifting: Lifting,
    private readonly start: Start,
  ) {}

  /**
   * Learns one trace, and computes one basis apart from it, which confirms its shape and checks every fraction.
   * Null if either prime was unlucky, or may have been.
   */
  static async learn(lifting: Lifting): Promise<ImageSource | null> {
    const { system, nextPrime, executor, shared } = lifting;
    const [traceLoan, basisLoan] = [shared.lend(1), shared.lend(1)];
    const [{ trace, fingerprint, image: learned }, { support, fingerprint: confirmed, image: check }] =
      await executor.map(imagesTask, [
        { system, wanted: "trace", prime: nextPrime(), sharedBytes: traceLoan.bytesEach },
        { system, wanted: "basis", prime: nextPrime(), sharedBytes: basisLoan.bytesEach },
      ]);
    traceLoan.end([trace?.program?.placements, trace?.program?.steps, learned?.coefficients]);
    basisLoan.end([check?.coefficients]);
    if (!trace || !support || !learned || !check || fingerprint !== confirmed) return null;
    return new ImageSource(lifting, { trace, fingerprint, support, learned, check });
  }

  get support(): PackedSupport {
    return this.start.support;
  }

  get check(): PackedImage {
    return this.start.check;
  }

  /** Short coefficients need no more. Cheap replays run in any case, since each may show that the trace is unlucky. */
  get firstImages(): PackedImage[] {
    return this.isDear ? [this.start.learned] : [];
  }

  /**
   * The images of one more round, after `done` of them, while threads also find fractions of `earlyWords` residues.
   * Null if most of its primes gave another shape.
   */
  next(done: number, earlyWords: number): Promise<PackedImage[] | null> {
    const { work, freshWork } = this.start.trace;
    // Where few rows reduce to zero, a replay saves little. Then primes go singly, until they have cost a batch.
    const goesSingly = this.isDear && (done + 1) * freshWork * TERMS_PER_FRESH_STEP <= HALF_LANES * work;
    return goesSingly ? this.freshRuns() : this.replays(this.nextBatches(done, earlyWords));
  }

  /** If so, the check and all replays are images of the same fractions, and enough primes will find those. */
  async replaysTheCheck(): Promise<boolean> {
    const images = await this.replays([[this.check.prime]]);
    if (images === null) return false;
    const expected = fromParcel(this.check.coefficients);
    return fromParcel(images[0].coefficients).every((residue, term) => residue === expected[term]);
  }

  private get isDear(): boolean {
    return this.start.trace.work >= DEAR_WORK;
  }

  /**
   * The primes of the next round, by task: a quarter more than there are, or as many again if threads would be idle.
   * A thread that has fractions to find is not idle, and a batch that it computed instead might not be needed.
   */
  private nextBatches(done: number, earlyWords: number): number[][] {
    const { nextPrime, executor } = this.lifting;
    const least = this.isDear ? HALF_LANES : LANES;
    const batchWork = (this.start.trace.work * Math.max(least, done / 4)) / LANES;
    const busy = Math.floor((earlyWords * STEPS_PER_WORD) / batchWork);
    const idle = Math.min(executor.width - busy, Math.ceil(Math.max(done, FIRST_PRIMES) / least));
    const count = Math.max(idle, executor.forceFanOut ? 2 : 1);
    const isSplit = this.isDear && count === 2 && done < FEW_PRIMES;
    const length = isSplit ? QUARTER_LANES : least * Math.max(1, Math.floor(done / 4 / count / least));
    return Array.from({ length: count }, () => Array.from({ length }, nextPrime));
  }

  private async replays(batches: readonly number[][]): Promise<PackedImage[] | null> {
    const { system, executor } = this.lifting;
    const { trace } = this.start;
    const loan = this.lendForImages(batches.length, batches[0].length);
    const sharedBytes = loan.bytesEach;
    const inputs = batches.map((primes) => ({ system, wanted: "replays" as const, trace, primes, sharedBytes }));
    const replays = (await executor.map(imagesTask, inputs)).flatMap(({ replays = [] }) => replays);
    loan.end(replays);
    return ifMostAreThere(
      batches.flat().map((prime, at) => replays[at] !== null && { prime, coefficients: replays[at] }),
    );
  }

  private async freshRuns(): Promise<PackedImage[] | null> {
    const { system, nextPrime, executor } = this.lifting;
    const teams = this.formTeams(Math.min(executor.width, FIRST_PRIMES));
    const loan = this.lendForImages(teams.length, 1);
    const inputs = teams.flatMap((seats) => {
      const run = { system, wanted: "image" as const, prime: nextPrime(), sharedBytes: loan.bytesEach };
      return seats.map((seat) => ({ ...run, seat }));
    });
    const runs = (await executor.map(imagesTask, inputs)).filter(({ image }) => image);
    loan.end(runs.map(({ image }) => image?.coefficients));
    return ifMostAreThere(runs.map(({ fingerprint, image }) => fingerprint === this.start.fingerprint && image));
  }

  /** One more prime may be enough, so threads that can share memory work together on each. The others work alone. */
  private formTeams(threadCount: number): (Seat | undefined)[][] {
    const wanted = Math.floor(threadCount / TEAM_SIZE);
    const loan = this.lifting.shared.lend(wanted, BOARD_BYTES.most);
    const count = loan.bytesEach < BOARD_BYTES.least ? 0 : wanted;
    const boards = Array.from({ length: count }, () => sharingUpTo(loan.bytesEach)(Math.floor(loan.bytesEach / 4)));
    loan.end(boards);
    const teams = boards.map((board) => Array.from({ length: TEAM_SIZE }, (_, index) => ({ board, index })));
    return [...teams, ...Array.from({ length: threadCount - TEAM_SIZE * count }, () => [undefined])];
  }

  private lendForImages(taskCount: number, imagesEach: number) {
    return this.lifting.shared.lend(taskCount, Int32Array.BYTES_PER_ELEMENT * this.start.trace.termCount * imagesEach);
  }
}

function ifMostAreThere(found: readonly (PackedImage | false | undefined)[]): PackedImage[] | null {
  const images = found.flatMap((image) => image || []);
  return 2 * images.length > found.length ? images : null;
}
