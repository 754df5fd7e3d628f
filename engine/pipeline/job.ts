import { Random } from "../algebra/arithmetic/random.ts";
import type { Job } from "../executor.ts";
import { modelFromJson } from "../model/json.ts";
import { emptyResult, formatOf, type Result } from "../result.ts";
import { analyse } from "./analyse.ts";
import type { AnalysisRequest } from "./request.ts";
import { Run } from "./run.ts";

export const analysisJob: Job<AnalysisRequest, Result> = {
  kind: "analysis",
  run({ model, assumptions, notices = [], seed, ...wishes }, context) {
    const start = { ...emptyResult("timeout", null), format: formatOf(model), model, assumptions, notices };
    return analyse(modelFromJson(model), wishes, new Run(start, context, new Random(seed)));
  },
};
