import { Random } from "../algebra/arithmetic/random.ts";
import { QQ } from "../algebra/arithmetic/rational.ts";
import type { Executor, JobContext, Task } from "../executor.ts";
import type { Slice } from "../identifiability/slice/slice.ts";
import { modelToJson } from "../model/json.ts";
import type { Model } from "../model/types.ts";
import { emptyResult, type Result, type Status, type Verdict } from "../result.ts";
import { decode, encode } from "./codec.ts";
import { type FieldStepKind, type InputOf, type OutputOf, type StepKind, taskOf } from "./steps.ts";

export type Ending = Pick<Result, "status" | "reason">;

export const DONE: Ending = { status: "done", reason: null };
export const undecided = (reason: string): Ending => ({ status: "undecided", reason });

/** One analysis in progress. What has been recorded is the answer if a limit ends it. */
export class Run {
  readonly executor: Executor;
  readonly random: Random;
  private readonly context: JobContext<Result>;
  private recorded: Result;

  constructor(
    start: Result,
    context: JobContext<Result>,
    random: Random,
    readonly isNested = false,
  ) {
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

  /** Takes all the names that are global, or null if they were not found. The other identifiable ones are local. */
  recordGlobal(part: "parameters" | "states", global: readonly string[] | null, functions?: readonly string[]): void {
    const { identifiability } = this.recorded;
    if (!global || !identifiability) return;
    const members = new Set(global);
    const settle = (name: string, verdict: Verdict) =>
      verdict === "non" ? verdict : members.has(name) ? "global" : "local";
    const verdicts = Object.entries(identifiability[part]).map(([name, verdict]) => [name, settle(name, verdict)]);
    this.record({
      identifiability: { ...identifiability, [part]: Object.fromEntries(verdicts), ...(functions && { functions }) },
    });
  }

  /** Takes some of the parameters that are global, and leaves the other verdicts as they are. */
  recordMembers(global: readonly string[]): void {
    const { identifiability } = this.recorded;
    if (!identifiability) return;
    const parameters = new Map(Object.entries(identifiability.parameters));
    for (const name of global.filter((member) => parameters.has(member))) {
      if (parameters.get(name) === "non") throw new Error(`the local and the global stage disagree on ${name}`);
      parameters.set(name, "global");
    }
    this.record({ identifiability: { ...identifiability, parameters: Object.fromEntries(parameters) } });
  }

  recordFaults(faults: readonly string[]): void {
    if (faults.length > 0) this.record({ faults: [...(this.recorded.faults ?? []), ...faults] });
  }

  recordFixed(slice: Slice, degree: number | null): void {
    const fixed = Object.fromEntries([...slice].map(([name, value]) => [name, QQ.format(value)]));
    this.record({ specialization: { fixed, degree } });
  }

  announce(stage: string, partial = this.recorded): void {
    this.context.progress(stage, partial);
  }

  /** Runs one step as a task, with a seed of its own. `stage` is what the user is told. */
  async step<Kind extends StepKind>(stage: string, kind: Kind, input: InputOf<Kind>): Promise<OutputOf<Kind>> {
    this.announce(stage);
    const [output] = await this.executor.map(await taskOf(kind), [{ input: encode(input), seed: this.random.seed() }]);
    return decode(output) as OutputOf<Kind>;
  }

  /** The first answer of these steps that is not null. One that crashes is a fault, even if another wins. */
  async race<Kind extends StepKind>(stage: string, kinds: readonly Kind[], input: InputOf<Kind>, longShot?: Kind) {
    this.announce(stage);
    const onFault = (kind: string, message: string) => this.recordFaults([`${kind} crashed: ${message}`]);
    const contenders = await Promise.all(
      kinds.map(async (kind) => ({ ...(await taskOf(kind)), isLongShot: kind === longShot })),
    );
    const output = await this.executor.race(contenders, { input: encode(input), seed: this.random.seed() }, onFault);
    return decode(output) as OutputOf<Kind> | null;
  }

  /**
   * Has a step's fields added to the result in case a limit ends the job: beside the later stages where the executor
   * can do that, or else before them.
   */
  async inCaseOfLimit<Kind extends FieldStepKind>(stage: string, kind: Kind, input: InputOf<Kind>): Promise<void> {
    const { meanwhile } = this.context;
    if (meanwhile)
      meanwhile((await taskOf(kind)) as Task<unknown, Partial<Result> | null>, {
        input: encode(input),
        seed: this.random.seed(),
      });
    else this.record((await this.step(stage, kind, input)) ?? {});
  }

  /** The analysis of a model that stands in for this one. It reports to `progress` alone. */
  nested(model: Model, progress: JobContext<Result>["progress"]): Run {
    const start = { ...emptyResult("timeout", null), model: modelToJson(model) };
    return new Run(start, { executor: this.executor, progress }, new Random(this.random.seed()), true);
  }

  end({ status, reason }: Ending): Result {
    return this.finish(status, reason);
  }

  finish(status: Status, reason: string | null = null): Result {
    // What was kept in case of a limit goes once a better answer stands.
    const { localReparametrization, exchanges, ...result } = this.recorded;
    return {
      ...result,
      ...(localReparametrization && status !== "global" && { localReparametrization }),
      ...(exchanges && !result.identifiability?.functions && { exchanges }),
      status,
      reason,
    };
  }
}
