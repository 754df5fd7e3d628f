import { InputError } from "../../engine/errors.ts";
import type { Cloud } from "./cloud.ts";
import { type Comparison, type Difference, NOTHING_COMPARED } from "./comparison.ts";
import type { Invocation } from "./invocation.ts";
import { keys } from "./keys.ts";
import { type RunState, readState, startRun } from "./run-state.ts";

interface Baseline {
  readonly run: string;
}

/** A run that has used up its ticks gets these for its comparison. */
const MOST_COMPARING_HOPS = 1000;
/** SNS takes a subject of under 100 characters, and a text of 256 KB. */
const MOST_SUBJECT_CHARACTERS = 99;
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

/** Computes the baseline's models afresh, under its limits and with its budget. False if there is no baseline. */
export async function startRegression(cloud: Cloud, run: string): Promise<boolean> {
  const baseline = await cloud.read<Baseline>(keys.baseline);
  if (baseline === null) return false;
  // The ceilings are all that the baseline was allowed, over its start and its resumes.
  const { settings, ceilings } = await cloud.readExisting<RunState>(keys.state(baseline.run));
  await startRun(cloud, run, { ...settings, fresh: true, baseline: baseline.run }, ceilings);
  return true;
}

/** Null if there is nothing to tell. */
function notice(run: string, { status, settings }: RunState, difference: Difference, reached: number) {
  const { total, baseline } = settings;
  const { worse, notCompared, counts } = difference;
  const findings = [
    reached < total && `the regression run stopped after ${reached} of ${total} models`,
    counts.worse > 0 && `${counts.worse} of ${reached} models got worse`,
    counts.notCompared > 0 && `${counts.notCompared} could not be compared`,
  ].filter((finding) => finding !== false);
  if (findings.length === 0) return null;
  const cause = status === "budget" ? "It used up the baseline's budget" : "It was interrupted";
  const lines = [
    `${run}, against its baseline ${baseline}: ${findings.join("; ")}.`,
    ...(reached < total ? [`${cause}, and says nothing of the other ${total - reached} models.`] : []),
    `See ${keys.difference(run)} in the stack's bucket.`,
    "",
    ...worse.map(({ id, changes }) => `${id}: ${changes.map(({ what }) => what).join("; ")}`),
    ...notCompared.map(({ id, reason }) => `${id} could not be compared: ${reason}`),
  ];
  const subject = `Hypercircle: ${findings.join("; ")}`.slice(0, MOST_SUBJECT_CHARACTERS);
  return { subject, text: lines.join("\n").slice(0, MOST_NOTICE_CHARACTERS) };
}

/**
 * For a run that has stopped: reports its difference from its baseline, or else asks for the comparison and returns
 * false. A notice may be sent twice, but is never left out.
 */
export async function reportRegression(invocation: Invocation, run: string, state: RunState): Promise<boolean> {
  const { cloud } = invocation;
  const { baseline, total } = state.settings;
  if (baseline === null || state.status === "cancelled" || (await cloud.read(keys.reported(run)))) return true;
  const { next, difference } = (await cloud.read<Comparison>(keys.comparison(run))) ?? NOTHING_COMPARED;
  if (next < state.admitted && state.hop < state.ceilings.hops + MOST_COMPARING_HOPS) {
    await cloud.send("largeTasks", [{ type: "compare", run }]);
    return false;
  }
  const { unchanged, counts } = difference;
  const reached = unchanged + counts.worse + counts.better + counts.changed + counts.notCompared;
  await cloud.write(keys.difference(run), {
    run,
    baseline,
    state: state.status,
    ...difference,
    notRun: total - reached,
  });
  const told = notice(run, state, difference, reached);
  if (told) await invocation.notify(told.subject, told.text);
  await cloud.write(keys.reported(run), {});
  return true;
}
