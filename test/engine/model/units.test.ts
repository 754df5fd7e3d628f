import { expect, test } from "vitest";
import { readModel } from "../../../engine/formats/read-model.ts";
import { modelFromJson, modelToJson } from "../../../engine/model/json.ts";
import { parseRationalFunction } from "../../../engine/model/rational.ts";
import { formatUnit, homogeneousParts, isHomogeneous, unitOf, unitsOf } from "../../../engine/model/units.ts";

const { model: DOSED } = await readModel("inputs: u\na' = -(CL + Q)/V*a + F*u\ny = a/V");
const fits = (formula, model) => isHomogeneous(parseRationalFunction(formula), unitsOf(model));

test("a sum is homogeneous only if the equations give its terms one unit", () => {
  expect(fits("(CL + Q)/V", DOSED)).toBe(true);
  expect(fits("F*u - CL*a/V", DOSED)).toBe(true);
  expect(fits("(CL + Q)/V - 1", DOSED)).toBe(false);
  expect(fits("1/(CL + V)", DOSED)).toBe(false);
});

test("what stands in a function has no unit, and a root has a fractional one", async () => {
  const { model } = await readModel("x' = k*exp(-a*x) - c*x^(1/2)\ny = x");
  expect(fits("1 + a*x", model)).toBe(true);
  expect(fits("k^2 + c^2*x", model)).toBe(true);
  expect(fits("k + c", model)).toBe(false);
});

test("a function splits into homogeneous parts", () => {
  const parts = (formula) => homogeneousParts(parseRationalFunction(formula), unitsOf(DOSED)).map(String);
  expect(parts("(CL + Q)/V - 1")).toEqual(["(CL + Q)/V"]);
  expect(parts("F/(V + CL + Q)")).toEqual(["F/V", "(CL + Q)/V"]);
  expect(parts("CL/Q")).toEqual(["CL/Q"]);
});

test.each([
  ["(CL + Q)/V", "1/time"],
  ["F/V", "[y]/([u]*time)"],
  ["CL*a/V^2", "[y]/time"],
  ["CL/Q", "1"],
  ["V", "[a]/[y]"],
])("the unit of %s is %s", (formula, text) => {
  const units = unitsOf(DOSED);
  expect(formatUnit(unitOf(parseRationalFunction(formula), units), DOSED, units)).toBe(text);
});

test("stated starts and events must keep their form too", () => {
  const stated = (experiment) => modelFromJson({ ...modelToJson(DOSED), experiments: { one: experiment } });
  expect(fits("a + D", stated({ initial: { a: "D" } }))).toBe(true);
  expect(fits("a + 1", stated({ initial: { a: "0" } }))).toBe(false);
  expect(fits("a + 1", stated({ initial: { a: "5" } }))).toBe(true);
  expect(fits("CL + V", stated({ initial: { a: "D" }, events: [{ at: "12", set: { a: "a + D" } }] }))).toBe(true);
  expect(fits("CL + V", stated({ initial: { a: "D" }, events: [{ at: "T", set: { a: "a + D" } }] }))).toBe(false);
});
