import { inParallel } from "../in-parallel.ts";
import { endOfRace, isWin, joinAll, type Reply, type Settled } from "../outcome.ts";
import type { Call } from "../threads/protocol.ts";
import { type Cloud, OPEN_REQUESTS } from "./cloud.ts";
import type { TaskTrace } from "./job-record.ts";
import { type CallName, keys } from "./keys.ts";

/** A map or a race. It is written after its inputs. */
export interface StoredCall {
  readonly type: Call["type"];
  /** One for each task. */
  readonly kinds: readonly string[];
  /** What is left of the job's time. */
  readonly timeoutSeconds: number | null;
}

export interface TaskResult {
  readonly settled: Settled;
  readonly seconds: number;
  readonly invocation: string;
}

/** A call's results, assembled. It is written once, so every replay sees the same winner of a race. */
export interface Answer {
  readonly settled: Reply;
  /** The time on the call's longest path. */
  readonly seconds: number;
  readonly tasks: readonly TaskTrace[];
}

export function kindsOf(call: Call): readonly string[] {
  return call.type === "race" ? call.kinds : call.inputs.map(() => call.kind);
}

export async function readTaskInput(
  cloud: Cloud,
  name: CallName,
  { type }: StoredCall,
  index: number,
): Promise<unknown> {
  return (await cloud.readExisting<{ input: unknown }>(keys.taskInput(name, type === "race" ? 0 : index))).input;
}

export async function storeCall(
  cloud: Cloud,
  name: CallName,
  call: Call,
  timeoutSeconds: number | null,
): Promise<StoredCall> {
  const inputs = call.type === "race" ? [call.input] : call.inputs;
  await inParallel(inputs, OPEN_REQUESTS, (input, index) => cloud.write(keys.taskInput(name, index), { input }));
  return cloud.writeOnce(keys.call(name), { type: call.type, kinds: kindsOf(call), timeoutSeconds });
}

export async function finishedTasks(cloud: Cloud, name: CallName): Promise<number[]> {
  const prefix = keys.taskResults(name);
  return (await cloud.list(prefix)).map((key) => Number(key.slice(prefix.length))).sort((a, b) => a - b);
}

/** Whether this one result answers the whole call: a race's win, or a map's failure. */
export function isDecisive({ type }: StoredCall, { settled }: TaskResult): boolean {
  return type === "race" ? isWin(settled) : "failure" in settled;
}

/** Writes the call's answer if these results give one. Returns the answer that stands. */
export async function assemble(
  cloud: Cloud,
  name: CallName,
  call: StoredCall,
  finished: readonly number[],
): Promise<Answer | null> {
  const results = await inParallel(finished, OPEN_REQUESTS, (index) =>
    cloud.readExisting<TaskResult>(keys.taskResults(name) + index),
  );
  const decisive = results.find((result) => isDecisive(call, result));
  if (!decisive && results.length < call.kinds.length) return null;
  const ends = results.map(({ settled }) => settled);
  const kinds = finished.map((index) => call.kinds[index]);
  const invocations = new Map(finished.map((index, at) => [index, results[at].invocation]));
  return cloud.writeOnce<Answer>(keys.answer(name), {
    settled: call.type === "race" ? endOfRace(kinds, ends) : joinAll(ends),
    seconds: decisive?.seconds ?? results.reduce((longest, { seconds }) => Math.max(longest, seconds), 0),
    tasks: call.kinds.map((kind, index) => ({ kind, invocation: invocations.get(index) ?? null })),
  });
}
