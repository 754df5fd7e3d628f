import fc from "fast-check";
import { expect, test } from "vitest";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { fromDouble, toDouble } from "../../../../engine/model/simulation/floating.ts";
import { factorLu } from "../../../../engine/model/simulation/lu.ts";
import { nominalValues, simulate } from "../../../../engine/model/simulation/simulate.ts";

function run(states, nominal, times, { outputs = {}, inputs = {}, ...more } = {}) {
  const model = modelFromJson({ states, outputs, inputs: Object.keys(inputs), known: [], nominal });
  return simulate(model, { times, values: nominalValues(model), inputs: new Map(Object.entries(inputs)), ...more });
}

test("follows an oscillator for many periods, and evaluates outputs", () => {
  const times = [0, 1, 10, 60];
  const { states, outputs } = run({ x: "w*v", v: "-w*x" }, { w: "2", x: "w/2", v: "0" }, times, {
    outputs: { y: "exp(v)" },
  });
  times.forEach((time, index) => {
    expect(states.get("x")[index]).toBeCloseTo(Math.cos(2 * time), 5);
    expect(outputs.get("y")[index]).toBeCloseTo(Math.exp(-Math.sin(2 * time)), 4);
  });
});

test("takes few steps on a stiff system with a known solution", () => {
  const { states } = run({ x: "-1000000000*(x - cos(t)) - sin(t)", t: "1" }, { x: "1" }, [0, 10], { maxSteps: 1000 });
  expect(states.get("x")[1]).toBeCloseTo(Math.cos(10), 6);
});

test("solves Robertson's kinetics", () => {
  const rates = { a: "-0.04*a + 10000*b*c", b: "0.04*a - 10000*b*c - 30000000*b^2", c: "30000000*b^2" };
  const { states } = run(rates, { a: "1", b: "0", c: "0" }, [0, 40], { maxSteps: 2000 });
  expect(states.get("a")[1]).toBeCloseTo(0.7158271, 6);
  expect(states.get("b")[1] * 1e6).toBeCloseTo(9.185535, 4);
});

test("finds the jump of an input between two reported times", () => {
  const { states } = run({ x: "1000*u" }, { x: "0" }, [0, 100], { inputs: { u: (time) => Number(time > 99.3) } });
  expect(states.get("x")[1]).toBeCloseTo(700, 4);
});

test("follows a root down to 0 and stays there", () => {
  const { states } = run({ x: "-sqrt(x)" }, { x: "1" }, [0, 1, 3]);
  expect(states.get("x")[1]).toBeCloseTo(0.25, 7);
  expect(states.get("x")[2]).toBeCloseTo(0, 9);
});

test("says why it cannot go on", () => {
  expect(() => run({ x: "x^2" }, { x: "1" }, [0, 2])).toThrow(/stopped at t = 1:/);
  expect(() => run({ x: "log(x)" }, { x: "-1" }, [0, 1])).toThrow(/not a finite number/);
  expect(() => run({ x: "k*x" }, { x: "1" }, [0, 1])).toThrow(/no value for k/);
  expect(() => run({ x: "x" }, { x: "1" }, [1, 0])).toThrow(/must not decrease/);
});

test("a double comes back from its decimal", () => {
  const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(doubles, (value) => toDouble(fromDouble(value)) === value),
    { seed: 1, numRuns: 500 },
  );
});

test("the linear solver pivots", () => {
  const solve = factorLu(
    [
      [0, 2, 1],
      [1, 0, 0],
      [3, 1, 0],
    ].map((row) => Float64Array.from(row)),
  );
  const vector = Float64Array.of(7, 1, 5);
  solve(vector);
  expect([...vector].map((value) => Number(value.toFixed(12)))).toEqual([1, 2, 3]);
});

test("follows switches and events on a state", () => {
  const model = modelFromJson({
    states: { x: "1 + high" },
    outputs: {},
    inputs: [],
    known: [],
    regimes: {
      switches: {
        high: { kind: "test", all: [{ left: "x", relation: ">", right: "1" }] },
        full: { kind: "test", all: [{ left: "x", relation: ">=", right: "top" }] },
      },
      events: [{ trigger: "full", set: { x: "0", top: "top + 2" }, firesAtStart: false }],
    },
  });
  const { states } = simulate(model, { times: [0, 1.5, 2.5, 4.5], values: new Map(Object.entries({ x: 0, top: 3 })) });
  expect(states.get("x")).toEqual([0, 2, 0.5, 4].map((value) => expect.closeTo(value, 5)));
});
