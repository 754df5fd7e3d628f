// Does a job one task at a time, so that first-try.ts can give each a timeout.
import { setKernelMemoryLimit } from "../../engine/algebra/kernel/memory.ts";
import type { Executor, Job, Task } from "../../engine/executor.ts";
import type { EarlierTask } from "../threads/protocol.ts";

export interface GuestJob {
  /** The tasks that were started, in order. */
  readonly tasks: readonly EarlierTask[];
  /** It is there once the job has ended well. */
  readonly end?: { readonly output: unknown };
  /** The work up to the next task. There is none once the job has ended or failed. */
  readonly steps: (() => void)[];
}

export interface GuestOrder {
  readonly kind: string;
  readonly input: unknown;
  readonly width: number;
  readonly limitMegabytes: number;
}

export function beginStepwise(jobs: readonly Job<never, unknown>[], order: GuestOrder): GuestJob {
  const { width, limitMegabytes } = order;
  setKernelMemoryLimit(limitMegabytes * 2 ** 20);
  const state = { tasks: [] as EarlierTask[], steps: [] as (() => void)[] };

  /** A task that throws ends the whole try, so the job never hears of it. */
  const run = <Input, Output>(task: Task<Input, Output>, input: Input) =>
    new Promise<Output>((resolve) =>
      state.steps.push(() => {
        const started = { kind: task.kind, input };
        state.tasks.push(started);
        const value = task.run(input);
        Object.assign(started, { end: { value } });
        resolve(value);
      }),
    );

  const executor: Executor = {
    width,
    forceFanOut: false,
    map: (task, inputs) => Promise.all(inputs.map((input) => run(task, input))),
    async race(contenders, input) {
      for (const contender of contenders) {
        const output = await run(contender, input);
        if (output !== null) return output;
      }
      return null;
    },
  };

  state.steps.push(() => {
    // A job that is this short needs no progress, and nothing beside it.
    void jobs
      .find(({ kind }) => kind === order.kind)
      ?.run(order.input as never, { executor, progress() {}, meanwhile() {} })
      .then(
        (output) => Object.assign(state, { end: { output } }),
        () => state.steps.splice(0),
      );
  });
  return state;
}
