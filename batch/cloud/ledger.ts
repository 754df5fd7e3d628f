import type { Usage } from "../usage.ts";
import type { Cloud } from "./cloud.ts";
import type { Invocation } from "./invocation.ts";
import { keys } from "./keys.ts";

/** What an invocation has learnt about its job. `tasks` is a total so far, so hearing it twice changes nothing. */
export interface JobNews {
  readonly job: number;
  readonly tasks: number;
  readonly hasEnded: boolean;
}

export interface LedgerEntry extends JobNews {
  readonly key: string;
  readonly usage: Omit<Usage, "tasks">;
}

export function usageSoFar({ cloud, megabytes }: Invocation, started: number): Omit<Usage, "tasks"> {
  return { ...cloud.requests, invocations: 1, gigabyteSeconds: ((cloud.clock.now() - started) * megabytes) / 1024 };
}

/** An entry is all in its key, so that one listing tells the coordinator of up to 1,000 invocations. */
export async function writeLedger(invocation: Invocation, run: string, news: JobNews, started: number): Promise<void> {
  const { gigabyteSeconds, reads, writes, messages } = usageSoFar(invocation, started);
  const fields = [news.job, news.tasks, Number(news.hasEnded), gigabyteSeconds.toFixed(4), reads, writes + 1, messages];
  await invocation.cloud.write(`${keys.ledger(run)}${fields.join("_")}_${invocation.id}`, {});
}

export async function readLedger(cloud: Cloud, run: string): Promise<LedgerEntry[]> {
  const prefix = keys.ledger(run);
  return (await cloud.list(prefix)).map((key) => {
    const [job, tasks, ended, gigabyteSeconds, reads, writes, messages] = key
      .slice(prefix.length)
      .split("_")
      .map(Number);
    return {
      key,
      job,
      tasks,
      hasEnded: ended === 1,
      usage: { invocations: 1, gigabyteSeconds, reads, writes, messages },
    };
  });
}
