// A regression run is compared with its baseline a page at a time, so that nothing grows with the number of models.
import type { Result } from "../../engine/result.ts";
import { analysisResult } from "../analysis-result.ts";
import type { RunDifference, TimedResult } from "../diff/compare-runs.ts";
import { fault, type Settled, toError, toJobOutcome } from "../outcome.ts";
import type { Cloud } from "./cloud.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import type { JobRecord } from "./job-record.ts";
import { keys } from "./keys.ts";
import { Lease, MOST_DEATHS } from "./lease.ts";
import type { MessageOf } from "./messages.ts";
import { type RunState, wakeRun } from "./run-state.ts";
import { TransientError } from "./services.ts";

const PAGE_MODELS = 200;
/** For one model. Comparing two fields takes milliseconds, unless it does not end at all. */
const COMPARISON_SECONDS = 60;
/** The most entries of each list in the whole difference. The pages have all. */
const MOST_LISTED = 1000;
const LISTS = ["worse", "better", "changed", "slower", "notCompared"] as const;

/** Of the models that both runs have. */
export interface Difference extends Omit<RunDifference, "format"> {
  readonly notCompared: readonly { readonly id: string; readonly reason: string }[];
  /** The length that each list would have if it were not cut. */
  readonly counts: Readonly<Record<(typeof LISTS)[number], number>>;
}

/** The difference of the jobs below `next`. */
export interface Comparison {
  readonly next: number;
  readonly difference: Difference;
}

const NO_DIFFERENCE: Difference = {
  ...{ worse: [], better: [], changed: [], slower: [], notCompared: [], unchanged: 0 },
  counts: { worse: 0, better: 0, changed: 0, slower: 0, notCompared: 0 },
};
export const NOTHING_COMPARED: Comparison = { next: 0, difference: NO_DIFFERENCE };

function joined(whole: Difference, part: Partial<Difference>): Difference {
  const lists = LISTS.map((list) => [list, [...whole[list], ...(part[list] ?? [])].slice(0, MOST_LISTED)]);
  const counts = LISTS.map((list) => [list, whole.counts[list] + (part[list]?.length ?? 0)]);
  return {
    ...Object.fromEntries(lists),
    unchanged: whole.unchanged + (part.unchanged ?? 0),
    counts: Object.fromEntries(counts),
  };
}

async function readTimed(cloud: Cloud, run: string, job: number): Promise<TimedResult | null> {
  const record = await cloud.read<JobRecord>(keys.record({ run, job }));
  if (record === null) return null;
  const { id, seconds, settled, progress } = record;
  return { id, seconds, result: analysisResult(toJobOutcome<Result>(settled, progress)) };
}

async function compareJob(invocation: Invocation, lease: Lease, runs: readonly string[], job: number) {
  const [before, after] = await Promise.all(runs.map((run) => readTimed(invocation.cloud, run, job)));
  // A model that the run did not reach is no worse for that.
  if (after === null) return {};
  const limits = { ...limitsWithin(invocation, COMPARISON_SECONDS, null), signal: new AbortController().signal };
  const compared: Settled = lease.isHopeless
    ? fault(`${MOST_DEATHS} workers died in comparing it`)
    : await invocation.compute.task("compare-runs", { before: before ? [before] : [], after: [after] }, limits);
  if ("value" in compared) return compared.value as RunDifference;
  return { notCompared: [{ id: after.id, reason: toError(compared.failure).message }] };
}

/** Compares the next page, and asks for the one after it. After the last it wakes the coordinator, which reports. */
export async function compareMore(
  invocation: Invocation,
  message: MessageOf<"compare">,
  state: RunState,
): Promise<void> {
  const { cloud } = invocation;
  const { run } = message;
  const { baseline } = state.settings;
  const lease = baseline !== null && (await Lease.take(invocation, message, keys.comparisonLease(run)));
  if (!(lease instanceof Lease) || baseline === null) return;
  const found = await cloud.readVersioned<Comparison>(keys.comparison(run));
  const { next: first, difference } = found?.document ?? NOTHING_COMPARED;
  // After a death, models go one by one, so that only the one that kills is given up.
  const end = Math.min(first + (lease.hadDeaths ? 1 : PAGE_MODELS), state.admitted);
  let [next, page] = [first, NO_DIFFERENCE];
  for (; next < end && invocation.secondsLeft() > 2 * COMPARISON_SECONDS; next++) {
    const id = `job-${next}`;
    const part = await compareJob(invocation, lease, [baseline, run], next).catch((error: Error) => {
      if (error instanceof TransientError) throw error;
      // A record that cannot be read must not hold back the report on all others.
      return { notCompared: [{ id, reason: error.message }] };
    });
    page = joined(page, part);
    await lease.renew();
  }
  if (LISTS.some((list) => page[list].length > 0)) await cloud.write(keys.differencePage(run, first), page);
  const condition = found ? { ifVersion: found.version } : { ifAbsent: true as const };
  await cloud.write<Comparison>(keys.comparison(run), { next, difference: joined(difference, page) }, condition);
  await lease.release();
  await (next < state.admitted ? cloud.send("largeTasks", [message]) : wakeRun(cloud, run));
}
