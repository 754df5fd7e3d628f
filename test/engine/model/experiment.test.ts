import { expect, test } from "vitest";
import { checkExperimentLimits, MAX_EVENTS, MAX_EXPERIMENTS } from "../../../engine/model/experiment.ts";
import { number } from "../../../engine/model/expression.ts";
import { modelFromJson, modelToJson } from "../../../engine/model/json.ts";
import { cutToOutputs, namesOf, parametersOf, renameInModel, substituteInModel } from "../../../engine/model/model.ts";

const STATED = {
  states: { x: "-k*x", depot: "-a*depot", waste: "x*w + u" },
  outputs: { y: "x" },
  inputs: ["u"],
  known: ["D", "W"],
  unknownInputs: ["w"],
  experiments: {
    one: {
      initial: { x: "0", depot: "D", waste: "W" },
      set: { u: "1" },
      observe: ["y"],
      rest: null,
      events: [
        { at: "T", set: { x: "x + depot" } },
        { at: "2", set: { waste: "0" } },
      ],
    },
  },
};

const SWITCHED = {
  states: { x: "-k*x*high", z: "-z", other: "low" },
  outputs: { y: "x" },
  inputs: [],
  known: [],
  regimes: {
    switches: {
      high: { kind: "test", all: [{ left: "z", relation: ">", right: "K" }] },
      low: { kind: "floor", operand: "other" },
    },
    events: [{ trigger: "high", set: { k: "q", other: "0" }, firesAtStart: true }],
  },
};

test("cutting keeps what reaches an output through a start or an event", () => {
  const cut = modelToJson(cutToOutputs(modelFromJson(STATED)));
  expect(cut).toMatchObject({ inputs: [], known: ["D"], unknownInputs: [] });
  expect(Object.keys(cut.states)).toEqual(["x", "depot"]);
  const { initial, set, events } = cut.experiments.one;
  expect([initial, set, events]).toEqual([{ x: "0", depot: "D" }, {}, [{ at: "T", set: { x: "x + depot" } }]]);
});

test("cutting keeps what reaches an output through a switch", () => {
  const cut = cutToOutputs(modelFromJson(SWITCHED));
  expect([...cut.states.keys(), ...cut.regimes.switches.keys()]).toEqual(["x", "z", "high"]);
  expect(parametersOf(cut)).toEqual(["k", "K", "q"]);
});

test("substitution and renaming reach experiments and regimes", () => {
  const stated = modelFromJson(STATED);
  expect(namesOf(stated)).toContain("T");
  const fixed = modelToJson(substituteInModel(stated, new Map([["T", number(5)]])));
  expect(fixed.experiments.one.events[0].at).toBe("5");
  const renamed = modelToJson(renameInModel(stated, new Map([["x", "c"]]), new Map([["y", "seen"]])));
  expect(renamed.outputs).toEqual({ seen: "c" });
  expect(renamed.experiments.one).toMatchObject({ observe: ["seen"], events: [{ set: { c: "c + depot" } }, {}] });
  const { regimes } = modelToJson(
    renameInModel(modelFromJson(SWITCHED), new Map(Object.entries({ high: "h", k: "r" }))),
  );
  expect(regimes.events).toEqual([{ trigger: "h", set: { r: "q", other: "0" }, firesAtStart: true }]);
});

test("regimes come back from their text", () => {
  expect(modelToJson(modelFromJson(SWITCHED))).toEqual(SWITCHED);
});

test("the limits on experiments and events are inclusive", () => {
  expect(() => checkExperimentLimits(MAX_EXPERIMENTS, MAX_EVENTS)).not.toThrow();
  expect(() => checkExperimentLimits(MAX_EXPERIMENTS + 1, 0)).toThrow(/more experiments than the limit/);
  expect(() => checkExperimentLimits(1, MAX_EVENTS + 1)).toThrow(/more events than the limit/);
});
