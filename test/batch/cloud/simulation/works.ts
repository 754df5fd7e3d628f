// Tasks and jobs whose time and memory are stated, not spent.
import type { Compute, ComputeLimits } from "../../../../batch/cloud/invocation.ts";
import type { TimedResult } from "../../../../batch/diff/compare-runs.ts";
import {
  fault,
  type Progress,
  type Reply,
  type Settled,
  stoppedBy,
  toFailure,
  unwrap,
} from "../../../../batch/outcome.ts";
import type { Call } from "../../../../batch/threads/protocol.ts";
import { InputError } from "../../../../engine/errors.ts";
import type { Executor, Job, Task } from "../../../../engine/executor.ts";
import type { Actor, World } from "./world.ts";

export interface Cost {
  readonly seconds?: number;
  readonly megabytes?: number;
  /** It kills its function. */
  readonly crashes?: boolean;
}

export interface PipelineInput {
  readonly n: number;
  readonly pieces: number;
  /** The contenders that give up. */
  readonly losers: readonly string[];
  readonly refuses?: boolean;
  /** Of the first task, of each replay, and of the contender "left". */
  readonly cost?: Cost;
  readonly replayCost?: Cost;
  readonly leftCost?: Cost & { readonly throws?: boolean };
  /** It goes to every task of the first map. */
  readonly ballast?: string;
}

type Squared = { n: number; cost?: Cost; after?: string; ballast?: string };
type Raced = Pick<PipelineInput, "n" | "losers" | "leftCost">;

const square: Task<Squared, number> = { kind: "square", run: ({ n, ballast = "" }) => n * n + ballast.length };
const contenders = ["left", "right"].map((kind) => ({
  kind,
  run: ({ n, losers }: Raced) => (losers.includes(kind) ? null : { kind, n: n + 1 }),
}));

/** Its later tasks depend on who won its race, and its answer does not. */
export const pipeline: Job<PipelineInput, object> = {
  kind: "sweep-model",
  async run({ n, pieces, losers, cost, leftCost, refuses, ballast }, { executor, progress }) {
    if (refuses) throw new InputError("invalid", "planted refusal");
    progress("squares", { n });
    const inputs = Array.from({ length: pieces }, (_, at) => ({
      n: n + at,
      cost: at === 0 ? cost : undefined,
      ballast,
    }));
    const sum = (await executor.map(square, inputs)).reduce((total, value, at) => total + value * (at + 1), 0);
    progress("race", { n, sum });
    const faults: string[] = [];
    const won = await executor.race(contenders, { n: sum, losers, leftCost }, (kind) => faults.push(kind));
    const last = (m: number) => executor.map(square, [{ n: m, after: won?.kind }]);
    return { sum, faults, last: await Promise.all([last(won?.n ?? 0), last(-1)]) };
  },
};

export const tasksOfPipeline = ({ pieces }: PipelineInput) => pieces + 4;

/** Null if the work got its time and memory. */
export async function spend(actor: Actor, world: World, cost: Cost, limits: ComputeLimits): Promise<Settled | null> {
  const { seconds = world.between(0.1, 3), megabytes = 1, crashes = false } = cost;
  if (megabytes > limits.memoryMegabytes) return stoppedBy("memory");
  const isAborted =
    limits.signal.aborted ||
    (await new Promise((resolve) => {
      const abort = () => {
        cancel();
        resolve(true);
      };
      const cancel = world.timeline.after(Math.max(Math.min(seconds, limits.timeoutSeconds), 0), () => {
        limits.signal.removeEventListener("abort", abort);
        resolve(false);
      });
      limits.signal.addEventListener("abort", abort);
    }));
  if (isAborted) return stoppedBy("cancelled");
  if (crashes || actor.isDead) await actor.die();
  return seconds > limits.timeoutSeconds ? stoppedBy("time") : null;
}

/** Stands in for the algebra of a comparison: any other result is worse. */
export function compareByText({ before: [old], after: [fresh] }: Record<"before" | "after", TimedResult[]>): Settled {
  const worse = [{ id: fresh.id, changes: [{ direction: "worse", what: "another result" }] }];
  return { value: JSON.stringify(old.result) === JSON.stringify(fresh.result) ? { unchanged: 1 } : { worse } };
}

const winners = new WeakMap<World, Map<number, unknown>>();

/** Every replay must see the same winner, unless the race's answer has expired. */
function noteWinner(world: World, job: number, reply: Reply): void {
  if ("failure" in reply || world.seen.has("expired object")) return;
  const known = winners.get(world) ?? new Map();
  const winner = JSON.stringify(reply);
  if ((known.get(job) ?? winner) !== winner) world.violations.push(`two winners in job ${job}`);
  winners.set(world, known.set(job, winner));
}

export function pipelineCompute(actor: Actor, world: World): Compute {
  return {
    async task(kind, given, limits) {
      if (kind === "compare-runs") return compareByText(given as never);
      const input = given as Squared & Raced;
      const stop = await spend(actor, world, (kind === "left" ? input.leftCost : input.cost) ?? {}, limits);
      if (kind === "left" && input.leftCost?.throws) return fault("planted fault");
      return stop ?? { value: (contenders.find((task) => task.kind === kind) ?? square).run(input) };
    },

    async job(kind, given, options) {
      const input = given as PipelineInput;
      let progress: Progress = { stage: null };
      if (kind === "sweep-read") {
        world.note("model read for replays");
        return { settled: { value: input }, progress };
      }
      const stop = options.answer && input.replayCost && (await spend(actor, world, input.replayCost, options));
      if (stop) return { settled: stop, progress };
      const answerHere = async (call: Call): Promise<Reply> => {
        if (call.type === "race")
          return { value: contenders.map(({ run }) => run(call.input as Raced)).find(Boolean) ?? null };
        const inputs = call.inputs as Squared[];
        return (await spend(actor, world, inputs[0].cost ?? {}, options)) ?? { value: inputs.map(square.run) };
      };
      const answer = options.answer ?? answerHere;
      const executor: Executor = {
        width: options.width,
        forceFanOut: options.forceFanOut,
        map: async ({ kind }, inputs) => unwrap(await answer({ type: "map", kind, inputs })) as never,
        async race(tasks, raced, onFault) {
          const reply = await answer({ type: "race", kinds: tasks.map(({ kind }) => kind), input: raced });
          if (options.answer) noteWinner(world, input.n, reply);
          for (const { kind, message } of reply.faults ?? []) onFault?.(kind, message);
          return unwrap(reply) as never;
        },
      };
      const report = (stage: string, partial: unknown) => {
        progress = { stage, partial };
        options.onProgress(stage, partial);
      };
      const settled = await pipeline.run(input, { executor, progress: report }).then(
        (value) => ({ value }),
        (error) => ({ failure: toFailure(error) }),
      );
      return { settled, progress };
    },
  };
}
