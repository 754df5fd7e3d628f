// npm run bench -- TABLE [FOLDER]
import { resolve } from "node:path";

interface Table {
  readonly usage: string;
  print(): Promise<unknown>;
}

// Some tables are scripts of their own, which expect their arguments first.
const [name] = process.argv.splice(2, 1);
process.chdir(process.env.INIT_CWD ?? ".");

function folder(): string {
  if (process.argv[2] === undefined) throw new Error(`the table ${name} needs a path`);
  return resolve(process.argv[2]);
}

const numberAt = (place: number, otherwise: number) => Number(process.argv[place] ?? otherwise);
const seconds = () => numberAt(3, 120);

const TABLES: Record<string, Table> = {
  models: {
    usage: "FOLDER [SECONDS]: reparam on each .ode file, beside symident if it is installed",
    print: async () => (await import("./models.ts")).modelsTable(folder(), "reparam", seconds()),
  },
  local: {
    usage: "FOLDER [SECONDS]: the same for identify --local",
    print: async () => (await import("./models.ts")).modelsTable(folder(), "local", seconds()),
  },
  groebner: {
    usage: "FOLDER [SECONDS]: groebner on each .ms file, beside msolve if it is installed; replays; bases over Q",
    print: async () => (await import("./groebner.ts")).groebnerTable(folder(), seconds()),
  },
  "standard-systems": {
    usage: "[SECONDS]: the same on cyclic, eco, katsura, noon, dense and other systems, which it generates",
    print: async () => (await import("./groebner.ts")).standardSystemsTable(numberAt(2, 120)),
  },
  chain: {
    usage: "the local analysis of mass-action chains of 30 to 1,000 states",
    print: async () => (await import("./growth.ts")).chainTable(),
  },
  decays: {
    usage: "reparam on sums of 2 to 6 exponential decays",
    print: async () => (await import("./growth.ts")).decaysTable(),
  },
  "sbml-cases": {
    usage: "FOLDER [--stated]: the SBML reader against the SBML Test Suite",
    print: () => import("./sbml-cases.ts"),
  },
  petab: {
    usage: "FOLDER [NAME ...]: the PEtab reader against stored simulations",
    print: () => import("./petab.ts"),
  },
  experiments: {
    usage: "the local analysis of 1 to 100 stated experiments",
    print: async () => (await import("./experiments.ts")).experimentsTable(),
  },
  web: {
    usage: "seconds from opening the web page to SEIR's answer, in Chromium",
    print: async () => (await import("./web.ts")).webTable(),
  },
  "cloud-schedules": {
    usage: "[COUNT [FIRST SEED]]: 100,000 fault schedules of the simulated stack",
    print: async () => (await import("./cloud-schedules.ts")).schedulesTable(numberAt(2, 100_000), numberAt(3, 1)),
  },
  "cloud-size": {
    usage: "[SIZE ...]: simulated sweeps of 1,000 and 100,000 models, with their regression runs and reports",
    print: async () => (await import("./cloud-size.ts")).sizeTable(process.argv.slice(2).map(Number)),
  },
  "cloud-sweep": {
    usage: "SOURCE [STRIDE]: the simulated time and cost of a sweep, from the measured times of every STRIDE-th model",
    print: async () => (await import("./cloud-cost.ts")).sweepCostTable(folder(), numberAt(3, 1)),
  },
  "cloud-basis": {
    usage: "SYSTEM.ms: the same for a Gröbner basis over Q",
    print: async () => (await import("./cloud-cost.ts")).basisCostTable(folder()),
  },
  "cloud-requests": {
    usage: "[SIZE ...]: requests for each model of a sweep on a running LocalStack",
    print: () => import("./cloud-requests.ts"),
  },
};

if (Object.hasOwn(TABLES, name)) {
  await TABLES[name].print().catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
} else {
  console.error("Usage: npm run bench -- TABLE [ARGUMENTS]\n");
  for (const [table, { usage }] of Object.entries(TABLES)) console.error(`  ${table.padEnd(17)}${usage}`);
  process.exitCode = 2;
}
