import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { PrimeField } from "../engine/algebra/arithmetic/prime-field.ts";
import { flattenModulo } from "../engine/algebra/groebner/flatten.ts";
import { learnBasis } from "../engine/algebra/groebner/trace.ts";
import { flatBasis } from "../engine/algebra/kernel/compute.ts";
import { LANES } from "../engine/algebra/kernel/program.ts";
import { decodeText } from "../engine/formats/decode.ts";
import { type PolynomialSystem, readSystem } from "../engine/formats/msolve.ts";
import { besideBench, type Cost, cpuSeconds, measure, startTable } from "./measure.ts";
import { standardSystems } from "./standard-systems.ts";

const MSOLVE = process.env.MSOLVE ?? "msolve";
/** GNU time reports a program's usage the way that `measure` reads it. */
const TIME = ["sh", "-c", 'exec time --format=[%U,%M] "$@" 2>&3', "sh"];

interface Entry extends PolynomialSystem {
  readonly name: string;
  readonly path: string;
}

const isInstalled = (command: string, flag: string) => spawnSync(command, [flag]).error === undefined;
const cell = (value: number, digits = 2) => (Number.isNaN(value) ? "-" : value.toFixed(digits));
const UNFINISHED: Cost = { seconds: Number.NaN, cpuSeconds: Number.NaN, megabytes: Number.NaN };

/** A busy host slows two threads more than one, so a speed-up needs more runs than a time does. */
const LIFT_RUNS = 5;

/** Each command's quickest run. They take turns, so that all of them meet the same load. */
function quickestRuns(
  commands: readonly (readonly string[])[],
  runs: number,
  limitSeconds: number,
  stdout?: "ignore",
): Cost[] {
  const costs: Cost[] = [];
  for (let run = 0; run < runs; run++) {
    for (const [index, command] of commands.entries()) {
      if (costs[index] === UNFINISHED) continue;
      const { succeeded, cost } = measure(command, limitSeconds, "", stdout);
      if (run === 0) costs[index] = succeeded ? cost : UNFINISHED;
      else if (succeeded && cost.seconds < costs[index].seconds) costs[index] = cost;
    }
  }
  return costs;
}

const betterOfTwo = (command: readonly string[], limitSeconds: number) => quickestRuns([command], 2, limitSeconds)[0];

function ours(path: string, jobs: number): string[] {
  const node = [process.execPath, "--require", besideBench("report-usage.cjs"), besideBench("../bin/hypercircle.js")];
  return [...node, "groebner", path, "--jobs", `${jobs}`];
}

/** With probabilistic linear algebra, its fastest setting. */
function msolve(path: string, limitSeconds: number): Cost {
  if (!isInstalled(MSOLVE, "-h")) return UNFINISHED;
  const command = [MSOLVE, "-g", "2", "-l", "44", "-t", "1", "-f", path];
  const canWrap = isInstalled("time", "--version") && isInstalled("timeout", "--version");
  // Killing `time` alone would leave msolve running.
  return betterOfTwo(canWrap ? [...TIME, "timeout", `${limitSeconds}`, ...command] : command, limitSeconds + 1);
}

/** Returns the systems that finished. */
function processTable(entries: readonly Entry[], limitSeconds: number): Entry[] {
  const printRow = startTable(["system", "seconds", "peak MB", "msolve seconds", "msolve peak MB", "ratio"]);
  const ratios: number[] = [];
  const finished = entries.filter(({ name, path }) => {
    const [own, peer] = [betterOfTwo(ours(path, 1), limitSeconds), msolve(path, limitSeconds)];
    const ratio = own.seconds / peer.seconds;
    if (!Number.isNaN(ratio)) ratios.push(ratio);
    printRow([
      name,
      cell(own.seconds),
      cell(own.megabytes, 0),
      cell(peer.seconds),
      cell(peer.megabytes, 0),
      cell(ratio),
    ]);
    return own !== UNFINISHED;
  });
  const logarithms = ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0);
  printRow(["geometric mean", "", "", "", "", cell(Math.exp(logarithms / ratios.length))]);
  console.log();
  return finished;
}

function cpuSecondsOf<Result>(work: () => Result): [number, Result] {
  const before = cpuSeconds();
  const result = work();
  return [cpuSeconds() - before, result];
}

function replayTable(entries: readonly Entry[]): void {
  const printRow = startTable(["CPU seconds", "fresh run", "learning", "replay at 8", "share of 8 fresh runs"]);
  for (const { name, variables, polynomials, characteristic } of entries) {
    const system = flattenModulo(polynomials, variables, new PrimeField(characteristic));
    const [learning, trace] = cpuSecondsOf(() => learnBasis(system, characteristic));
    const [fresh] = cpuSecondsOf(() => flatBasis(system, characteristic));
    // The first replay prunes the trace, which is part of learning.
    const [pruning] = cpuSecondsOf(() => trace.replay(characteristic, []));
    const [replay] = cpuSecondsOf(() => trace.replay(characteristic, new Array(LANES).fill(system.coefficients)));
    printRow([name, cell(fresh, 3), cell(learning + pruning, 3), cell(replay, 3), cell(replay / (LANES * fresh))]);
  }
  console.log();
}

function reconstructionTable(entries: readonly Entry[], limitSeconds: number): void {
  const printRow = startTable(["over Q", "seconds, 1 thread", "seconds, 2 threads", "speed-up", "peak MB"]);
  for (const { name, path } of entries) {
    // Collecting and decoding tens of megabytes here would count as the command's time.
    const [one, two] = quickestRuns([ours(path, 1), ours(path, 2)], LIFT_RUNS, limitSeconds, "ignore");
    printRow([name, cell(one.seconds), cell(two.seconds), cell(one.seconds / two.seconds), cell(two.megabytes, 0)]);
  }
}

/** Each .ms file of the folder: beside msolve and replayed if it is modulo a prime, and on one and two threads if it is over Q. */
export function groebnerTable(folder: string, limitSeconds: number): void {
  const paths = readdirSync(folder)
    .filter((name) => name.endsWith(".ms"))
    .sort()
    .map((name) => join(folder, name));
  if (paths.length === 0) throw new Error(`${folder} has no .ms file`);
  const entries = paths.map((path) => ({
    name: basename(path, ".ms"),
    path,
    ...readSystem(decodeText(readFileSync(path))),
  }));
  const modular = entries.filter(({ characteristic }) => characteristic > 0);
  const rational = entries.filter(({ characteristic }) => characteristic === 0);
  if (modular.length > 0) replayTable(processTable(modular, limitSeconds));
  if (rational.length > 0) reconstructionTable(rational, limitSeconds);
}

export function standardSystemsTable(limitSeconds: number): void {
  const folder = mkdtempSync(join(tmpdir(), "hypercircle-bench-"));
  try {
    for (const [name, text] of standardSystems()) writeFileSync(join(folder, name), text);
    groebnerTable(folder, limitSeconds);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
