import { expect, test } from "vitest";
import { modelToJson } from "../../../../engine/model/json.ts";
import { withSingular } from "../../../../engine/reparametrization/certificate/singular.ts";
import { modelOf } from "../../../support/analysis.ts";
import { resultOf } from "../../../support/results.ts";

async function placesOf(old, fresh, parameters, states) {
  const found = { model: modelToJson(await modelOf(fresh)), parameters, states };
  return withSingular(await modelOf(old), found).singular ?? [];
}

test("the map breaks down at values of the parameters, never of the algebraic constant", async () => {
  const { reparametrization } = await resultOf("x' = (1 + x^2)/2\ny = 2*x/(a*(1 + x^2))");
  expect(reparametrization).toMatchObject({ constant: { name: "i" }, singular: ["a"] });
});

test.each([
  ["a*(x1 + x2)", ["a"]],
  ["a*b*x1 + (a + 1)*b*x2", ["b"]],
  ["a*x1 + b*x2", []],
])("with fewer new states than old, z = %s collapses where all its minors vanish", async (z, places) => {
  expect(await placesOf(`x1' = -k*x1; x2' = -k*x2; y = ${z}`, "z' = -k*z; y = z", { k: "k" }, { z })).toEqual(places);
});

test("a pole of the new equations is listed in the old names", async () => {
  const parameters = { h1: "a - b", h2: "a^2 - b^2" };
  expect(await placesOf("x' = (a + b)*x; y = x", "x' = h2*x/h1; y = x", parameters, { x: "x" })).toEqual(["a - b"]);
});

test("a pole at a value of a state is listed", async () => {
  const [old, fresh] = ["p' = p*q; q' = -k*q; y = p", "p' = z; z' = z^2/p - k*z; y = p"];
  expect(await placesOf(old, fresh, { k: "k" }, { p: "p", z: "p*q" })).toEqual(["p"]);
});

test("a pole that the old equations have too is not, in whatever units", async () => {
  const [old, fresh] = ["x' = -V*x/(K + x); y = c*x", "z' = -h1*z/(h2 + z); y = z"];
  expect(await placesOf(old, fresh, { h1: "c*V", h2: "c*K" }, { z: "c*x" })).toEqual(["c"]);
});

test("the tangent that stands for an angle leaves no place behind", async () => {
  const { status, reparametrization } = await resultOf("x' = a*sin(x) + b*cos(x + c)\ny = x");
  expect([status, reparametrization.singular]).toEqual(["global", undefined]);
});
