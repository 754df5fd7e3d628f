import { type Command, InvalidArgumentError, Option } from "commander";
import { BACKENDS, type Backend } from "../batch/run-job.ts";
import type { OutputOptions } from "./output.ts";

export interface LimitOptions extends OutputOptions {
  readonly timeout?: number;
  readonly memory?: number;
}

export interface JobOptions extends LimitOptions {
  readonly seed: number;
  readonly jobs?: number;
  readonly backend?: Backend;
  readonly forceFanOut?: boolean;
}

/** A worker thread cannot start in less. */
const LEAST_MEGABYTES = 64;
const MOST_JOBS = 1024;

/** A parser of an option's value. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}`);
  };
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a positive number");
}

/** Names separated by commas. The option may be repeated. */
function nameList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/[\s,]+/).filter((name) => name !== "")];
}

export function addJsonOption(command: Command): Command {
  return command.option("--json", "print one JSON document");
}

/** The options of ReadOptions. */
export function addModelOptions(command: Command): Command {
  return command
    .option("--outputs <list>", 'what is measured: all (every state), each (in a sweep), or "EXPR,EXPR"')
    .option("--known <names>", "parameters whose values are known, as NAME,NAME", nameList)
    .option("--nominal-exponents", "put in the nominal values of parameters that are exponents")
    .addOption(
      new Option("--stated", "analyse the initial values, events and conditions that the file states").conflicts(
        "generic",
      ),
    )
    .option("--generic", "ignore the file's experiments, and answer for generic initial values")
    .option("--model <name>", "which of a script's models to read");
}

/** The options of LimitOptions, --json included. */
export function addLimitOptions(command: Command): Command {
  return addJsonOption(command)
    .option("--timeout <seconds>", "stop then, and give what was found", positiveNumber)
    .option("--memory <MB>", "likewise for memory (default: half of the machine's)", wholeNumber(LEAST_MEGABYTES));
}

/** The options of JobOptions, those of LimitOptions included. */
export function addJobOptions(command: Command): Command {
  return addLimitOptions(command)
    .option("--seed <n>", "seed of the random points and primes", wholeNumber(0), 1)
    .option("--jobs <n>", "threads that compute at once (default: the number of cores)", wholeNumber(1, MOST_JOBS))
    .addOption(new Option("--backend <name>", "where to compute (default: local)").choices(BACKENDS))
    .option("--force-fan-out", "split the work into tasks even where it is too small to gain");
}
