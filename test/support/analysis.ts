import { expect } from "vitest";
import { readModel } from "../../engine/formats/read-model.ts";
import { modelToJson } from "../../engine/model/json.ts";
import { inlineExecutor } from "../../engine/pipeline/inline-executor.ts";
import { analysisJob } from "../../engine/pipeline/job.ts";

/** A model from its lines, separated by line ends or semicolons. */
export async function modelOf(text) {
  return (await readModel(text.replace(/#.*/g, "").replaceAll(";", "\n"))).model;
}

/** The whole analysis in this thread. A fault of the program fails the test, even if the answer stands. */
export async function analyseModel(model, { progress = () => {}, ...request } = {}) {
  const defaults = { assumptions: [], goal: "reparam", method: "auto", polynomial: false, seed: 1 };
  const result = await analysisJob.run(
    { model: modelToJson(model), ...defaults, ...request },
    { executor: inlineExecutor(), progress },
  );
  expect(result.faults ?? []).toEqual([]);
  return result;
}
