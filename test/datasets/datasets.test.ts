import { describe, expect, test } from "vitest";
import { modelToJson } from "../../engine/model/json.ts";
import { parseRationalFunction } from "../../engine/model/rational.ts";
import { withSingular } from "../../engine/reparametrization/certificate/singular.ts";
import { verifyResult } from "../../engine/reparametrization/certificate/verify.ts";
import { analyseModel, modelOf } from "../support/analysis.ts";
import { examplesIn, expectAnswer } from "./examples.ts";

describe.each(["paper", "pitfalls", "classic", "experiments"])("datasets/%s", (folder) => {
  test.each(examplesIn(folder))("$name has its expected answer", async ({ text, expected }) => {
    const result = await analyseModel(await modelOf(text));
    expectAnswer(result, expected.status, expected.functions.map(parseRationalFunction));
    expect(result.identifiability.experiments).toBe(expected.experiments ?? 1);
    if (expected.degree) expect(result.specialization.degree).toBe(expected.degree);
    if (!expected.answer) return;
    // The listed answer is found by other means, so it tests the certificate as well.
    const { equations, ...map } = expected.answer;
    const model = modelToJson(await modelOf(equations.join("\n")));
    const reparametrization = withSingular(await modelOf(text), { model, ...map });
    expect(verifyResult({ ...result, reparametrization })).toMatchObject({ holds: true, unchecked: [] });
  });
});

test.each(examplesIn("paper").filter(({ expected }) => expected.witnessDimensions))(
  "the witness variety of $name has components of the paper's dimensions",
  async ({ text, expected }) => {
    const { witness } = await analyseModel(await modelOf(text), { goal: "witness" });
    expect(witness.components.map(({ dimension }) => dimension)).toEqual(expected.witnessDimensions);
  },
);
