import { describe, expect, test } from "vitest";
import { readSbml } from "../../../../engine/formats/sbml/read-sbml.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { CONVERSION, event, initially, parameter, rateRule, refusal, sbml, species } from "./support.ts";

const read = (lists, options = {}) => readSbml(sbml({ ...CONVERSION, ...lists }), options);
const jsonOf = (lists, options?) => modelToJson(read(lists, options).model);
const experimentOf = (lists) => jsonOf(lists, { stated: true }).experiments.simulation;
const PLAIN = { Species: [], Reactions: [], Parameters: ["x", "a", "b"].map((id, at) => parameter(id, at + 1)) };
const withRate = (formula, more = {}) => ({ ...PLAIN, Rules: [rateRule("x", formula)], ...more });

describe("in the generic reading", () => {
  test("a switch on a state belongs to the regimes, and so do those on time", () => {
    const { states, inputs, regimes } = jsonOf(
      withRate("(piecewise (piece a (and (gt x b) (gt time 2))) (otherwise 0))"),
    );
    expect([states, inputs]).toEqual([{ x: "a*switch1*switch2", t: "1" }, []]);
    expect(Object.values(regimes.switches).map(({ all }) => all)).toEqual([
      [{ left: "t", relation: ">", right: "2" }],
      [{ left: "x", relation: ">", right: "b" }],
    ]);
  });

  test("a switch on what an event assigns is not settled at its nominal value", () => {
    const { regimes } = jsonOf(
      withRate("(piecewise (piece 1 (gt a 5)) (otherwise 0))", { Events: [event("(gt x 3)", { a: "9" })] }),
    );
    expect(Object.keys(regimes.switches)).toHaveLength(2);
  });

  test("an event that changes nothing in the equations leaves a smooth model", () => {
    expect(jsonOf(withRate("(times a x)", { Events: [event("(gt x 3)", { b: "9" })] })).regimes).toBeUndefined();
  });

  test("events with the same trigger are composed, unless one may call off the other", () => {
    const first = event("(gt x 3)", { x: "(plus x 1)" });
    const withSecond = (options) => withRate("a", { Events: [first, event("(gt x 3)", { a: "x" }, options)] });
    const setOf = (options) => jsonOf(withSecond(options)).regimes.events.map(({ set }) => set);
    expect(setOf({})).toEqual([{ x: "x + 1", a: "x" }]);
    expect(setOf({ more: 'useValuesFromTriggerTime="false"' })).toEqual([{ x: "x + 1", a: "x + 1" }]);
    expect(() => setOf({ ofTrigger: 'persistent="false"' })).toThrow(refusal("unsupported", /call each other off/));
  });

  test("a switch on time keeps its meaning, and the value of what times it", () => {
    const { switches, nominal, regimes } = jsonOf(withRate("(piecewise (piece a (gt time b)) (otherwise 0))"));
    expect(switches).toEqual({ switch1: { kind: "test", all: [{ left: "t", relation: ">", right: "b" }] } });
    expect([nominal.b, regimes]).toEqual(["3", undefined]);
  });

  test("says what --stated would use, unless that would refuse the file", () => {
    expect(read({}).unused).toBe("initial values");
    expect(read({ Events: [event("(gt time 1)", { A: "3" })] }).unused).toBe("initial values and timed events");
    expect(read({ Events: [event("(gt B 1)", { A: "3" })] }).unused).toBeUndefined();
  });

  test("a required package that nothing uses is passed over", () => {
    const text = sbml(CONVERSION, { root: 'xmlns:comp="urn:comp" comp:required="true"' });
    expect([...readSbml(text).model.states.keys()]).toEqual(["A", "B"]);
    const used = text.replace("</model>", "<comp:listOfSubmodels/></model>");
    expect(() => readSbml(used)).toThrow(refusal("unsupported", /flatten the model/));
  });
});

