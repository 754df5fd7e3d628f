import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { PrimeField } from "../engine/algebra/arithmetic/prime-field.ts";
import { flattenModulo } from "../engine/algebra/groebner/flatten.ts";
import { learnBasis } from "../engine/algebra/groebner/trace.ts";
import { flatBasis } from "../engine/algebra/kernel/compute.ts";
import { LANES } from "../engine/algebra/kernel/replay.ts";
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
const MOST_LIFT_TURNS = 20;
/** No further turn starts after this time. */
const LIFT_SECONDS = 500;

function betterOfTwo(command: readonly string[], limitSeconds: number): Cost {
  const first = measure(command, limitSeconds);
  if (!first.succeeded) return UNFINISHED;
  const second = measure(command, limitSeconds);
  return second.succeeded && second.cost.seconds < first.cost.seconds ? second.cost : first.cost;
}

/** The runs of each command. They take turns, so that all of them meet the same load. */
function runsInTurns(commands: readonly (readonly string[])[], limitSeconds: number): Cost[][] {
  const runs = commands.map((): Cost[] => []);
  const end = performance.now() + 1000 * LIFT_SECONDS;
  for (let turn = 0; turn < MOST_LIFT_TURNS && performance.now() < end; turn++) {
    for (const [index, command] of commands.entries()) {
      // Collecting and decoding tens of megabytes here would count as the command's time.
      const { succeeded, cost } = measure(command, limitSeconds, "", "ignore");
      if (!succeeded) return commands.map(() => [UNFINISHED]);
      runs[index].push(cost);
    }
  }
  return runs;
}

function ours(path: string, jobs: number): string[] {
  const node = [process.execPath, "--require", besideBench("report-usage.cjs"), besideBench("../bin/hypercircle.js")];
  return [...node, "groebner", path, "--jobs", `${jobs}`];
}

/** Two copies at once. They share nothing but the machine, so they show what its second core is worth. */
function twinsOf(path: string, limitSeconds: number): string[] {
  const script = 'exec 3>/dev/null; "$@" & "$@" && wait $!';
  // Killing the shell would leave both running.
  return ["sh", "-c", script, "sh", ...ours(path, 1), "--timeout", `${limitSeconds}`];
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
  const headings = ["seconds, 1 thread", "seconds, 2 threads", "speed-up", "in single turns", "twins", "peak MB"];
  const printRow = startTable(["over Q", "turns", ...headings]);
  const mean = (costs: readonly Cost[], key: keyof Cost) =>
    costs.reduce((sum, cost) => sum + cost[key], 0) / costs.length;
  for (const { name, path } of entries) {
    const [one, two, twins] = runsInTurns([ours(path, 1), ours(path, 2), twinsOf(path, limitSeconds)], limitSeconds);
    const ratios = one.map(({ seconds }, turn) => seconds / two[turn].seconds);
    printRow([
      name,
      one.length,
      cell(mean(one, "seconds")),
      cell(mean(two, "seconds")),
      cell(mean(one, "seconds") / mean(two, "seconds")),
      `${cell(Math.min(...ratios))} to ${cell(Math.max(...ratios))}`,
      cell((2 * mean(one, "seconds")) / mean(twins, "seconds")),
      cell(mean(two, "megabytes"), 0),
    ]);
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
