// Jobs that use nothing of Node's, so that a first try can run them as well as a thread.
const where = () => (typeof process === "undefined" ? "first try" : "thread");

/** In a thread, each of these just says where it ran. */
const inFirstTry = {
  place: () => {},
  stall() {
    for (;;);
  },
  overflow: () => 1 + inFirstTry.overflow(),
};

const tasks = Object.entries(inFirstTry).map(([kind, act]) => ({
  kind,
  run(input) {
    if (where() === "first try") act();
    return `${input} in the ${where()}`;
  },
}));
const taskOf = (kind) => tasks.find((task) => task.kind === kind);

export const shortJobs = [
  ...tasks,
  {
    kind: "in-turn",
    async run(kinds, { executor }) {
      const outputs = [];
      for (const [index, kind] of kinds.entries()) outputs.push(...(await executor.map(taskOf(kind), [index])));
      return outputs;
    },
  },
  { kind: "short-race", run: (kinds, { executor }) => executor.race(kinds.map(taskOf), "won") },
  {
    kind: "endless-promises",
    async run() {
      while (where() === "first try") await null;
      return where();
    },
  },
  { kind: "swallow-import", run: () => import("node:os").then(where, where) },
];
