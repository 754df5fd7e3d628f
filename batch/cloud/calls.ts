import { contentKey } from "../content-key.ts";
import { inParallel } from "../in-parallel.ts";
import { endOfRace, isWin, joinAll, type Reply, type Settled } from "../outcome.ts";
import type { Call } from "../threads/protocol.ts";
import { type Cloud, OPEN_REQUESTS } from "./cloud.ts";
import type { StackSettings } from "./invocation.ts";
import type { TaskTrace } from "./job-record.ts";
import { type CallName, type JobName, jobOf, keys } from "./keys.ts";
import { putBackShared, type StoredInput, takeOutShared } from "./shared-values.ts";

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

/** A call in the form in which it is stored. */
export interface NamedCall extends Omit<StoredCall, "timeoutSeconds"> {
  readonly name: CallName;
  readonly inputs: readonly StoredInput[];
  /** The shared values of the inputs, with their names. */
  readonly shared: ReadonlyMap<string, string>;
}

/** After a deployment that changes the engine or the memory, a task might end otherwise, so its call gets a new name. */
export function nameCall({ engine, largeMegabytes }: StackSettings, job: JobName, call: Call): NamedCall {
  const shared = new Map<string, string>();
  const kinds = call.type === "race" ? call.kinds : call.inputs.map(() => call.kind);
  const inputs = (call.type === "race" ? [call.input] : call.inputs).map((input) => takeOutShared(input, shared));
  const hash = contentKey(
    engine,
    largeMegabytes,
    call.type,
    kinds,
    inputs.map((input) => contentKey(input)),
  );
  return { name: { ...job, call: hash }, type: call.type, kinds, inputs, shared };
}

/** Null if any part of it has expired. */
export async function readTaskInput(cloud: Cloud, name: CallName, { type }: StoredCall, index: number) {
  const stored = await cloud.read<StoredInput>(keys.taskInput(name, type === "race" ? 0 : index));
  const readShared = async (value: string) =>
    (await cloud.read<{ text: string }>(keys.sharedValues(name) + value))?.text;
  return stored && putBackShared(stored, readShared);
}

async function storeCall(cloud: Cloud, call: NamedCall, timeoutSeconds: number | null): Promise<void> {
  const { name, type, kinds, inputs, shared } = call;
  const prefix = keys.sharedValues(name);
  const present = new Set(shared.size > 0 ? await cloud.list(prefix) : []);
  const absent = [...shared].filter(([, value]) => !present.has(prefix + value));
  await inParallel(absent, OPEN_REQUESTS, ([text, value]) => cloud.write(prefix + value, { text }));
  await inParallel(inputs, OPEN_REQUESTS, (input, index) => cloud.write(keys.taskInput(name, index), input));
  await cloud.write<StoredCall>(keys.call(name), { type, kinds, timeoutSeconds }, { ifAbsent: true });
}

export function wakeJob(cloud: Cloud, name: JobName, hop: number): Promise<void> {
  return cloud.send("tasks", [{ type: "replay", ...jobOf(name), hop: hop + 1, resend: false }]);
}

/** Stores a new call and sends its tasks. With `resend`, it sends the unfinished tasks of a stored call again. */
export async function dispatch(
  cloud: Cloud,
  call: NamedCall,
  { hop, resend, timeoutSeconds }: { hop: number; resend: boolean; timeoutSeconds: number | null },
): Promise<void> {
  const { name, kinds } = call;
  const stored = await cloud.read<StoredCall>(keys.call(name));
  // Its wake-up may have come while this replay held the lease, and been dropped.
  if (stored && (await cloud.read(keys.answer(name)))) return wakeJob(cloud, name, hop);
  if (stored && !resend) return;
  const finished = stored ? await finishedTasks(cloud, name) : [];
  if (!stored) await storeCall(cloud, call, timeoutSeconds);
  else if (await assemble(cloud, name, stored, finished)) return wakeJob(cloud, name, hop);
  const done = new Set(finished);
  const missing = [...kinds.keys()].filter((index) => !done.has(index));
  await cloud.send(
    "tasks",
    missing.map((index) => ({ type: "task", ...name, index, hop })),
  );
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
    cloud.read<TaskResult>(keys.taskResults(name) + index),
  );
  // One has expired since it was listed. The watchdog will send its task again.
  if (!results.every((result) => result !== null)) return null;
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
