// Takes out of a program what its results do not need.

import { FIRST_VALUE, measure, PLACEMENT_LENGTH } from "./placements.ts";
import {
  type Allocator,
  copySection,
  mostWordsIn,
  pivotsEnd,
  plainWords,
  type ReplayProgram,
  type Section,
  STEP_HEADER,
  STEP_RESULT,
  stepEnd,
} from "./program.ts";

/** With so much of its work needed, a program is not worth a copy. */
const KEPT_SHARE = 2 / 3;
/** A shorter section joins the next, as in the recorder. */
const LEAST_SECTION_WORDS = 2 ** 18;

/** Where a section's needed steps start, and their work. */
interface Needed {
  readonly section: Section;
  readonly starts: readonly number[];
  readonly work: number;
}

/** Marks what a step reads as needed, and returns the step's work. */
function needInputsOf({ steps, placements }: Section, start: number, isNeeded: Uint8Array): number {
  isNeeded[placements[steps[start] + FIRST_VALUE]] = 1;
  let work = placements[steps[start] + PLACEMENT_LENGTH];
  for (let pivot = start + STEP_HEADER, end = pivotsEnd(steps, start); pivot < end; pivot++) {
    isNeeded[placements[steps[pivot] + FIRST_VALUE]] = 1;
    work += placements[steps[pivot] + PLACEMENT_LENGTH];
  }
  return work;
}

function neededOfSection(section: Section, isNeeded: Uint8Array): Needed {
  const { steps, placements } = section;
  const all: number[] = [];
  for (let start = 0; start < steps.length; start = stepEnd(steps, start)) all.push(start);
  const starts: number[] = [];
  let work = 0;
  for (const start of all.reverse()) {
    if (!isNeeded[placements[steps[start + STEP_RESULT] + FIRST_VALUE]]) continue;
    starts.push(start);
    work += needInputsOf(section, start, isNeeded);
  }
  return { section, starts: starts.reverse(), work };
}

function neededOf({ sections, results, valueCount }: ReplayProgram): Needed[] {
  const isNeeded = new Uint8Array(valueCount);
  for (const { offset } of results) isNeeded[offset] = 1;
  const backwards = sections.toReversed().map((section) => neededOfSection(section, isNeeded));
  return backwards.filter(({ starts }) => starts.length > 0).reverse();
}

const workOf = (needed: readonly Needed[]) => needed.reduce((sum, { work }) => sum + work, 0);

export function prunedCopy(program: ReplayProgram): ReplayProgram {
  return copyNeeded(program, neededOf(program), plainWords);
}

/** This uses the program up. Where most of it is needed, its steps only move together, and all else stays. */
export function prune(program: ReplayProgram, allocate = plainWords): ReplayProgram {
  const needed = neededOf(program);
  const work = workOf(needed);
  if (work < KEPT_SHARE * program.work) return copyNeeded(program, needed, allocate);
  return { ...program, sections: needed.map(closeGaps), work };
}

function closeGaps({ section: { steps, placements }, starts }: Needed): Section {
  let length = 0;
  for (const start of starts) {
    if (start > length) steps.copyWithin(length, start, stepEnd(steps, start));
    length = stepEnd(steps, length);
  }
  return { steps: steps.subarray(0, length), placements };
}

function copyNeeded(program: ReplayProgram, needed: readonly Needed[], allocate: Allocator): ReplayProgram {
  const copy = new Copy(program, allocate);
  for (const { section, starts } of needed) copy.addSteps(section, starts);
  copy.endSection();
  const results = program.results.map(({ offset, length }) => ({ offset: copy.moveValues(offset, length), length }));
  const { sections, valueCount, columnCount } = copy;
  return { sections, inputCount: program.inputCount, valueCount, columnCount, work: workOf(needed), results };
}

/** Gives each placement and each array of values a new place, when a step first needs it. */
class Copy {
  readonly sections: Section[] = [];
  valueCount: number;
  columnCount = 0;
  private readonly inputCount: number;
  private readonly movedValues = new Map<number, number>();
  /** For each placement of the section that is being read: one more than its new offset, or 0. */
  private readonly movedTo: Int32Array;
  /** The section that is being written, since its size is not known beforehand. */
  private readonly draft: Section;
  private stepWords = 0;
  private placementWords = 0;

  constructor(
    { sections, inputCount }: ReplayProgram,
    private readonly allocate: Allocator,
  ) {
    this.valueCount = this.inputCount = inputCount;
    const longest = mostWordsIn(sections);
    const room = longest + (sections.length > 1 ? LEAST_SECTION_WORDS : 0);
    this.movedTo = new Int32Array(longest);
    this.draft = { steps: new Int32Array(room), placements: new Int32Array(room) };
  }

  addSteps({ steps, placements }: Section, starts: readonly number[]): void {
    const target = this.draft.steps;
    this.movedTo.fill(0, 0, placements.length);
    for (const start of starts) {
      const step = this.stepWords;
      target.set(steps.subarray(start, stepEnd(steps, start)), step);
      target[step] = this.place(placements, target[step]);
      target[step + STEP_RESULT] = this.place(placements, target[step + STEP_RESULT]);
      for (let pivot = step + STEP_HEADER, end = pivotsEnd(target, step); pivot < end; pivot++) {
        target[pivot] = this.place(placements, target[pivot]);
      }
      this.stepWords = stepEnd(target, step);
    }
    if (this.stepWords + this.placementWords >= LEAST_SECTION_WORDS) this.endSection();
  }

  endSection(): void {
    if (this.stepWords === 0) return;
    const steps = this.draft.steps.subarray(0, this.stepWords);
    const placements = this.draft.placements.subarray(0, this.placementWords);
    this.sections.push(copySection({ steps, placements }, this.allocate));
    this.stepWords = this.placementWords = 0;
  }

  moveValues(offset: number, length: number): number {
    if (offset < this.inputCount) return offset;
    let moved = this.movedValues.get(offset);
    if (moved === undefined) {
      moved = this.valueCount;
      this.movedValues.set(offset, moved);
      this.valueCount += length;
    }
    return moved;
  }

  private place(words: Int32Array, start: number): number {
    if (this.movedTo[start] === 0) {
      const { end, width } = measure(words, start);
      const [target, to] = [this.draft.placements, this.placementWords];
      // A view would take longer to make than a short copy.
      for (let index = 0; index < end - start; index++) target[to + index] = words[start + index];
      target[to + FIRST_VALUE] = this.moveValues(words[start + FIRST_VALUE], words[start + PLACEMENT_LENGTH]);
      this.columnCount = Math.max(this.columnCount, width);
      this.placementWords += end - start;
      this.movedTo[start] = to + 1;
    }
    return this.movedTo[start] - 1;
  }
}
