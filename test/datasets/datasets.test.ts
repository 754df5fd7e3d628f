import { describe, expect, test } from "vitest";
import { parseRationalFunction } from "../../engine/model/rational.ts";
import { analyseModel, modelOf } from "../support/analysis.ts";
import { examplesIn, expectAnswer } from "./examples.ts";

describe.each(["paper", "pitfalls", "classic"])("datasets/%s", (folder) => {
  test.each(examplesIn(folder))("$name has its expected answer", async ({ text, expected }) => {
    const result = await analyseModel(await modelOf(text));
    expectAnswer(result, expected.status, expected.functions.map(parseRationalFunction));
    expect(result.identifiability.experiments).toBe(expected.experiments ?? 1);
    if (expected.degree) expect(result.specialization.degree).toBe(expected.degree);
  });
});
