import type { Task } from "../../engine/executor.ts";
import { compareRuns, type RunDifference, type TimedResult } from "./compare-runs.ts";

/** Comparing fields is algebra, so a regression run does it in a thread that it can end. */
export const compareTask: Task<Record<"before" | "after", readonly TimedResult[]>, RunDifference> = {
  kind: "compare-runs",
  run: ({ before, after }) => compareRuns(before, after),
};
