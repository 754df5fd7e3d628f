import type { Random } from "../arithmetic/random.ts";
import type { Result, Status } from "../result.ts";
import type { Executor, JobContext, Task } from "../tasks/executor.ts";

/** One analysis in progress. What has been recorded is the answer if a limit ends it. */
export class Run {
  readonly executor: Executor;
  readonly random: Random;
  private readonly context: JobContext<Result>;
  private recorded: Result;

  constructor(start: Result, context: JobContext<Result>, random: Random) {
    this.executor = context.executor;
    this.random = random;
    this.context = context;
    this.recorded = start;
  }

  get result(): Result {
    return this.recorded;
  }

  record(parts: Partial<Result>): void {
    this.recorded = { ...this.recorded, ...parts };
  }

  announce(stage: string): void {
    this.context.progress(stage, this.recorded);
  }

  /** Runs a stage that is one task, with a seed of its own. */
  async stage<Input extends { seed: number }, Output>(
    name: string,
    task: Task<Input, Output>,
    input: Omit<Input, "seed">,
  ): Promise<Output> {
    this.announce(name);
    const [output] = await this.executor.map(task, [{ ...input, seed: this.random.seed() } as Input]);
    return output;
  }

  finish(status: Status, reason: string | null = null): Result {
    return { ...this.recorded, status, reason };
  }
}
