import type { Command } from "commander";
import { diskReader } from "../../batch/sources/disk.ts";
import { InputError } from "../../engine/errors.ts";
import type { PreimageRequest } from "../../engine/reparametrization/preimage/job.ts";
import type { Preimage } from "../../engine/reparametrization/preimage/preimage.ts";
import { addLimitOptions, type LimitOptions, wholeNumber } from "../options.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { count, paragraphs, section, wrap } from "../text.ts";

interface PreimageOptions extends LimitOptions {
  readonly values: readonly string[];
  readonly seed: number;
}

function valueList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/[,;\n]/).flatMap((item) => item.trim() || [])];
}

export function define(command: Command): void {
  command
    .description("list the old parameter sets that match fitted values of the new parameters")
    .argument("<result>", "a file with what reparam --json printed")
    .requiredOption("--values <list>", "fitted values, as NAME=NUMBER,NAME=NUMBER", valueList);
  addLimitOptions(command).option("--seed <n>", "seed of the random primes", wholeNumber(0), 1);
  command.action(async (path: string, options: PreimageOptions) => {
    const { values, seed } = options;
    if (values.length === 0) throw new InputError("invalid", "--values: the list is empty; write NAME=NUMBER");
    const { readResult } = await import("../../engine/formats/read-result.ts");
    const result = readResult(await diskReader(".")(path));
    const outcome = await runCommandJob<PreimageRequest, Preimage>("preimage", { result, values, seed }, options);
    if (outcome.status !== "done") return printResult(options, unfinishedResult(outcome));
    printResult(options, { status: "done", reason: null, ...outcome.output }, () => describe(outcome.output));
  });
}

function describe(preimage: Preimage): string {
  const { solutions, nonReal, free, arbitrary, missing } = preimage;
  const remarks = [
    nonReal > 0 && solutions.length > 0 ? `${nonReal} more ${nonReal === 1 ? "is" : "are"} not real.` : "",
    arbitrary.length > 0 && solutions.length > 0
      ? `No new parameter depends on ${arbitrary.join(", ")}: any value fits.`
      : "",
    missing.length > 0 ? `No value was given for ${missing.join(", ")}.` : "",
    preimage.partial ? "There may be other families: the equations were too hard to take apart." : "",
    preimage.local
      ? "This is the way back from a model that is only locally identifiable: other values of its parameters may fit the same data, and lead to other sets."
      : "",
  ];
  const rows = solutions.map(({ values, positive, free: own }) => [
    ...Object.values(values).map(rounded),
    [positive ? "positive" : "", own && (own.length > 0 ? `${own.join(", ")} can be chosen` : "isolated")]
      .filter(Boolean)
      .join("; "),
  ]);
  const directions = solutions.flatMap((solution, index) =>
    Object.entries(solution.directions).map(([name, rates]) => {
      const changes = Object.entries(rates).map(([other, rate]) => `d${other}/d${name} = ${rounded(rate)}`);
      return `${solutions.length > 1 ? `row ${index + 1}: ` : ""}${changes.join(", ") || `${name} moves alone`}`;
    }),
  );
  const heading = wrap(headline(preimage)).join("\n");
  return paragraphs([
    rows.length > 0 ? section(heading, columns([Object.keys(solutions[0].values), ...rows])) : heading,
    section("Free directions", directions),
    free.length > 0
      ? `To choose ${free.length === 1 ? "it" : "them"}, add ${free.map((name) => `${name}=NUMBER`).join(",")} to --values.`
      : "",
    wrap(remarks.filter(Boolean).join(" ")).join("\n"),
  ]);
}

function headline({ solutions, nonReal, free, conclusive }: Preimage): string {
  const sets = count(solutions.length, "real set");
  if (free.length > 0 && solutions.some((solution) => solution.free)) {
    return "Infinitely many sets of old values match, in several families. Each is shown at one choice of its free names:";
  }
  if (free.length > 0) {
    const family = `Infinitely many sets of old values match: ${free.join(", ")} can be chosen.`;
    return solutions.length > 0
      ? `${family} One choice gives ${sets}:`
      : `No real set of old values was found, though there may be some. Complex ones exist for most values of ${free.join(", ")}.`;
  }
  if (solutions.length > 0) return `${sets} of old values ${solutions.length === 1 ? "matches" : "match"}:`;
  const complex = nonReal > 0 ? `, only ${count(nonReal, "complex set")}` : "";
  const meaning = conclusive
    ? "The original model cannot give this fit."
    : "The original model may still give the same outputs: where the map breaks down, or with other new values that fit as well.";
  return `No real set of old values matches${complex}. ${meaning}`;
}

function rounded(value: number): string {
  return String(Number(value.toPrecision(10)));
}

function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, index) => Math.max(...rows.map((row) => row[index].length)));
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