describe("as stated", () => {
  test("initial values are numbers or formulas, and one that is left out is unknown", () => {
    const { experiments, known } = jsonOf(
      {
        Species: [
          species("A"),
          '<species id="B" compartment="V"/>',
          '<species id="C" compartment="V" initialAmount="8"/>',
        ],
        Rules: [rateRule("C", "0")],
        InitialAssignments: [initially("A", "(times 2 k)")],
      },
      { stated: true },
    );
    expect(experiments.simulation.initial).toEqual({ A: "2*k", B: "B_0", C: "8/V" });
    expect(known).toEqual(["V"]);
  });

  test("a constant that is set from an initial value is that formula", () => {
    const lists = withRate("(times a x)", { InitialAssignments: [initially("a", "(times b x)"), initially("x", "5")] });
    expect(jsonOf(lists, { stated: true }).states).toEqual({ x: "5*b*x" });
  });

  test("timed events and switches come in the order of their nominal times", () => {
    const { set, events } = experimentOf(
      withRate("(piecewise (piece a (lt time 5)) (otherwise 0))", {
        Events: [event("(geq time b)", { x: "(plus x time)" })],
      }),
    );
    expect(set).toEqual({ switch1: "0" });
    expect(events).toEqual([
      { at: "b", set: { x: "x + b" } },
      { at: "5", set: { switch1: "1" } },
    ]);
  });

  test("two times with the same nominal value stay two events", () => {
    const Events = [event("(geq time b)", { x: "0" }), event("(geq time 3)", { x: "1" })];
    expect(experimentOf(withRate("a", { Events })).events.map(({ at }) => at)).toEqual(["3", "b"]);
  });

  test("a stimulus takes its values, and a parameter that is changed by a formula stays unknown", () => {
    const { set, events } = experimentOf(
      withRate("(times a b)", { Events: [event("(eq time 4)", { a: "0", b: "(divide b 2)" })] }),
    );
    expect(set).toEqual({ a: "2", b_now: "b" });
    expect(events).toEqual([{ at: "4", set: { a: "0", b_now: "b/2" } }]);
  });

  test.each([
    ["(gt time 0)", "", "7"],
    ["(geq time 0)", "", "1"],
    ["(geq time 0)", 'initialValue="false"', "7"],
  ])("the trigger %s %s gives the start %s", (trigger, ofTrigger, start) => {
    const { initial, events } = experimentOf(withRate("a", { Events: [event(trigger, { x: "7" }, { ofTrigger })] }));
    expect([initial, events]).toEqual([{ x: start }, []]);
  });

  test.each([
    ["true", "2*x"],
    ["false", "2*(x + 1)"],
  ])("simultaneous events go by priority, with useValuesFromTriggerTime=%s", (flag, value) => {
    const more = `useValuesFromTriggerTime="${flag}"`;
    const Events = [
      event("(geq time 1)", { x: "(times 2 x)" }, { more, priority: "1" }),
      event("(geq time 1)", { x: "(plus x 1)" }, { more, priority: "2" }),
    ];
    expect(experimentOf(withRate("a", { Events })).events).toEqual([{ at: "1", set: { x: value } }]);
  });

  test("an event may schedule the next", () => {
    const Events = [event("(and (geq time b) (lt b 10))", { x: "0", b: "(plus b 3)" })];
    expect(experimentOf(withRate("a", { Events })).events.map(({ at }) => at)).toEqual(["b", "b + 3", "b + 6"]);
  });

  test("an event that resizes a compartment keeps the amounts", () => {
    const { states, outputs, experiments } = jsonOf({ Events: [event("(geq time 1)", { V: "8" })] }, { stated: true });
    expect([Object.keys(states), outputs.y_A]).toEqual([["A_amount", "B_amount"], "A_amount/V"]);
    expect(experiments.simulation).toMatchObject({
      initial: { A_amount: "8" },
      events: [{ at: "1", set: { V: "8" } }],
    });
  });

  test("a concentration that such an event assigns is one in the old volume", () => {
    const { events } = experimentOf({ Events: [event("(geq time 1)", { V: "8", A: "3" })] });
    expect(events).toEqual([{ at: "1", set: { V: "8", A_amount: "12" } }]);
  });

  test.each([
    [/on a state.*depends on x/, withRate("a", { Events: [event("(gt x 3)", { x: "0" })] })],
    [/depends on a_now/, withRate("a", { Events: [event("(gt time 1)", { a: "x" }), event("(gt a 9)", { x: "0" })] })],
    [/not linear in time/, withRate("(piecewise (piece a (gt (sin time) 0)) (otherwise 0))")],
    [/more events than the limit/, withRate("(floor time)")],
  ])("refuses %s", (message, lists) => {
    expect(() => read(lists, { stated: true })).toThrow(refusal("unsupported", message));
  });
});
