import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { warmUp } from "../../batch/run-job.ts";
import { diskReader } from "../../batch/sources/disk.ts";
import { expectShortLivedObjects } from "../../batch/threads/compiler.ts";
import { basisChunks, type PackedBasis } from "../../engine/algebra/groebner/basis-text.ts";
import { decode } from "../../engine/formats/decode.ts";
import type { GroebnerRequest } from "../../engine/pipeline/groebner-job.ts";
import { addJobOptions, type JobOptions } from "../options.ts";
import { standardOutput, warn } from "../output.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";

type GroebnerOptions = JobOptions & { readonly decompose?: boolean };

/** A basis can be hundreds of megabytes of text, so it is written piece by piece. */
async function writeBasis(basis: PackedBasis, { json }: JobOptions): Promise<void> {
  const { variables, characteristic } = basis;
  const document = { format: 1, status: "done", reason: null, variables, characteristic };
  await standardOutput.write(json ? `${JSON.stringify(document).slice(0, -1)},"basis":[` : "[");
  // No name holds a character that JSON escapes.
  for (const chunk of basisChunks(basis, ",\n ", json ? '"' : "")) {
    await standardOutput.write(chunk);
  }
  await standardOutput.write(json ? "]}\n" : "]\n");
}

/** Reading the system is left to the job, under its limits. A wrong guess only starts a thread early or late. */
function looksLikeParallelLift(text: string, { decompose, jobs = availableParallelism() }: GroebnerOptions): boolean {
  return !decompose && jobs > 1 && /^0$/m.test(text);
}

export function define(command: Command): void {
  command
    .description("compute the reduced Gröbner basis in graded reverse lexicographic order")
    .argument("<system>", "a file in msolve's format: the variables, the characteristic or 0, and the polynomials")
    .option("--decompose", "give the minimal primes instead, in characteristic 0");
  addJobOptions(command);
  command.action(async (path: string, options: GroebnerOptions) => {
    if (!options.decompose) expectShortLivedObjects();
    const isLocal = (options.backend ?? "local") === "local";
    if (isLocal) warmUp(options.memory);
    const { text, guessed } = decode(await diskReader(".")(path));
    // The rest of a lift waits for its trace, so the thread for that boots beside the job's.
    if (isLocal && looksLikeParallelLift(text, options)) warmUp(options.memory, 2);
    if (guessed) warn("the file is not UTF-8 and was read as Windows-1252; if a name looks wrong, save it in UTF-8");
    const request = { text, seed: options.seed };
    if (options.decompose) return (await import("../decompose.ts")).printDecomposition(request, options);
    const outcome = await runCommandJob<GroebnerRequest, PackedBasis>("groebner", request, options);
    if (outcome.status === "done") return writeBasis(outcome.output, options);
    const { format, status, reason } = unfinishedResult(outcome);
    const document = { format, status, reason, basis: null };
    printResult(options, document);
  });
}
