import type { Command } from "commander";
import type { VerifyRequest } from "../../batch/verify-job.ts";
import type { Verification } from "../../engine/reparametrization/certificate/verify.ts";
import { addLimitOptions, type LimitOptions, wholeNumber } from "../options.ts";
import { print } from "../output.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { bullets, paragraphs, section } from "../text.ts";

export function define(command: Command): void {
  command
    .description("check a result again from its certificate; exit status 1 if it does not hold")
    .argument("<result>", "a file that holds the output of reparam --json")
    .option("--seed <n>", "seed of the random points and primes", wholeNumber(0));
  addLimitOptions(command);
  command.action(async (path: string, options: LimitOptions & { seed?: number }) => {
    const outcome = await runCommandJob<VerifyRequest, Verification>(
      "verify-file",
      { path, seed: options.seed },
      options,
    );
    if (outcome.status !== "done") return printResult(options, unfinishedResult(outcome));
    const verification = outcome.output;
    const document = { format: 1, status: "done", reason: null, ...verification };
    print(options, document, () => describe(verification), verification.holds ? 0 : 1);
  });
}

function describe({ holds, failure, checked, unchecked }: Verification): string {
  return paragraphs([
    holds ? "The certificate holds." : `The certificate does not hold: ${failure}.`,
    section("Checked", bullets(checked)),
    section("Not checked", bullets(unchecked)),
  ]);
}
