import { expect, test } from "vitest";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { simulateExperiment } from "../../../../engine/model/simulation/experiment.ts";

function run(states, experiment, values, times, inputs = []) {
  const model = modelFromJson({ states, outputs: { y: "x" }, inputs, known: [], experiments: { one: experiment } });
  const simulation = { times, values: new Map(Object.entries(values)) };
  return simulateExperiment(model, model.experiments.get("one"), simulation).outputs.get("y");
}

const closeTo = (values) => values.map((value) => expect.closeTo(value, 6));

test("a dose shows from its own time on, in the order of the times", () => {
  const events = [
    { at: "T", set: { x: "x + D", k: "0" } },
    { at: "1", set: { x: "2*x" } },
  ];
  const found = run({ x: "-k*x" }, { initial: { x: "D" }, events }, { k: 1, D: 3, T: 2 }, [0, 1, 2, 9]);
  expect(found).toEqual(closeTo([3, 6 / Math.E, 6 / Math.E ** 2 + 3, 6 / Math.E ** 2 + 3]));
});

test("rests first, and reads the steady state at the end", () => {
  const experiment = { initial: { x: "0" }, rest: { u: "0" }, set: { u: "3" } };
  const found = run({ x: "s - (1 + u)*x" }, experiment, { s: 2 }, [0, 0.5, Infinity], ["u"]);
  expect(found).toEqual(closeTo([2, 0.5 + 1.5 * Math.exp(-2), 0.5]));
});

test("time begins at the start, in rates and in settings alike", () => {
  const experiment = { initial: { x: "0" }, start: "-2" };
  expect(run({ x: "t", t: "1" }, experiment, {}, [0, 2])).toEqual(closeTo([-2, 0]));
  expect(run({ x: "u" }, { ...experiment, set: { u: "a*t" } }, { a: 3 }, [0, 2], ["u"])).toEqual(closeTo([-6, 0]));
});

test("says what is missing, and that there is no steady state", () => {
  expect(() => run({ x: "-x" }, { initial: { x: "x0" } }, {}, [0])).toThrow(/no value for x0/);
  expect(() => run({ x: "u" }, { initial: { x: "0" } }, {}, [0], ["u"])).toThrow(/no value for u/);
  expect(() => run({ x: "1" }, { initial: { x: "0" }, rest: {} }, {}, [0])).toThrow(/no steady state/);
  expect(() => run({ x: "1" }, { initial: { x: "0" }, start: "1" }, {}, [0])).toThrow(/must not decrease/);
});
