import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Result } from "../engine/result.ts";

export const besideBench = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Of a whole process. The last two are NaN if it did not report them. */
export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** Of this process so far, with all its threads. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs a program that reports its usage on descriptor 3. */
export function measure(
  command: readonly string[],
  limitSeconds: number,
  input = "",
  stdout: "pipe" | "ignore" = "pipe",
) {
  const started = performance.now();
  const { status, output } = spawnSync(command[0], command.slice(1), {
    input,
    stdio: ["pipe", stdout, "ignore", "pipe"],
    encoding: "utf8",
    env: { ...process.env, OMP_NUM_THREADS: "1" },
    timeout: Math.ceil(limitSeconds * 1000),
    killSignal: "SIGKILL",
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - started) / 1000;
  const [cpuSeconds = Number.NaN, kilobytes = Number.NaN]: number[] = JSON.parse(output?.[3] || "[]");
  const cost: Cost = { seconds, cpuSeconds, megabytes: kilobytes / 1024 };
  return { succeeded: status === 0, stdout: output?.[1] ?? "", cost };
}

export type Goal = "local" | "reparam";

/** The built command on one thread. The result is null if it printed none. */
export function measureCommand(goal: Goal, path: string, limitSeconds: number) {
  const node = [process.execPath, "--require", besideBench("report-usage.cjs"), besideBench("../bin/hypercircle.js")];
  const words = [...(goal === "local" ? ["identify", "--local"] : ["reparam"]), path, "--json", "--jobs", "1"];
  const { succeeded, stdout, cost } = measure([...node, ...words, "--timeout", `${limitSeconds}`], limitSeconds + 5);
  return { succeeded, cost, result: stdout === "" ? null : (JSON.parse(stdout) as Result) };
}

export const COST_HEADINGS = ["seconds", "CPU seconds", "peak MB"];

export function costCells({ seconds, cpuSeconds, megabytes }: Cost): string[] {
  return [seconds.toFixed(2), cpuSeconds.toFixed(2), megabytes.toFixed(0)];
}

/** Starts a Markdown table, and returns the function that prints a row as soon as it is known. */
export function startTable(headings: readonly string[]): (cells: readonly (string | number)[]) => void {
  const widths = headings.map((heading, column) => Math.max(heading.length, column === 0 ? 22 : 8));
  const printRow = (cells: readonly (string | number)[]) =>
    console.log(`| ${widths.map((width, column) => `${cells[column] ?? ""}`.padEnd(width)).join(" | ")} |`);
  printRow(headings);
  printRow(widths.map((width) => "-".repeat(width)));
  return printRow;
}
