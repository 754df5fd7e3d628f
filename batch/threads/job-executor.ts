import type { Executor, Task } from "../../engine/executor.ts";
import { endOfRace, isWin, lostRace, type Reply, type Settled, unwrap } from "../outcome.ts";
import { debug } from "./debug.ts";
import { type Call, type JobOrder, MEGABYTES_PER_MILLISECOND } from "./protocol.ts";

/** About what it costs to start a thread and warm its compiler, so a slice that is thrown away at most doubles that. */
const SLICE_MILLISECONDS = 120;
/** Enough to load the kernel and solve a small system. */
const SHORT_SLICE_MILLISECONDS = 20;
/** Shared memory comes on top of the memory limit, so it is kept to this share of it. */
const SHARED_SHARE = 1 / 16;

/** Runs work in this thread, or returns undefined if it takes too long. */
export type Attempt = (work: () => unknown, milliseconds: number) => Settled | undefined;

interface PassedCall {
  readonly reply: Promise<Reply>;
  /** Stops its tasks. It does nothing once the call is answered. */
  cancel(): void;
}

/** Gives a call to the supervisor. */
export type PassOn = (call: Call) => PassedCall;

const kindsOf = (tasks: readonly { readonly kind: string }[]) => tasks.map(({ kind }) => kind);

/** The executor that a job sees. Small work stays in the job's thread, and the rest is passed on to the supervisor. */
export function jobExecutor(order: JobOrder, limitMegabytes: number, attempt: Attempt, passOn: PassOn): Executor {
  const { width, forceFanOut, isReplay, earlier = [] } = order;
  /** Once a map has outlasted its slice, threads have started. They have compiled the tasks of these kinds. */
  const passedKinds = new Set<string>();

  const earlierTask = ({ kind }: { kind: string }, input: unknown) =>
    earlier.find((task) => task.kind === kind && JSON.stringify(task.input) === JSON.stringify(input));

  function runHere<Input, Output>(task: Task<Input, Output>, input: Input): Output {
    const end = earlierTask(task, input)?.end;
    return end ? (end.value as Output) : task.run(input);
  }

  async function map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[], canWait = false) {
    const outputs: Output[] = [];
    const runRest = () => {
      while (outputs.length < inputs.length) outputs.push(runHere(task, inputs[outputs.length]));
    };
    // A single task gains from another thread only if that has run its kind before.
    const goesToThreads = inputs.length > 1 ? passedKinds.size > 0 : passedKinds.has(task.kind);
    if (!forceFanOut && !goesToThreads) {
      const isWorthSplitting = () => isReplay || (width > 1 && inputs.length - outputs.length > 1);
      const slice = task.foretellsMore && !isReplay ? SHORT_SLICE_MILLISECONDS : SLICE_MILLISECONDS;
      if (isWorthSplitting()) unwrap(attempt(runRest, slice) ?? { value: null });
      if (!isWorthSplitting()) runRest();
    }
    if (outputs.length === inputs.length) return outputs;
    if (isReplay) return unwrap(await passOn({ type: "map", kind: task.kind, inputs }).reply) as Output[];
    return outputs.concat(await passOnSingly<Output>(task.kind, inputs.slice(outputs.length), canWait));
  }

  /** It is no reason to start threads. */
  const mapWhenIdle: Executor["map"] = (task, inputs) =>
    passedKinds.size > 0 ? passOnSingly(task.kind, inputs, true) : map(task, inputs, true);

  /** One message with all inputs could take a second to copy, while no task runs. A failure ends the other tasks. */
  async function passOnSingly<Output>(kind: string, inputs: readonly unknown[], canWait: boolean): Promise<Output[]> {
    passedKinds.add(kind);
    const calls = inputs.map((input) => passOn({ type: "map", kind, inputs: [input], canWait }));
    try {
      return await Promise.all(calls.map(async ({ reply }) => (unwrap(await reply) as Output[])[0]));
    } catch (error) {
      // The last first, so that none starts in the place of one that was stopped.
      for (const call of calls.reverse()) call.cancel();
      throw error;
    }
  }

  /** The ends of the first contenders, up to one that wins or outlasts its slice. */
  function runSlices<Input>(contenders: readonly Task<Input, unknown>[], input: Input): Settled[] {
    // Reaching the memory limit in this thread would end the whole job.
    const slice = Math.min(SLICE_MILLISECONDS, limitMegabytes / MEGABYTES_PER_MILLISECOND);
    const ends: Settled[] = [];
    for (const contender of forceFanOut || isReplay ? [] : contenders) {
      const tried = earlierTask(contender, input);
      const end = tried ? tried.end : attempt(() => contender.run(input), slice);
      if (end === undefined) break;
      ends.push(end);
      if (isWin(end)) break;
      debug("%s left the race: %j", contender.kind, end);
    }
    return ends;
  }

  async function race<Input, Output>(
    contenders: readonly Task<Input, Output | null>[],
    input: Input,
    onFault?: (kind: string, message: string) => void,
  ) {
    const ends = runSlices(contenders, input);
    const replies = [endOfRace(kindsOf(contenders), ends)];
    const rest = contenders.slice(ends.length);
    if (!isWin(replies[0]) && rest.length > 0) {
      const longShots = kindsOf(rest.filter(({ isLongShot }) => isLongShot));
      replies.push(await passOn({ type: "race", kinds: kindsOf(rest), input, longShots }).reply);
    }
    for (const { kind, message } of replies.flatMap(({ faults = [] }) => faults)) onFault?.(kind, message);
    return unwrap(replies.find(isWin) ?? lostRace(replies)) as Output | null;
  }

  const canShare = !isReplay && typeof SharedArrayBuffer !== "undefined";
  const sharedBytes = canShare ? SHARED_SHARE * limitMegabytes * 2 ** 20 : 0;
  return { width, forceFanOut, sharedBytes, map, race, ...(!isReplay && width > 1 && { mapWhenIdle }) };
}
