import { limitOf } from "../outcome.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import { cacheKeyOf, endJob, findReusable, newsOfEnd, readSpec, writeRecord } from "./job-record.ts";
import { jobOf, keys } from "./keys.ts";
import { Lease } from "./lease.ts";
import type { JobNews } from "./ledger.ts";
import type { MessageOf } from "./messages.ts";
import type { RunSettings } from "./run-state.ts";
import { progressReporter, whileWanted } from "./watch.ts";

/** A job that needs longer is split, unless its whole limit is too short to gain from that. */
const ATTEMPT_SECONDS = 10;
const LONGEST_UNSPLIT_SECONDS = 30;

/** Most jobs are small, and end here in one invocation. The others are split. */
export async function attemptJob(
  invocation: Invocation,
  message: MessageOf<"job">,
  settings: RunSettings,
): Promise<JobNews | null> {
  const { cloud, compute } = invocation;
  const name = jobOf(message);
  const split = async (resend: boolean) => {
    await cloud.send("tasks", [{ type: "replay", ...name, hop: 0, resend }]);
    return null;
  };
  const ended = await newsOfEnd(cloud, name);
  if (ended) return ended;
  if (settings.forceFanOut) return split(true);

  const lease = await Lease.take(invocation, message, keys.jobLease(name));
  if (lease === "busy") return null;
  if (lease === "handed-on") return split(true);
  const spec = await readSpec(cloud, settings, name.job);
  const identity = { id: spec.id, cacheKey: cacheKeyOf(invocation, spec) };
  const reusable = await findReusable(invocation, settings, identity);
  if (reusable) return writeRecord(cloud, name, reusable);

  const isShort = (settings.timeoutSeconds ?? Infinity) <= LONGEST_UNSPLIT_SECONDS;
  const limits = limitsWithin(
    invocation,
    isShort ? settings.timeoutSeconds : ATTEMPT_SECONDS,
    settings.memoryMegabytes,
  );
  const { onProgress, flush } = progressReporter(invocation, name, settings);
  const beat = () => Promise.all([lease.renew(), flush()]).then(() => true);
  const started = cloud.clock.now();
  const { output, endedAt } = await whileWanted(invocation, name.run, beat, (signal) =>
    compute.job(spec.kind, spec.input, { ...limits, signal, width: 1, forceFanOut: false, onProgress }),
  );
  const { settled, progress } = output;
  if (await lease.handOnIfCutShort(settled, limits, settings)) return split(false);
  if (limitOf(settled) !== "cancelled")
    return endJob(invocation, name, settings, identity, { settled, progress, seconds: endedAt - started, tasks: [] });
  await lease.release();
  return null;
}
