import type { Command } from "commander";
import type { VerifyRequest } from "../../batch/verify-job.ts";
import type { Verification } from "../../engine/reparametrization/certificate/verify.ts";
import { addLimitOptions, type LimitOptions, wholeNumber } from "../options.ts";
import { print } from "../output.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { bullets, paragraphs, section } from "../text.ts";

export function define(command: Command): void {
  command
    .description("check every claim of a result again; exit status 1 if one does not hold")
    .argument("<result>", "a file that holds the output of reparam or identify with --json")
    .option("--seed <n>", "seed of the random points and primes", wholeNumber(0));
  addLimitOptions(command);
  command.action(async (path: string, options: LimitOptions & { seed?: number }) => {
    const outcome = await runCommandJob<VerifyRequest, Verification>(
      "verify-file",
      { path, seed: options.seed },
      options,
    );
    if (outcome.status === "done") {
      const document = { format: 1, status: "done", reason: null, ...outcome.output };
      return print(options, document, () => describe(outcome.output), outcome.output.holds ? 0 : 1);
    }
    const ending = unfinishedResult(outcome);
    if (outcome.status !== "stopped" || !outcome.partial) return printResult(options, ending);
    const { checked, unchecked } = outcome.partial;
    const document = { ...ending, checked, unchecked };
    printResult(options, document, () => paragraphs([`timeout: ${ending.reason}`, lists(checked, unchecked)]));
  });
}

function describe({ holds, failure, checked, unchecked }: Verification): string {
  const success = unchecked.length > 0 ? "The certificate holds, as far as it was checked." : "The certificate holds.";
  return paragraphs([holds ? success : `The certificate does not hold: ${failure}.`, lists(checked, unchecked)]);
}

function lists(checked: readonly string[], unchecked: readonly string[]): string {
  return paragraphs([section("Checked", bullets(checked)), section("Not checked", bullets(unchecked))]);
}
