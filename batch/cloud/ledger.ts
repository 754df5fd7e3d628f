import type { Usage } from "../usage.ts";
import type { Cloud } from "./cloud.ts";
import type { Invocation } from "./invocation.ts";
import { keys } from "./keys.ts";

/** A key holds an event's place in this list, so new ones go last. */
const EVENTS = ["none", "ended", "died", "over-budget"] as const;
/** Bounds a tick's time and memory, and the run's state. Full pages hold twice the most jobs that can be under way. */
const MOST_PAGES = 4;

/** What an invocation has learnt about its job. Hearing it twice changes nothing. */
export interface JobNews {
  readonly job: number;
  /** The total so far. With "over-budget", the total that the job would need to go on. */
  readonly tasks: number;
  readonly event: (typeof EVENTS)[number];
}

type Spent = Omit<Usage, "tasks">;

export interface LedgerEntry extends JobNews {
  readonly key: string;
  readonly usage: Spent;
}

export function usageSoFar({ cloud, megabytes }: Invocation, started: number): Spent {
  return { ...cloud.requests, invocations: 1, gigabyteSeconds: ((cloud.clock.now() - started) * megabytes) / 1024 };
}

/** An entry is all in its key, so that one listing tells the coordinator of up to 1,000 invocations. */
async function writeEntry({ cloud, id }: Invocation, run: string, { job, tasks, event }: JobNews, spent: Spent) {
  const { gigabyteSeconds, reads, writes, messages } = spent;
  const fields = [job, tasks, EVENTS.indexOf(event), gigabyteSeconds.toFixed(4), reads, writes, messages, id];
  await cloud.write(keys.ledger(run) + fields.join("_"), {});
}

export function writeLedger(invocation: Invocation, run: string, news: JobNews | null, started: number): Promise<void> {
  const spent = usageSoFar(invocation, started);
  return writeEntry(invocation, run, news ?? { job: 0, tasks: 0, event: "none" }, {
    ...spent,
    writes: spent.writes + 1,
  });
}

/** An invocation that dies reports nothing, so the next holder of its lease charges its time to the budget. */
export function writeDeath(invocation: Invocation, { run, job = 0 }: { run: string; job?: number }, seconds: number) {
  const gigabyteSeconds = (seconds * invocation.megabytes) / 1024;
  const spent = { invocations: 1, gigabyteSeconds, reads: 0, writes: 0, messages: 0 };
  return writeEntry(invocation, run, { job, tasks: 0, event: "died" }, spent);
}

export async function readLedger(cloud: Cloud, run: string): Promise<LedgerEntry[]> {
  const prefix = keys.ledger(run);
  return (await cloud.list(prefix, MOST_PAGES)).map((key) => {
    const [job, tasks, event, gigabyteSeconds, reads, writes, messages] = key
      .slice(prefix.length)
      .split("_")
      .map(Number);
    return {
      key,
      job,
      tasks,
      event: EVENTS[event],
      usage: { invocations: 1, gigabyteSeconds, reads, writes, messages },
    };
  });
}
