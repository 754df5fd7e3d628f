import { expect, test } from "vitest";
import { smallestSufficientSets } from "../../../../engine/identifiability/measurement/states-to-observe.ts";
import { suggestJob } from "../../../../engine/identifiability/measurement/suggest.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { runInline } from "../../../../engine/pipeline/inline-executor.ts";
import { modelOf } from "../../../support/analysis.ts";
import { analyse } from "../local/support.ts";

async function suggest(text, bounds = {}) {
  const model = modelToJson(await modelOf(text));
  return runInline(suggestJob, { model, assumptions: [], seed: 1, mostSets: 100, mostTrials: 100, ...bounds });
}

const CASCADE = "inputs: u; m' = k*u - m; p' = b*m - 2*p; q' = c*p - 3*q; y = q";

test("lists exactly the sets of parameters that work", async () => {
  const text = "x' = a*b*c + c*d*x + e*x^2; y = x";
  const { know } = await suggest(text);
  const working = [];
  for (const [index, first] of [..."abcd"].entries()) {
    for (const second of "abcd".slice(index + 1)) {
      if ((await analyse(`known: ${first}, ${second}; ${text}`)).hidden === "") working.push([first, second]);
    }
  }
  expect(working).toHaveLength(5);
  expect(know).toEqual([{ among: [..."abcd"], size: 2, sets: working, isComplete: true }]);
  expect((await suggest(text, { mostSets: 2 })).know[0]).toMatchObject({
    sets: working.slice(0, 2),
    isComplete: false,
  });
});

test("separates choices that have nothing to do with each other", async () => {
  const { know, observe } = await suggest("x' = a*b + c*d*x; y = x");
  expect(know.map(({ among }) => among.join(""))).toEqual(["ab", "cd"]);
  expect(observe.sets).toEqual([]);
});

test("finds the states to observe", async () => {
  expect((await suggest(CASCADE)).observe).toEqual({
    sets: [["m", "p"]],
    isSmallest: true,
    isComplete: true,
    know: [],
  });
  expect((await suggest("s' = -i; i' = s; x' = a*i; y = x")).observe.sets).toEqual([["s"], ["i"]]);
});

test("says what no observation reveals", async () => {
  const { observe } = await suggest("z' = -a*b*z; x' = c*exp(z*d); y = x");
  expect(observe.sets).toEqual([["z"]]);
  expect(observe.know.map(({ among }) => among)).toEqual([["a", "b"]]);
});

test("has nothing to suggest for an identifiable model", async () => {
  expect(await suggest("x' = a*x; y = x")).toMatchObject({ status: "done", notIdentifiable: [], know: [] });
});

test("the search improves on its first answer, or says that it was cut short", () => {
  const suffices = (states) => states.includes("b") || ["c", "d", "e"].every((state) => states.includes(state));
  const last = (mostTrials) => [...smallestSufficientSets([..."abcde"], suffices, { mostSets: 5, mostTrials })].at(-1);
  expect(last(100)).toEqual({ sets: [["b"]], isSmallest: true, isComplete: true });
  expect(last(2)).toEqual({ sets: [[..."cde"]], isSmallest: false, isComplete: false });
});

const ORAL = "known: D; g' = -ka*g; b' = ka*g - CL/V*b; y = b/V; experiment oral:; g(0) = F*D; b(0) = 0";

test("for a stated experiment, it also finds the initial values to change", async () => {
  expect(await suggest(ORAL)).toMatchObject({
    format: 2,
    status: "done",
    notIdentifiable: ["CL", "V", "F"],
    open: [],
    know: [{ among: ["CL", "V", "F"], size: 1 }],
    observe: { sets: [["g"], ["b"]], know: [] },
    start: { experiment: "oral", sets: [["g"], ["b"]], know: [] },
  });
});

test("a state that stays zero is no use to observe, but is to start elsewhere", async () => {
  const found = await suggest("x' = r*x - b*x*w; w' = c*x*w - d*w; y = x; experiment e:; x(0) = 1; w(0) = 0");
  expect(found.observe.sets).toEqual([]);
  expect(found.start).toMatchObject({ sets: [["w"]], know: [] });
});

test("another initial value holds after a rest", async () => {
  const found = await suggest("x' = s - d*x; y = x; experiment e:; rest:; x(0) = 0");
  expect(found.start.sets).toEqual([["x"]]);
});
