import type { Executor, Task } from "../../engine/executor.ts";
import { endOfRace, isWin, lostRace, type Reply, type Settled, unwrap } from "../outcome.ts";
import { debug } from "./debug.ts";
import type { Call, JobOrder } from "./protocol.ts";

/** About what it costs to start a thread and warm its compiler, so a slice that is thrown away at most doubles that. */
const SLICE_MILLISECONDS = 120;
/**
 * Every contender of a race runs here for a slice before any thread starts. The first one mostly either wins at once or
 * needs seconds. The second gets longer, since beside a rival and with a cold compiler it would take twice its time.
 */
const RACE_SLICES_MILLISECONDS = [SLICE_MILLISECONDS, 5 * SLICE_MILLISECONDS];
/** The slice of each further contender. They are many and seldom win, and every slice delays the likelier ones. */
const LATE_SLICE_MILLISECONDS = SLICE_MILLISECONDS / 2;
/** No task fills memory this fast. Slices are cut by it, since reaching the limit in this thread ends the whole job. */
const MEGABYTES_PER_MILLISECOND = 6;

/** Runs work in this thread, or returns undefined if it takes too long. */
export type Attempt = (work: () => unknown, milliseconds: number) => Settled | undefined;

/** The executor that a job sees. Small work stays in the job's thread, and the rest is passed on to the supervisor. */
export function jobExecutor(
  order: JobOrder,
  limitMegabytes: number,
  attempt: Attempt,
  passOn: (call: Call) => Promise<Reply>,
): Executor {
  const { width, forceFanOut, isReplay } = order;
  const racesInline = !forceFanOut && !isReplay;
  /** Kinds that have outlasted a slice. Their threads are warm now, so later rounds go there at once. */
  const slowKinds = new Set<string>();

  async function map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[]): Promise<Output[]> {
    const outputs: Output[] = [];
    const runRest = () => {
      while (outputs.length < inputs.length) outputs.push(task.run(inputs[outputs.length]));
    };
    if (!forceFanOut && !(slowKinds.has(task.kind) && inputs.length > 1)) {
      const isWorthSplitting = () => isReplay || (width > 1 && inputs.length - outputs.length > 1);
      if (isWorthSplitting()) unwrap(attempt(runRest, SLICE_MILLISECONDS) ?? { value: null });
      if (!isWorthSplitting()) runRest();
      if (isReplay && outputs.length < inputs.length) outputs.length = 0;
    }
    if (outputs.length === inputs.length) return outputs;
    if (!isReplay) slowKinds.add(task.kind);
    const rest = await passOn({ type: "map", kind: task.kind, inputs: inputs.slice(outputs.length) });
    return outputs.concat(unwrap(rest) as Output[]);
  }

  /** The ends of the contenders that end within their slice, up to the first that wins. */
  function runSlices<Input>(contenders: readonly Task<Input, unknown>[], input: Input): (Settled | undefined)[] {
    const ends: (Settled | undefined)[] = [];
    let unfinished = 0;
    for (const contender of racesInline ? contenders : []) {
      const slice = RACE_SLICES_MILLISECONDS[unfinished] ?? LATE_SLICE_MILLISECONDS;
      const end = attempt(() => contender.run(input), Math.min(slice, limitMegabytes / MEGABYTES_PER_MILLISECOND));
      ends.push(end);
      if (end === undefined) unfinished++;
      else if (isWin(end)) break;
      else debug("%s left the race: %j", contender.kind, end);
    }
    return ends;
  }

  async function race<Input, Output>(
    contenders: readonly Task<Input, Output | null>[],
    input: Input,
    onFault?: (kind: string, message: string) => void,
  ) {
    const kinds = contenders.map(({ kind }) => kind);
    const ends = runSlices(contenders, input);
    const replies = [endOfRace(kinds, ends)];
    const unfinished = kinds.filter((_, index) => ends[index] === undefined);
    if (!isWin(replies[0]) && unfinished.length > 0)
      replies.push(await passOn({ type: "race", kinds: unfinished, input }));
    for (const { kind, message } of replies.flatMap(({ faults = [] }) => faults)) onFault?.(kind, message);
    return unwrap(replies.find(isWin) ?? lostRace(replies)) as Output | null;
  }

  return { width, forceFanOut, map, race };
}
