import type { Executor, Job } from "../executor.ts";

/** Values cross JSON here as they do between machines, so that whatever would not survive is noticed. */
function copy<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value));
}

/** Runs tasks one after another with no limit. A race goes to the first contender that does not give up. */
export function inlineExecutor({ width = 1, forceFanOut = false } = {}): Executor {
  return {
    width,
    forceFanOut,
    map: async (task, inputs) => inputs.map((input) => copy(task.run(copy(input)))),
    async race(contenders, input) {
      for (const contender of contenders) {
        const output = contender.run(copy(input));
        if (output !== null) return copy(output);
      }
      return null;
    },
  };
}

export function runInline<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  executor = inlineExecutor(),
): Promise<Output> {
  return job.run(input, { executor, progress() {} });
}
