import type { Executor, Task } from "../../engine/executor.ts";
import { endOfRace, isWin, lostRace, type Reply, type Settled, unwrap } from "../outcome.ts";
import { debug } from "./debug.ts";
import type { Call, JobOrder } from "./protocol.ts";

/** About what it costs to start a thread and warm its compiler, so a slice that is thrown away at most doubles that. */
const SLICE_MILLISECONDS = 120;
/**
 * Every contender of a race runs here for a slice before it goes to a thread. The first one mostly either wins at once
 * or needs seconds. The second gets longer, since beside a rival and with a cold compiler it would take twice its time.
 */
const RACE_SLICES_MILLISECONDS = [SLICE_MILLISECONDS, 5 * SLICE_MILLISECONDS];
/** The slice of each further contender. They are many and seldom win, and every slice delays the likelier ones. */
const LATE_SLICE_MILLISECONDS = SLICE_MILLISECONDS / 2;
/** No task fills memory this fast. Slices are cut by it, since reaching the limit in this thread ends the whole job. */
const MEGABYTES_PER_MILLISECOND = 6;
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

/** The executor that a job sees. Small work stays in the job's thread, and the rest is passed on to the supervisor. */
export function jobExecutor(order: JobOrder, limitMegabytes: number, attempt: Attempt, passOn: PassOn): Executor {
  const { width, forceFanOut, isReplay } = order;
  const racesInline = !forceFanOut && !isReplay;
  /** Once a map has outlasted its slice, threads have started, so later maps go there at once. */
  let hasThreads = false;

  async function map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[]): Promise<Output[]> {
    const outputs: Output[] = [];
    const runRest = () => {
      while (outputs.length < inputs.length) outputs.push(task.run(inputs[outputs.length]));
    };
    if (!forceFanOut && !(hasThreads && inputs.length > 1)) {
      const isWorthSplitting = () => isReplay || (width > 1 && inputs.length - outputs.length > 1);
      if (isWorthSplitting()) unwrap(attempt(runRest, SLICE_MILLISECONDS) ?? { value: null });
      if (!isWorthSplitting()) runRest();
    }
    if (outputs.length === inputs.length) return outputs;
    if (isReplay) return unwrap(await passOn({ type: "map", kind: task.kind, inputs }).reply) as Output[];
    hasThreads = true;
    return outputs.concat(await passOnSingly<Output>(task.kind, inputs.slice(outputs.length)));
  }

  /** One message with all inputs could take a second to copy, while no task runs. A failure ends the other tasks. */
  async function passOnSingly<Output>(kind: string, inputs: readonly unknown[]): Promise<Output[]> {
    const calls = inputs.map((input) => passOn({ type: "map", kind, inputs: [input] }));
    try {
      return await Promise.all(calls.map(async ({ reply }) => (unwrap(await reply) as Output[])[0]));
    } catch (error) {
      // The last first, so that none starts in the place of one that was stopped.
      for (const call of calls.reverse()) call.cancel();
      throw error;
    }
  }

  /**
   * The ends of the contenders that end within their slice, up to the first that wins. With a core to spare, a thread
   * starts on the same contender as the long slice, so that the time is not lost if the slice is.
   */
  function runSlices<Input>(contenders: readonly Task<Input, unknown>[], input: Input) {
    const ends: (Settled | undefined)[] = [];
    const started = new Map<string, PassedCall>();
    let unfinished = 0;
    for (const contender of racesInline ? contenders : []) {
      const { kind } = contender;
      const slice = Math.min(
        RACE_SLICES_MILLISECONDS[unfinished] ?? LATE_SLICE_MILLISECONDS,
        limitMegabytes / MEGABYTES_PER_MILLISECOND,
      );
      const twin = width > 1 && slice > SLICE_MILLISECONDS ? passOn({ type: "race", kinds: [kind], input }) : null;
      const end = attempt(() => contender.run(input), slice);
      ends.push(end);
      if (end === undefined) {
        unfinished++;
        if (twin) started.set(kind, twin);
        continue;
      }
      twin?.cancel();
      if (isWin(end)) break;
      debug("%s left the race: %j", kind, end);
    }
    return { ends, started };
  }

  async function race<Input, Output>(
    contenders: readonly Task<Input, Output | null>[],
    input: Input,
    onFault?: (kind: string, message: string) => void,
  ) {
    const kinds = contenders.map(({ kind }) => kind);
    const { ends, started } = runSlices(contenders, input);
    const replies = [endOfRace(kinds, ends)];
    const calls = [...started.values()];
    const waiting = kinds.filter((kind, index) => ends[index] === undefined && !started.has(kind));
    if (!isWin(replies[0])) {
      const longShots = contenders.filter(({ isLongShot }) => isLongShot).map(({ kind }) => kind);
      if (waiting.length > 0)
        calls.push(passOn({ type: "race", kinds: waiting, input, ...(!isReplay && { longShots }) }));
      replies.push(...(await repliesUpToWin(calls)));
    }
    for (const call of calls) call.cancel();
    for (const { kind, message } of replies.flatMap(({ faults = [] }) => faults)) onFault?.(kind, message);
    return unwrap(replies.find(isWin) ?? lostRace(replies)) as Output | null;
  }

  const canShare = !isReplay && typeof SharedArrayBuffer !== "undefined";
  return { width, forceFanOut, sharedBytes: canShare ? SHARED_SHARE * limitMegabytes * 2 ** 20 : 0, map, race };
}

/** In the order in which they come. */
function repliesUpToWin(calls: readonly PassedCall[]): Promise<Reply[]> {
  const replies: Reply[] = [];
  return new Promise((resolve) => {
    if (calls.length === 0) resolve([]);
    for (const call of calls) {
      void call.reply.then((reply) => {
        replies.push(reply);
        if (isWin(reply) || replies.length === calls.length) resolve([...replies]);
      });
    }
  });
}
