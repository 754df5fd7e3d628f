import { setTimeout } from "node:timers/promises";
import { threadId } from "node:worker_threads";
import { InputError } from "../../../engine/errors.ts";
import { shortJobs } from "./short-jobs.ts";

/** (func (export "spin") (loop (br 0))) */
const SPIN = Buffer.from("0061736d0100000001040160000003020100070801047370696e00000a0901070003400c000b0b", "hex");

const acts = {
  win: () => "won",
  "find-more": () => ({ more: 2 }),
  "give-up": () => null,
  throw() {
    throw new Error("planted fault");
  },
  refuse() {
    throw new InputError("unsupported", "planted refusal", { line: 2, column: 3 });
  },
  spin: () => new WebAssembly.Instance(new WebAssembly.Module(SPIN)).exports.spin(),
  /** Outlasts the inline slice. */
  "win-late"() {
    for (const start = performance.now(); performance.now() - start < 700; );
    return "won late";
  },
  "hog-arrays"() {
    const kept = [];
    while (kept.length < 400) kept.push(new Uint8Array(2 ** 23).fill(1));
    return acts.spin();
  },
  "hog-wasm"() {
    const memory = new WebAssembly.Memory({ initial: 1 });
    for (let step = 0; step < 400; step++) {
      const start = memory.grow(128) * 65536;
      new Uint8Array(memory.buffer, start).fill(1);
    }
    return acts.spin();
  },
  "hog-one-array": () => [new Array(3e7).fill(0.5), acts.spin()],
  /** Keeps 120 MB alive, and drops as much four times. */
  litter() {
    const kept = [];
    for (let step = 0; step < 75; step++) kept[step % 15] = new Array(1e6).fill(0.5);
    return "won";
  },
  async "kill-process"() {
    await setTimeout(500);
    process.kill(process.pid, "SIGKILL");
  },
  "hog-heap"() {
    const kept = [];
    for (;;) kept.push(Array.from({ length: 1000 }, () => ({})));
  },
};

const actTasks = Object.fromEntries(Object.entries(acts).map(([kind, run]) => [kind, { kind, run }]));

const square = { kind: "square", run: (n) => ({ square: n * n, threadId }) };

const actTask = { kind: "do", run: (act) => acts[act]() };

const jobs = [
  {
    kind: "map-and-go-on",
    async run(first, { executor }) {
      const error = await executor.map(actTask, first).catch(({ message }) => message);
      return [error, await executor.map(actTask, ["win", "win"])];
    },
  },
  {
    kind: "act",
    async run(act, { progress }) {
      progress("first", { found: 1 });
      progress("second");
      return acts[act]();
    },
  },
  {
    kind: "race",
    async run(kinds, { executor, progress }) {
      progress("race");
      return executor.race(
        kinds.map((kind) => actTasks[kind]),
        null,
      );
    },
  },
  {
    kind: "race-with-faults",
    async run(kinds, { executor }) {
      const faults = [];
      const contenders = kinds.map((kind) => actTasks[kind]);
      const output = await executor.race(contenders, null, (kind, message) => faults.push([kind, message]));
      return { output, faults };
    },
  },
  {
    kind: "act-with-asides",
    async run({ asides, act }, { executor, progress, meanwhile }) {
      for (const kind of asides) meanwhile(actTasks[kind], null);
      progress("acting", { found: 1 });
      return act === "race" ? executor.race([actTasks.spin, actTasks.spin], null) : acts[act]();
    },
  },
  { kind: "map", run: ({ kind, count }, { executor }) => executor.map(actTasks[kind], Array(count).fill(null)) },
  {
    kind: "squares-when-idle",
    async run(first, { executor }) {
      await executor.map(actTask, first);
      return { threadId, squares: await executor.mapWhenIdle?.(square, [2, 3]) };
    },
  },
  {
    kind: "squares",
    run: async (numbers, { executor }) => ({ threadId, squares: await executor.map(square, numbers) }),
  },
];

export const testRegistry = Object.fromEntries(
  [...Object.values(actTasks), actTask, square, ...jobs, ...shortJobs].map((work) => [work.kind, async () => work]),
);
