import { limitOf } from "../outcome.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import { endJob, findReusable, type JobEnd, type JobSpec, newsOfEnd, readSpec, writeRecord } from "./job-record.ts";
import { type JobName, keys } from "./keys.ts";
import { Lease } from "./lease.ts";
import type { JobNews } from "./ledger.ts";
import type { RunSettings } from "./run-state.ts";
import { progressReporter, whileWanted } from "./watch.ts";

/** A job that needs longer is split, unless its whole limit is too short to gain from that. */
const ATTEMPT_SECONDS = 10;
const LONGEST_UNSPLIT_SECONDS = 30;
/** Work that has killed this many invocations needs a larger function. */
export const ATTEMPTS_BEFORE_HANDING_ON = 2;

/** Null if the job is too large for one worker. */
async function attempt(
  invocation: Invocation,
  name: JobName,
  settings: RunSettings,
  spec: JobSpec,
  lease: Lease,
): Promise<JobEnd | null> {
  const { clock } = invocation.cloud;
  const seconds =
    (settings.timeoutSeconds ?? Infinity) <= LONGEST_UNSPLIT_SECONDS ? settings.timeoutSeconds : ATTEMPT_SECONDS;
  const limits = limitsWithin(invocation, seconds, settings.memoryMegabytes);
  const { onProgress, flush } = progressReporter(invocation, name, settings);
  const beat = () => Promise.all([lease.renew(), flush()]).then(() => true);
  const started = clock.now();
  const { settled, progress } = await whileWanted(invocation, name.run, beat, (signal) =>
    invocation.compute.job(spec.kind, spec.input, { ...limits, signal, width: 1, forceFanOut: false, onProgress }),
  );
  const limit = limitOf(settled);
  if (limit === "time" && limits.timeoutSeconds !== settings.timeoutSeconds) return null;
  if (limit === "memory" && limits.memoryMegabytes !== settings.memoryMegabytes) return null;
  return { settled, progress, seconds: clock.now() - started, tasks: [] };
}

/** Most jobs are small, and end here in one invocation. The others go to the coordinator to be split. */
export async function attemptJob(
  invocation: Invocation,
  name: JobName,
  settings: RunSettings,
): Promise<JobNews | null> {
  const { cloud } = invocation;
  const { run, job } = name;
  const split = async (resend: boolean) => {
    await cloud.send("coordinator", [{ type: "replay", run, job, hop: 0, resend }]);
    return null;
  };
  const ended = await newsOfEnd(cloud, name);
  if (ended) return ended;
  if (settings.forceFanOut) return split(true);

  const spec = await readSpec(cloud, settings, job);
  const reusable = await findReusable(invocation, settings, spec);
  if (reusable) return writeRecord(cloud, name, reusable);

  const lease = await Lease.take(invocation, keys.jobLease(name));
  if (lease === "busy") return null;
  if (lease === "handed-on") return split(true);
  const end =
    lease.attempt > ATTEMPTS_BEFORE_HANDING_ON ? null : await attempt(invocation, name, settings, spec, lease);
  if (end === null) {
    await lease.handOn();
    return split(false);
  }
  if (limitOf(end.settled) !== "cancelled") return endJob(invocation, name, settings, spec, end);
  await lease.release();
  return null;
}
