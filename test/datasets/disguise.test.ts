import { test } from "vitest";
import { Random } from "../../engine/arithmetic/random.ts";
import { parseExpression } from "../../engine/model/parse.ts";
import { toRationalFunctions } from "../../engine/model/rational.ts";
import { analyseModel, modelOf } from "../support/analysis.ts";
import { disguise } from "./disguise.ts";
import { examplesIn, expectAnswer } from "./examples.ts";

const cases = [...examplesIn("paper"), ...examplesIn("classic")].map((example, index) => ({ ...example, seed: index }));

test.each(cases)("$name has the same answer in disguise $seed", async ({ text, expected, seed }) => {
  const known = expected.functions.map((formula) => parseExpression(formula));
  const { model, functions } = disguise(await modelOf(text), known, new Random(seed));
  expectAnswer(await analyseModel(model), expected.status, toRationalFunctions(functions));
});
