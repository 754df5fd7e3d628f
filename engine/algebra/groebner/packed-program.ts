// A replay's program on its way between tasks.

import type { ReplayProgram } from "../kernel/program.ts";
import { packRising, packWords, unpackRising, unpackWords } from "./packing.ts";
import { isShared } from "./parcel.ts";

/** Packed, this many words stay within the longest string that V8 allows. */
const MOST_PACKED_WORDS = 3 * 2 ** 24;
const SEPARATOR = ",";

/** One array of each section. Those outside shared memory make one text, so that the cloud stores one value. */
interface Bundle {
  readonly shared: readonly (Int32Array | null)[];
  readonly text: string;
}

export type PackedProgram = Omit<ReplayProgram, "sections"> & { readonly steps: Bundle; readonly placements: Bundle };

function bundle(arrays: readonly Int32Array[], pack: (words: Int32Array) => string): Bundle {
  return {
    shared: arrays.map((words) => (isShared(words) ? words : null)),
    text: arrays.map((words) => (isShared(words) ? "" : pack(words))).join(SEPARATOR),
  };
}

function unbundle({ shared, text }: Bundle, unpack: (packed: string) => Int32Array): Int32Array[] {
  const texts = text.split(SEPARATOR);
  return shared.map((words, section) => words ?? unpack(texts[section]));
}

/** Null if it is too long to send. */
export function packProgram({ sections, ...rest }: ReplayProgram): PackedProgram | null {
  const steps = sections.map((section) => section.steps);
  const placements = sections.map((section) => section.placements);
  const wordsToPack = [...steps, ...placements].reduce((sum, words) => sum + (isShared(words) ? 0 : words.length), 0);
  if (wordsToPack > MOST_PACKED_WORDS) return null;
  return { ...rest, steps: bundle(steps, packWords), placements: bundle(placements, packRising) };
}

export function unpackProgram({ steps, placements, ...rest }: PackedProgram): ReplayProgram {
  const placementsOf = unbundle(placements, unpackRising);
  const sections = unbundle(steps, unpackWords).map((words, at) => ({ steps: words, placements: placementsOf[at] }));
  return { ...rest, sections };
}

export function sharedArraysOf(program: PackedProgram | null): Int32Array[] {
  const arrays = program ? [...program.steps.shared, ...program.placements.shared] : [];
  return arrays.filter((words) => words !== null);
}
