import { test } from "vitest";
import { analysisResult } from "../../batch/analysis-result.ts";
import { runJob } from "../../batch/run-job.ts";
import { Random } from "../../engine/algebra/arithmetic/random.ts";
import { modelToJson } from "../../engine/model/json.ts";
import { parseExpression } from "../../engine/model/parse.ts";
import { toRationalFunctions } from "../../engine/model/rational.ts";
import { modelOf } from "../support/analysis.ts";
import { disguise } from "./disguise.ts";
import { examplesIn, expectAnswer } from "./examples.ts";

const cases = [...examplesIn("paper"), ...examplesIn("classic")].map((example, index) => ({ ...example, seed: index }));

test.each(cases)("$name has the same answer in disguise $seed", async ({ text, expected, seed }) => {
  const known = expected.functions.map((formula) => parseExpression(formula));
  const { model, functions } = disguise(await modelOf(text), known, new Random(seed));
  const request = {
    model: modelToJson(model),
    assumptions: [],
    goal: "reparam",
    method: "auto",
    polynomial: false,
    seed,
  };
  // In threads, since a disguise can make either route the only one that finishes.
  const result = analysisResult(await runJob("analysis", request, { timeoutSeconds: 100 }), request);
  expectAnswer(result, expected.status, toRationalFunctions(functions));
});
