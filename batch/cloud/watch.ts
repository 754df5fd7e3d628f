import type { Progress } from "../outcome.ts";
import type { Invocation } from "./invocation.ts";
import { type JobName, keys } from "./keys.ts";
import { type RunSettings, readState } from "./run-state.ts";

const BEAT_SECONDS = 2;

/**
 * Does work with a signal that fires once the run has stopped, or once `isStillWanted` says no.
 * `endedAt` leaves out the wait for the last beat, which an outage can make long.
 */
export async function whileWanted<Output>(
  { cloud, every }: Invocation,
  run: string,
  isStillWanted: () => Promise<boolean>,
  work: (signal: AbortSignal) => Promise<Output>,
): Promise<{ output: Output; endedAt: number }> {
  const controller = new AbortController();
  const stop = every(BEAT_SECONDS, async () => {
    if ((await readState(cloud, run))?.status !== "running" || !(await isStillWanted())) controller.abort();
  });
  try {
    return { output: await work(controller.signal), endedAt: cloud.clock.now() };
  } finally {
    await stop();
  }
}

/** Every replay starts from the first stage, so `step` tells a client which report is the furthest. */
export interface StoredProgress extends Progress {
  readonly step: number;
}

/** Notes a job's stages, and stores the latest on `flush` if a client is waiting for them. */
export function progressReporter({ cloud }: Invocation, name: JobName, settings: RunSettings) {
  let latest: StoredProgress = { step: 0, stage: null };
  let stored = latest;
  return {
    onProgress(stage: string, partial: unknown): void {
      latest = { step: latest.step + 1, stage, partial };
    },
    async flush(): Promise<void> {
      if (!settings.reportsProgress || latest === stored) return;
      stored = latest;
      await cloud.write(keys.progress(name), stored);
    },
  };
}
