import { Random } from "../../engine/algebra/arithmetic/random.ts";
import type { Result } from "../../engine/result.ts";
import { type Change, compareResults, type Direction } from "./compare-results.ts";

export interface TimedResult {
  readonly id: string;
  readonly result: Result;
  readonly seconds: number;
}

export interface ModelDifference {
  readonly id: string;
  readonly changes: readonly Change[];
}

/** A model is under `worse` if any of its changes is, and otherwise under `better` if any is. */
export interface RunDifference extends Record<Direction, readonly ModelDifference[]> {
  readonly format: 1;
  readonly unchanged: number;
  /** Times vary from run to run, so these do not count as worse. */
  readonly slower: readonly { readonly id: string; readonly before: number; readonly after: number }[];
}

const SLOWDOWN_FACTOR = 2;
const SLOWDOWN_SECONDS = 1;

/** `onModel` is told each id before its results are compared. */
export function compareRuns(
  before: readonly TimedResult[],
  after: readonly TimedResult[],
  onModel?: (id: string) => void,
): RunDifference {
  const [old, fresh] = [before, after].map((run) => new Map(run.map((entry) => [entry.id, entry])));
  const lists: Record<Direction, ModelDifference[]> = { worse: [], better: [], changed: [] };
  const slower: RunDifference["slower"][number][] = [];
  let unchanged = 0;
  for (const id of [...new Set([...old.keys(), ...fresh.keys()])].sort()) {
    onModel?.(id);
    const [from, to] = [old.get(id), fresh.get(id)];
    const changes = changesOf(from, to);
    const direction = (["worse", "better", "changed"] as const).find((one) => changes.some((c) => c.direction === one));
    if (direction) lists[direction].push({ id, changes });
    else unchanged++;
    if (from && to && to.seconds > Math.max(from.seconds * SLOWDOWN_FACTOR, from.seconds + SLOWDOWN_SECONDS)) {
      slower.push({ id, before: from.seconds, after: to.seconds });
    }
  }
  return { format: 1, ...lists, unchanged, slower };
}

function changesOf(before: TimedResult | undefined, after: TimedResult | undefined): Change[] {
  if (!after) return [{ direction: "worse", what: "the second run has no result" }];
  if (!before) return [{ direction: "changed", what: `new in the second run: ${after.result.status}` }];
  return compareResults(before.result, after.result, new Random(1));
}
