// Gets the images of one basis modulo more and more primes, by the cheapest means, in rounds of tasks.

import type { Executor } from "../../executor.ts";
import { HALF_LANES, LANES, QUARTER_LANES } from "../kernel/replay.ts";
import { type Images, type IntegerSystem, imagesTask, type PackedImage, type SharedTrace } from "./images.ts";
import { OpenCalls } from "./open-calls.ts";
import { sharedArraysOf } from "./packed-program.ts";
import { type PackedSupport, unpackWords } from "./packing.ts";
import { fromParcel, type SharedRoom } from "./parcel.ts";
import { formTeams } from "./teams.ts";

/** Most bases that are worth several threads need this many primes. */
const FIRST_PRIMES = 32;
/** Until a lift has so many primes, a second batch may well be needless, so two threads may split one. */
const FEW_PRIMES = 32;
/** From so many primes on, a lift seldom ends in its next batch unless half of its terms have primes enough. */
const TELLING_PRIMES = 8;
/** A replay of so many terms takes a tenth of a second, so each prime that is not needed is worth sparing. */
const DEAR_WORK = 2 ** 25;
/** In the time that a fraction takes for each of its primes, a replay does about this much of its work. */
const STEPS_PER_WORD = 75;
/** If the first trace was given up, a lift learns one after all once it has so many images and needs more. */
const MOST_FRESH_PRIMES = 5;

export interface Lifting {
  readonly system: IntegerSystem;
  readonly nextPrime: () => number;
  readonly executor: Executor;
  readonly shared: SharedRoom;
}

/** How far the reconstruction has come. */
export interface Progress {
  readonly imageCount: number;
  /** The share of the terms that need more primes. */
  readonly waitingShare: number;
  /** Terms times primes, of the fractions that threads find beside the next round. */
  readonly earlyWords: number;
}

interface Start {
  readonly fingerprint: number | undefined;
  readonly support: PackedSupport;
  readonly starts: Int32Array;
  readonly learned: PackedImage;
  readonly check: PackedImage;
}

const isFarFromEnd = ({ imageCount, waitingShare }: Progress) => imageCount >= TELLING_PRIMES && waitingShare > 1 / 2;

export class ImageSource {
  private readonly running = new OpenCalls<PackedImage[] | null>();

  private constructor(
    private readonly lifting: Lifting,
    private readonly start: Start,
    /** There is none while fresh runs are the better way. */
    private trace: SharedTrace | undefined,
  ) {}

  /**
   * Learns one trace, unless it would save little. Apart from that it computes one basis, which confirms the shape and
   * checks every fraction. Null if either prime was unlucky, or may have been.
   */
  static async learn(lifting: Lifting): Promise<ImageSource | null> {
    const { system, nextPrime, executor, shared } = lifting;
    const learning = traceRun(lifting, true);
    const loan = shared.lend(1);
    const [traced, checked] = await executor.map(imagesTask, [
      learning.input,
      { system, wanted: "basis", prime: nextPrime(), sharedBytes: loan.bytesEach },
    ]);
    learning.end(traced);
    loan.end(parcelsOf(checked));
    const { trace, fingerprint, image: learned } = traced;
    const { support, image: check } = checked;
    if (!support || !learned || !check || fingerprint !== checked.fingerprint) return null;
    return new ImageSource(
      lifting,
      { fingerprint, support, starts: unpackWords(support.starts), learned, check },
      trace,
    );
  }

