import { debuglog } from "node:util";
import { createContext, Script } from "node:vm";
import type { Executor, Task } from "../../engine/executor.ts";
import { isWin, lostRace, type Settled, toFailure, unwrap } from "../outcome.ts";
import type { Call, JobOrder } from "./protocol.ts";

/** About what it costs to start a thread and warm its compiler, so a slice that is thrown away at most doubles that. */
const SLICE_MILLISECONDS = 120;
/**
 * A race's first contenders each run here for a slice before any thread starts. The first one mostly either wins at once
 * or needs seconds. The second gets longer, since beside a rival and with a cold compiler it would take twice its time.
 */
const RACE_SLICES_MILLISECONDS = [SLICE_MILLISECONDS, 5 * SLICE_MILLISECONDS];
/** No task fills memory this fast. Slices are cut by it, since reaching the limit in this thread ends the whole job. */
const MEGABYTES_PER_MILLISECOND = 6;

const debug = debuglog("hypercircle");

let runTimed: ((work: () => unknown, timeout: number) => unknown) | undefined;

/** Runs work here, or returns undefined if it takes too long. vm's timeout interrupts WebAssembly too. */
function attempt(work: () => unknown, milliseconds: number): Settled | undefined {
  if (!runTimed) {
    const script = new Script("work()");
    const context = createContext({});
    runTimed = (work, timeout) =>
      script.runInContext(Object.assign(context, { work }), { timeout, displayErrors: false });
  }
  try {
    return { value: runTimed(work, Math.ceil(milliseconds)) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    return { failure: toFailure(error) };
  }
}

/** The executor that a job sees. Small work stays in the job's thread, and the rest is passed on to the supervisor. */
export function jobExecutor(
  order: JobOrder,
  limitMegabytes: number,
  passOn: (call: Call) => Promise<Settled>,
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

  async function race<Input, Output>(contenders: readonly Task<Input, Output | null>[], input: Input) {
    const losses: Settled[] = [];
    const kinds: string[] = [];
    for (const contender of contenders) {
      const slice = Math.min(RACE_SLICES_MILLISECONDS[kinds.length] ?? 0, limitMegabytes / MEGABYTES_PER_MILLISECOND);
      const end = racesInline && slice > 0 ? attempt(() => contender.run(input), slice) : undefined;
      if (end === undefined) kinds.push(contender.kind);
      else if (isWin(end)) return unwrap(end) as Output;
      else {
        debug("%s left the race: %j", contender.kind, end);
        losses.push(end);
      }
    }
    if (kinds.length > 0) {
      const end = await passOn({ type: "race", kinds, input });
      if (isWin(end)) return unwrap(end) as Output;
      losses.push(end);
    }
    return unwrap(lostRace(losses)) as null;
  }

  return { width, forceFanOut, map, race };
}
