// Tasks and jobs whose time and memory are stated, not spent.
import { limitOf, stoppedBy, toFailure, unwrap } from "../../../../batch/outcome.ts";
import { InputError } from "../../../../engine/errors.ts";

const square = { kind: "square", run: ({ n }) => n * n };
const contender = (kind) => ({ kind, run: ({ n, losers }) => (losers.includes(kind) ? null : { kind, n: n + 1 }) });
const contenders = [contender("left"), contender("right")];
const TASKS = new Map([square, ...contenders].map((task) => [task.kind, task]));

/** Its later tasks depend on who won its race, and its answer does not. `cost` is that of its first task. */
export const pipeline = {
  kind: "pipeline",
  async run({ n, pieces, losers, cost, refuses }, { executor, progress }) {
    if (refuses) throw new InputError("invalid", "planted refusal");
    progress("squares", { n });
    const inputs = Array.from({ length: pieces }, (_, at) => ({ n: n + at, cost: at === 0 ? cost : undefined }));
    const sum = (await executor.map(square, inputs)).reduce((total, value, at) => total + value * (at + 1), 0);
    progress("race", { n, sum });
    const won = await executor.race(contenders, { n: sum, losers });
    const last = (m) => executor.map(square, [{ n: m, after: won?.kind }]);
    return { sum, last: await Promise.all([last(won?.n ?? 0), last(-1)]) };
  },
};

export const tasksOfPipeline = ({ pieces }) => pieces + 4;

export function simulatedCompute(actor, world) {
  /** Null if the work got its time and memory. */
  async function spend({ seconds = world.between(0.1, 3), megabytes = 1, crashes = false } = {}, limits) {
    if (crashes) await actor.die();
    if (megabytes > limits.memoryMegabytes) return stoppedBy("memory");
    const isAborted = await new Promise((resolve) => {
      const cancel = world.timeline.after(Math.min(seconds, limits.timeoutSeconds), () => resolve(false));
      limits.signal.addEventListener("abort", () => {
        cancel();
        resolve(true);
      });
    });
    if (isAborted) return stoppedBy("cancelled");
    return seconds > limits.timeoutSeconds ? stoppedBy("time") : null;
  }

  const task = async (kind, input, limits) =>
    (await spend(input.cost, limits)) ?? { value: TASKS.get(kind).run(input) };

  async function job(_kind, input, options) {
    let progress = { stage: null };
    const answerHere = async (call) => {
      if (call.type === "race") return { value: contenders.map(({ run }) => run(call.input)).find(Boolean) ?? null };
      return (await spend(call.inputs[0].cost, options)) ?? { value: call.inputs.map(square.run) };
    };
    const answer = options.answer ?? answerHere;
    const executor = {
      map: async ({ kind }, inputs) => unwrap(await answer({ type: "map", kind, inputs })),
      async race(tasks, raced) {
        const settled = await answer({ type: "race", kinds: tasks.map(({ kind }) => kind), input: raced });
        if (options.answer && limitOf(settled) === null) world.noteWinner(input.n, settled.value?.kind);
        return unwrap(settled);
      },
    };
    const report = (stage, partial) => {
      progress = { stage, partial };
      options.onProgress(stage, partial);
    };
    const settled = await pipeline.run(input, { executor, progress: report }).then(
      (value) => ({ value }),
      (error) => ({ failure: toFailure(error) }),
    );
    return { settled, progress };
  }

  return { task, job };
}
