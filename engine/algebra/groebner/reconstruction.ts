// Decides when each polynomial of a basis has primes enough, and hands its coefficients to tasks. Low degrees have
// short numbers. So they take fewer primes, and their tasks keep threads busy while the other primes are computed.

import type { Executor } from "../../executor.ts";
import { HALF_LANES } from "../kernel/replay.ts";
import { cut } from "./cutting.ts";
import { type FractionsInput, fractionsTask } from "./fractions.ts";
import type { Progress } from "./image-source.ts";
import type { PackedImage } from "./images.ts";
import { OpenCalls } from "./open-calls.ts";
import type { Range } from "./packing.ts";
import type { Line, SharedRoom } from "./parcel.ts";

/** Terms times primes in one task: some tenths of a second. */
const SLICE_WORDS = 2 ** 19;
/** A task that fills the wait for a round's end must be short, or the next round waits for it in turn. */
const EARLY_SLICE_WORDS = SLICE_WORDS / 16;
/** Preparing its primes costs a task as much as several terms do. */
const LEAST_SLICE_TERMS = 48;
/** Bounds the copies of the residues that one call makes. */
const SLICES_PER_WAVE = 64;
/** One coefficient is tried for each of about so many groups of polynomials. The job does this alone, so they are few. */
const GROUPS = 16;
/** A prime adds nine or ten digits to a numerator, and as many to its denominator. */
const MOST_BYTES_PER_WORD = 20;

interface Element {
  readonly index: number;
  readonly terms: Range;
}

/** Polynomials that are to be reconstructed from the first so many images. */
interface Slice {
  readonly elements: readonly Element[];
  readonly primeCount: number;
}

const termsIn = ({ terms: [start, end] }: Element) => end - start;
const termCount = (elements: readonly Element[]) => elements.reduce((sum, element) => sum + termsIn(element), 0);
const wordCount = (slices: readonly Slice[]) =>
  slices.reduce((sum, { elements, primeCount }) => sum + termCount(elements) * primeCount, 0);

/** Runs of neighbours. `sizeAfter` says how many terms a run should have, given those before it. */
function runsOf(elements: readonly Element[], sizeAfter: (terms: number) => number): Element[][] {
  const runs: Element[][] = [];
  let [taken, limit] = [0, 0];
  for (const element of elements) {
    if (taken >= limit) {
      runs.push([]);
      limit = taken + sizeAfter(taken);
    }
    runs[runs.length - 1].push(element);
    taken += termsIn(element);
  }
  return runs;
}

/** One for each task. The longest numbers come first, and the slices then shrink, so that the threads end together. */
function slicesOf(ready: readonly Slice[], sliceWords: number, mustSplit: boolean): Slice[] {
  const half = mustSplit ? wordCount(ready) / 2 : Number.POSITIVE_INFINITY;
  const slices = ready.flatMap(({ elements, primeCount }, place) => {
    const before = wordCount(ready.slice(0, place));
    const mostWords = Math.min(half, Math.max(sliceWords, LEAST_SLICE_TERMS * primeCount));
    const wordsAfter = (terms: number) => Math.max(SLICE_WORDS / 8, (before + terms * primeCount) / 2);
    const runs = runsOf(elements, (terms) => Math.min(mostWords, wordsAfter(terms)) / primeCount);
    return runs.map((run) => ({ elements: run, primeCount }));
  });
  return slices.reverse();
}

export class Reconstruction {
  /** For each polynomial that is done, as in "1 -2/3 5". */
  readonly coefficients: Line[];
  readonly images: PackedImage[] = [];
  /** The groups that need more than `tried` primes, by ascending degree. */
  private waiting: Element[][];
  private tried = 0;
  private ready: Slice[] = [];
  private readonly failed: Slice[] = [];
  private readonly running = new OpenCalls<void>();

  /** Every fraction must agree with `check`. Polynomial i has the terms from `starts[i]` on. */
  constructor(
    private readonly starts: Int32Array,
    private readonly check: PackedImage,
    private readonly executor: Executor,
    private readonly shared: SharedRoom,
  ) {
    const elements = Array.from(starts.subarray(1), (end, index): Element => ({ index, terms: [starts[index], end] }));
    this.coefficients = new Array(elements.length);
    this.waiting = groupsOf(elements);
  }

