import { Random } from "../algebra/arithmetic/random.ts";
import type { Job } from "../executor.ts";
import { modelFromJson } from "../model/json.ts";
import { emptyResult, formatOf, type Result } from "../result.ts";
import { analyse } from "./analyse.ts";
import type { AnalysisRequest } from "./request.ts";
import { Run } from "./run.ts";

export const analysisJob: Job<AnalysisRequest, Result> = {
  kind: "analysis",
  async run({ model, assumptions, notices = [], seed, ...wishes }, context) {
    const start = { ...emptyResult("timeout", null), format: formatOf(model), model, assumptions, notices };
    const random = new Random(seed);
    const result = await analyse(modelFromJson(model), wishes, new Run(start, context, random));
    if (wishes.goal === "local") return result;
    // Stages that disagree cannot both be right, and nothing says which one is.
    const { contradictionIn } = await import("../reparametrization/certificate/contradiction.ts");
    const contradiction = contradictionIn(result, random);
    return contradiction
      ? {
          ...start,
          status: "failed",
          reason: `the stages disagree, so their answers are withheld: ${contradiction}; try another --seed`,
        }
      : result;
  },
};
