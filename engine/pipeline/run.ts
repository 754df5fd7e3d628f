import type { Random } from "../algebra/arithmetic/random.ts";
import type { Executor, JobContext, Task } from "../executor.ts";
import type { Result, Status, Verdict } from "../result.ts";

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

  claim(kind: "exact" | "probabilistic", added: readonly string[]): void {
    const claims = this.recorded.claims ?? { exact: [], probabilistic: [] };
    this.record({ claims: { ...claims, [kind]: [...new Set([...claims[kind], ...added])] } });
  }

  /** Takes all the globally observable states, or null if they were not found. */
  recordObserved(observed: readonly string[] | null): void {
    const { identifiability } = this.recorded;
    if (!observed || !identifiability) return;
    this.record({ identifiability: { ...identifiability, states: settled(identifiability.states, observed) } });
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

/** The local verdicts, once it is known which names are global. */
export function settled(
  verdicts: Readonly<Record<string, Verdict>>,
  global: readonly string[],
): Record<string, Verdict> {
  const members = new Set(global);
  const settle = (name: string, verdict: Verdict) =>
    verdict === "non" ? verdict : members.has(name) ? "global" : "local";
  return Object.fromEntries(Object.entries(verdicts).map(([name, verdict]) => [name, settle(name, verdict)]));
}
