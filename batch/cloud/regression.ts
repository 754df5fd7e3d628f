import { InputError } from "../../engine/errors.ts";
import type { Result } from "../../engine/result.ts";
import { analysisResult } from "../analysis-result.ts";
import type { RunDifference } from "../diff/compare-runs.ts";
import { inParallel } from "../in-parallel.ts";
import { toError, toJobOutcome } from "../outcome.ts";
import { type Cloud, OPEN_REQUESTS } from "./cloud.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import type { JobRecord } from "./job-record.ts";
import { keys } from "./keys.ts";
import { type RunState, readState, startRun } from "./run-state.ts";

interface Baseline {
  readonly run: string;
}

/** SNS takes 256 KB. */
const MOST_NOTICE_CHARACTERS = 50_000;

/** Makes a finished sweep the baseline. Its stored models become the suite. */
export async function promote(cloud: Cloud, run: string): Promise<RunState> {
  const state = await readState(cloud, run);
  if (state === null) throw new InputError("invalid", `the stack has no run named ${run}`);
  if (state.settings.reportsProgress) throw new InputError("invalid", `${run} is a single command, not a sweep`);
  if (state.status !== "done") throw new InputError("invalid", `${run} has not finished: its state is ${state.status}`);
  await cloud.write<Baseline>(keys.baseline, { run });
  return state;
}

/** Computes the baseline's models afresh, under its limits. False if there is no baseline. */
export async function startRegression(cloud: Cloud, run: string): Promise<boolean> {
  const baseline = await cloud.read<Baseline>(keys.baseline);
  if (baseline === null) return false;
  const { settings } = await cloud.readExisting<RunState>(keys.state(baseline.run));
  await startRun(
    cloud,
    run,
    { ...settings, fresh: true, baseline: baseline.run },
    { tasks: null, gigabyteSeconds: null },
  );
  return true;
}

async function sweptModels(cloud: Cloud, run: string, total: number) {
  const jobs = Array.from({ length: total }, (_, job) => ({ run, job }));
  const records = await inParallel(jobs, OPEN_REQUESTS, (name) => cloud.read<JobRecord>(keys.record(name)));
  return records
    .filter((record) => record !== null)
    .map(({ id, seconds, settled, progress }) => ({
      id,
      seconds,
      result: analysisResult(toJobOutcome<Result>(settled, progress)),
    }));
}

function notice(run: string, baseline: string, { worse }: RunDifference): string {
  const lines = worse.map(({ id, changes }) => `${id}: ${changes.map(({ what }) => what).join("; ")}`);
  const heading = `${run} is worse than its baseline ${baseline}. See ${keys.difference(run)} in the stack's bucket.`;
  return [heading, "", ...lines].join("\n").slice(0, MOST_NOTICE_CHARACTERS);
}

/** Compares a regression run that has stopped with its baseline. A notice may be sent twice, but is never left out. */
export async function reportRegression(invocation: Invocation, run: string, state: RunState): Promise<void> {
  const { cloud } = invocation;
  const { baseline, total } = state.settings;
  if (baseline === null || state.status === "cancelled" || (await cloud.read(keys.reported(run)))) return;
  const before = await sweptModels(cloud, baseline, total);
  const after = await sweptModels(cloud, run, total);
  const limits = { ...limitsWithin(invocation, null, null), signal: new AbortController().signal };
  const compared = await invocation.compute.task("compare-runs", { before, after }, limits);
  if ("failure" in compared) {
    const cause = toError(compared.failure).message;
    await invocation.notify("Hypercircle: no comparison", `${run} could not be compared with ${baseline}: ${cause}`);
  } else {
    const difference = compared.value as RunDifference;
    await cloud.write(keys.difference(run), { run, baseline, state: state.status, ...difference });
    const { length } = difference.worse;
    if (length > 0)
      await invocation.notify(`Hypercircle: ${length} of ${total} models got worse`, notice(run, baseline, difference));
  }
  await cloud.write(keys.reported(run), {});
}
