import { describe, expect, test } from "vitest";
import { compareRuns } from "../../../batch/diff/compare-runs.ts";
import { emptyResult } from "../../../engine/result.ts";

const model = { states: { x: "-a*x", z: "-b*z" }, outputs: { y: "x + z" }, inputs: [], known: [] };
const identifiability = {
  parameters: { a: "local", b: "local" },
  states: { x: "local", z: "local" },
  transcendenceDegree: 2,
  observableDimension: 2,
  experiments: 1,
  functions: ["a + b", "a*b"],
};
const solved = { ...emptyResult("global", null), model, identifiability };
const finding = (change, rest) => ({ ...solved, identifiability: { ...identifiability, ...change }, ...rest });
const partial = finding(
  { parameters: { a: "at-least-local", b: "at-least-local" }, functions: null },
  { status: "timeout" },
);
const run = (result, seconds = 1) => [{ id: "m", result, seconds }];

function direction(before, after) {
  const difference = compareRuns(run(before), run(after));
  return ["worse", "better", "changed"].find((name) => difference[name].length > 0) ?? "same";
}

test.each([
  ["other generators of the same field", finding({ functions: ["a^2 + b^2", "1/(a + b)"] }), "same"],
  [
    "the same model written otherwise",
    { ...solved, model: { ...model, states: { z: "-z*b", x: "x*(1 - a) - x" } } },
    "same",
  ],
  ["a smaller field of the same degree", finding({ functions: ["(a + b)^2", "a*b"] }), "worse"],
  ["a larger field", finding({ functions: ["a", "b"] }), "worse"],
  ["a contradicting verdict", finding({ parameters: { a: "global", b: "local" } }), "worse"],
  ["a contradicting status", { ...solved, status: "impossible" }, "worse"],
  [
    "another verdict on another model",
    finding({ functions: ["a", "b"] }, { model: { ...model, outputs: { y: "x" } } }),
    "changed",
  ],
  ["a timeout", partial, "worse"],
  ["a failure", emptyResult("failed", "oops"), "worse"],
])("after a solved model, %s", (_, after, expected) => {
  expect(direction(solved, after)).toBe(expected);
});

test("more of an answer is better, and less is worse, even under one status", () => {
  expect(direction(partial, solved)).toBe("better");
  expect(direction(partial, emptyResult("timeout", "early"))).toBe("worse");
  expect(direction(partial, { ...partial, status: "undecided" })).toBe("changed");
});

test("a model that is lost is worse, and a new one is not", () => {
  expect(compareRuns(run(solved), []).worse).toHaveLength(1);
  expect(compareRuns([], run(solved))).toMatchObject({ worse: [], changed: [{ id: "m" }] });
});

test("only large slowdowns are flagged, and apart", () => {
  expect(compareRuns(run(solved, 1), run(solved, 5))).toMatchObject({
    worse: [],
    slower: [{ id: "m", before: 1, after: 5 }],
  });
  expect(compareRuns(run(solved, 0.1), run(solved, 0.9)).slower).toEqual([]);
  expect(compareRuns(run(solved, 10), run(solved, 15)).slower).toEqual([]);
});

describe("format 2", () => {
  const stated = (experiment, change = {}) =>
    finding(change, {
      format: 2,
      model: { ...model, experiments: { one: { initial: { x: "1", z: "c" }, ...experiment } } },
    });
  const open = { parameters: { a: "open", b: "local" }, transcendenceDegree: 1 };

  test.each([
    [
      "the same start written otherwise",
      stated({}),
      stated({ initial: { z: "(c + 1)*c - c^2", x: "1" }, observe: ["y"] }),
      "same",
    ],
    ["another start", stated({}), stated({ initial: { x: "2", z: "c" } }, { functions: ["a", "b"] }), "changed"],
    ["a dose more", stated({}), stated({ events: [{ at: "1", set: { x: "x + 1" } }] }), "changed"],
    ["experiments in place of generic starts", solved, stated({}, { functions: ["a", "b"] }), "changed"],
    ["an open verdict settled", stated({}, open), stated({}), "better"],
    ["a verdict now open", stated({}), stated({}, open), "worse"],
  ])("%s", (_, before, after, expected) => {
    expect(direction(before, after)).toBe(expected);
  });
});

test("a locally identifiable model counts at a timeout, and a new fault always", () => {
  const withLocal = { ...partial, localReparametrization: { model, parameters: {}, states: {} } };
  expect([direction(partial, withLocal), direction(withLocal, partial)]).toEqual(["better", "worse"]);
  expect(direction(withLocal, solved)).toBe("better");
  expect(direction(solved, { ...solved, faults: ["route-jets crashed"] })).toBe("worse");
});