  /** Polynomial i has the terms from `starts[i]` on. */
  get starts(): Int32Array {
    return this.start.starts;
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

  /** The next images. Null if most primes of a call gave another shape. */
  next(progress: Progress): Promise<PackedImage[] | null> {
    if (this.trace) return this.nextReplays(this.trace, progress);
    return progress.imageCount < MOST_FRESH_PRIMES ? this.freshRuns() : this.learnAfterAll();
  }

  /** If so, the check and all replays are images of the same fractions, and enough primes will find those. */
  async replaysTheCheck(): Promise<boolean> {
    const images = this.trace ? await this.replays(this.trace, [[this.check.prime]]) : null;
    if (images === null) return false;
    const expected = fromParcel(this.check.coefficients);
    return fromParcel(images[0].coefficients).every((residue, term) => residue === expected[term]);
  }

  /** Waits for the replays that were not needed, since a job leaves no task behind. */
  async close(): Promise<void> {
    await this.running.takeAll();
  }

  private get isDear(): boolean {
    return !this.trace || this.trace.work >= DEAR_WORK;
  }

  /** Where many more primes are likely, a local thread gets its next batch without waiting for the others. */
  private nextReplays(trace: SharedTrace, progress: Progress): Promise<PackedImage[] | null> {
    if (this.lifting.executor.mapWhenIdle && this.isDear && isFarFromEnd(progress)) {
      for (const primes of this.nextBatches(trace, progress)) this.running.add(this.replays(trace, [primes]));
    }
    // Near the end, what is running may be enough, and free threads have fractions to find.
    if (this.running.count > 0) return this.running.takeFirst();
    return this.replays(trace, this.nextBatches(trace, progress));
  }

  /**
   * The primes of the next round, by task: a quarter more than there are, or as many again if threads would be idle.
   * A thread that has fractions to find is not idle, and a batch that it computed instead might not be needed.
   */
  private nextBatches({ work }: SharedTrace, progress: Progress): number[][] {
    const { imageCount: done, earlyWords } = progress;
    const { nextPrime, executor } = this.lifting;
    const least = this.isDear ? HALF_LANES : LANES;
    const batchWork = (work * Math.max(least, done / 4)) / LANES;
    const busy = Math.floor((earlyWords * STEPS_PER_WORD) / batchWork);
    const idle = Math.min(executor.width - busy, Math.ceil(Math.max(done, FIRST_PRIMES) / least));
    const count = Math.max(idle, executor.forceFanOut ? 2 : 1);
    // Each prime of a split batch takes up to a quarter longer.
    const mayBeLast = done < FEW_PRIMES && !isFarFromEnd(progress);
    const isSplit = this.isDear && count === 2 && mayBeLast;
    const length = isSplit ? QUARTER_LANES : least * Math.max(1, Math.floor(done / 4 / count / least));
    return Array.from({ length: Math.max(0, count - this.running.count) }, () => Array.from({ length }, nextPrime));
  }

  private async replays(trace: SharedTrace, batches: readonly number[][]): Promise<PackedImage[] | null> {
    const { system, executor } = this.lifting;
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
    const { executor, shared } = this.lifting;
    const teams = formTeams(Math.min(executor.width, FIRST_PRIMES), shared);
    const loan = this.lendForImages(teams.length, 1);
    const inputs = teams.flatMap((seats) => {
      const run = this.freshRun(loan.bytesEach);
      return seats.map((seat) => ({ ...run, seat }));
    });
    const runs = (await executor.map(imagesTask, inputs)).filter(({ image }) => image);
    loan.end(runs.flatMap(parcelsOf));
    return ifMostAreThere(runs.map((run) => this.imageIfLucky(run)));
  }

  /** Threads that do not learn have a fresh run meanwhile. */
  private async learnAfterAll(): Promise<PackedImage[] | null> {
    const { executor } = this.lifting;
    const count = Math.min(executor.width, FIRST_PRIMES) - 1;
    const learning = traceRun(this.lifting, false);
    const loan = this.lendForImages(count, 1);
    const [traced, ...runs] = await executor.map(imagesTask, [
      learning.input,
      ...Array.from({ length: count }, () => this.freshRun(loan.bytesEach)),
    ]);
    learning.end(traced);
    loan.end(runs.flatMap(parcelsOf));
    if (this.imageIfLucky(traced)) this.trace = traced.trace;
    return ifMostAreThere([traced, ...runs].map((run) => this.imageIfLucky(run)));
  }

  private freshRun(sharedBytes: number) {
    return { system: this.lifting.system, wanted: "image" as const, prime: this.lifting.nextPrime(), sharedBytes };
  }

  private imageIfLucky({ fingerprint, image }: Images): PackedImage | undefined {
    return fingerprint === this.start.fingerprint ? image : undefined;
  }

  private lendForImages(taskCount: number, imagesEach: number) {
    const termCount = this.starts[this.starts.length - 1];
    return this.lifting.shared.lend(taskCount, Int32Array.BYTES_PER_ELEMENT * termCount * imagesEach);
  }
}

const parcelsOf = ({ trace, image }: Images) => [...sharedArraysOf(trace?.program ?? null), image?.coefficients];

/** The input of a task that learns a trace, and what gives back the shared memory that it has not taken. */
function traceRun({ system, nextPrime, shared }: Lifting, mayGiveUp: boolean) {
  const loan = shared.lend(1);
  const input = { system, wanted: "trace" as const, prime: nextPrime(), mayGiveUp, sharedBytes: loan.bytesEach };
  return { input, end: (output: Images) => loan.end(parcelsOf(output)) };
}

function ifMostAreThere(found: readonly (PackedImage | false | undefined)[]): PackedImage[] | null {
  const images = found.flatMap((image) => image || []);
  return 2 * images.length > found.length ? images : null;
}
