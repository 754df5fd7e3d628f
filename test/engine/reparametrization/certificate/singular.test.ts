import { expect, test } from "vitest";
import { resultOf } from "../../../support/results.ts";

test("the map breaks down at values of the parameters, never of the algebraic constant", async () => {
  const { reparametrization } = await resultOf("x' = (1 + x^2)/2\ny = 2*x/(a*(1 + x^2))");
  expect(reparametrization).toMatchObject({ constant: { name: "i" }, singular: ["a"] });
});