  get needsPrimes(): boolean {
    return this.waiting.length > 0;
  }

  get progress(): Progress {
    return {
      imageCount: this.images.length,
      waitingShare: termCount(this.waiting.flat()) / this.starts[this.starts.length - 1],
      earlyWords: this.executor.mapWhenIdle ? wordCount(this.ready) : 0,
    };
  }

  addImages(images: readonly PackedImage[]): void {
    this.images.push(...images);
    // Each prime that is used makes every fraction dearer, so they are tried a few at a time.
    while (this.needsPrimes && this.tried < this.images.length) {
      this.tried = Math.min(this.images.length, this.tried + Math.max(HALF_LANES, this.tried >> 2));
      const firstUnready = this.waiting.findIndex((group) => !this.looksReady(group));
      const groups = this.waiting.splice(0, firstUnready < 0 ? this.waiting.length : firstUnready);
      if (groups.length > 0) this.ready.push({ elements: groups.flat(), primeCount: this.tried });
    }
  }

  /** Gives what is ready to threads that would otherwise be idle, if the executor has such. */
  startEarly(): void {
    const { mapWhenIdle } = this.executor;
    if (mapWhenIdle) this.running.add(this.runReady(mapWhenIdle, EARLY_SLICE_WORDS));
  }

  /** Reconstructs all that is ready. A polynomial for which the trial was too hopeful then waits again. */
  async finish(): Promise<void> {
    this.running.add(this.runReady((task, inputs) => this.executor.map(task, inputs), SLICE_WORDS));
    await this.running.takeAll();
    const failed = this.failed.splice(0);
    if (failed.length === 0) return;
    const elements = [...this.waiting.flat(), ...failed.flatMap((slice) => slice.elements)];
    this.waiting = groupsOf(elements.sort((a, b) => a.index - b.index));
    this.tried = Math.max(...failed.map(({ primeCount }) => primeCount));
    this.addImages([]);
  }

  /** Waits for what was started, since a job leaves no task behind. */
  async close(): Promise<void> {
    await this.running.takeAll();
  }

  get isDone(): boolean {
    return !this.needsPrimes && this.ready.length === 0 && this.running.count === 0;
  }

  /** The last coefficient tends to be the longest. */
  private looksReady(group: readonly Element[]): boolean {
    const [, end] = group[group.length - 1].terms;
    return fractionsTask.run(this.inputFor([[end - 1, end]], this.tried))[0] !== null;
  }

  private inputFor(ranges: readonly Range[], primeCount: number): FractionsInput {
    const images = [this.check, ...this.images.slice(0, primeCount)];
    return {
      lengths: ranges.map(([start, end]) => end - start),
      primes: images.map(({ prime }) => prime),
      residues: cut(
        images.map(({ coefficients }) => coefficients),
        ranges,
      ),
    };
  }

  private async runReady(map: Executor["map"], sliceWords: number): Promise<void> {
    const slices = slicesOf(this.ready.splice(0), sliceWords, this.executor.forceFanOut);
    while (slices.length > 0) {
      const wave = slices.splice(0, Math.max(SLICES_PER_WAVE, this.executor.width));
      // The slices differ in size, so the room is lent by the word.
      const loan = this.shared.lend(wordCount(wave), MOST_BYTES_PER_WORD);
      const inputs = wave.map((slice) => ({
        ...this.inputFor(
          slice.elements.map(({ terms }) => terms),
          slice.primeCount,
        ),
        sharedBytes: loan.bytesEach * wordCount([slice]),
      }));
      const outputs = await map(fractionsTask, inputs);
      loan.end(outputs.flat());
      for (const [place, slice] of wave.entries()) this.keep(slice, outputs[place]);
    }
  }

  private keep({ elements, primeCount }: Slice, lines: readonly (Line | null)[]): void {
    for (const [place, line] of lines.entries()) if (line !== null) this.coefficients[elements[place].index] = line;
    const left = elements.filter((_, place) => lines[place] === null);
    if (left.length > 0) this.failed.push({ elements: left, primeCount });
  }
}

function groupsOf(elements: readonly Element[]): Element[][] {
  const size = termCount(elements) / GROUPS;
  return runsOf(elements, () => size);
}
