import { withVerdictChanges } from "../engine/formats/notices.ts";
import type { ModelJson } from "../engine/model/types.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import type { Result } from "../engine/result.ts";
import type { LoadedModel, LoadRequest } from "./load-job.ts";
import { type RunOptions, runJob } from "./run-job.ts";

/** Nobody asked for the comparison, so it gets a second, and no more than this share of the time that is left. */
const SECONDS = 1;
const SHARE_OF_TIME = 1 / 4;

/**
 * For a file that states more than was asked about: runs the local analysis of what it states. Returns a function that
 * adds to a generic result which verdicts would change. If the time is not enough, that function adds nothing.
 */
export async function compareWithStated(
  source: LoadRequest | ModelJson,
  seed: number,
  { timeoutSeconds = Infinity, memoryMegabytes, signal }: RunOptions<unknown>,
): Promise<(generic: Result) => Result> {
  const deadline = performance.now() + 1000 * Math.min(SECONDS, SHARE_OF_TIME * timeoutSeconds);
  const run = async <Input, Output>(kind: string, input: Input) => {
    const timeoutSeconds = Math.max(deadline - performance.now(), 0) / 1000;
    const outcome = await runJob<Input, Output>(kind, input, { jobs: 1, timeoutSeconds, memoryMegabytes, signal });
    return outcome.status === "done" ? outcome.output : undefined;
  };
  const load = (file: LoadRequest) =>
    run<LoadRequest, LoadedModel>("load-model", { ...file, options: { ...file.options, stated: true } });
  const model = "path" in source ? (await load(source))?.model : source;
  const wishes = { goal: "local", method: "auto", polynomial: false, assumptions: [], seed } as const;
  const stated = model?.experiments && (await run<AnalysisRequest, Result>("analysis", { ...wishes, model }));
  return (generic) => (stated ? withVerdictChanges(generic, stated) : generic);
}
