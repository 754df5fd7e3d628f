import type { Decomposition } from "../engine/pipeline/decomposition-job.ts";
import type { GroebnerRequest } from "../engine/pipeline/groebner-job.ts";
import { RESULT_FORMAT } from "../engine/result.ts";
import type { JobOptions } from "./options.ts";
import { printResult, runCommandJob, unfinishedResult } from "./run.ts";

function describe({ components }: Decomposition): string {
  if (components.length === 0) return "# no components: the system has no solution";
  return components
    .map(({ dimension, equations }) => `# dimension ${dimension}\n[${equations.join(",\n ")}]`)
    .join("\n");
}

export async function printDecomposition(request: GroebnerRequest, options: JobOptions): Promise<void> {
  const outcome = await runCommandJob<GroebnerRequest, Decomposition>("decomposition", request, options);
  if (outcome.status === "done") {
    const document = { format: RESULT_FORMAT, status: "done", reason: null, ...outcome.output } as const;
    return printResult(options, document, () => describe(document));
  }
  const { format, status, reason } = unfinishedResult(outcome);
  const document = { format, status, reason, components: null };
  printResult(options, document);
}
