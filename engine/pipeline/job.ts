import { Random } from "../algebra/arithmetic/random.ts";
import type { Job, JobContext } from "../executor.ts";
import { modelFromJson, modelToJson } from "../model/json.ts";
import { emptyResult, type Result } from "../result.ts";
import { localTask } from "./local-task.ts";
import type { AnalysisRequest } from "./request.ts";
import { Run } from "./run.ts";

const GENERIC = "initial values and inputs are generic";
const LOCAL_CLAIM = "the local verdicts are ranks at a random point modulo a prime above 2^30";

/** Everything from the local verdicts to the certified new model, as far as the request's goal. */
export const analysisJob: Job<AnalysisRequest, Result> = { kind: "analysis", run: analyse };

async function analyse(request: AnalysisRequest, context: JobContext<Result>): Promise<Result> {
  const { model, goal } = request;
  const start = { ...emptyResult("timeout", null), model, assumptions: [GENERIC, ...request.assumptions] };
  const run = new Run(start, context, new Random(request.seed));

  const { identifiability, rational, assumptions } = await run.stage("local analysis", localTask, { model });
  run.record({
    identifiability,
    assumptions: [...start.assumptions, ...assumptions],
    claims: { exact: [], probabilistic: [LOCAL_CLAIM] },
  });
  if (goal === "local") return run.finish("done");

  // The later stages load only now, since a local analysis takes less time than loading them.
  if (rational) return (await import("./global.ts")).analyseGlobally(request, identifiability, run);
  if (goal === "witness") return run.finish("unsupported", "the witness method needs a rational model");
  const { analyseLifted } = await import("../identifiability/non-rational/analyse.ts");
  return analyseLifted(modelFromJson(model), run.finish("done"), {
    random: run.random,
    wantsModel: goal !== "identify",
    progress: (stage, partial) => context.progress(stage, partial),
    analyseRational: (lifted, progress) =>
      analyse({ ...request, model: modelToJson(lifted), seed: run.random.seed() }, { ...context, progress }),
  });
}
