import { describe, expect, test } from "vitest";
import { readPetab } from "../../../../engine/formats/petab/read-petab.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import {
  initially,
  PETAB,
  PETAB_2_YAML,
  parameter,
  problemOf,
  rateRule,
  reaction,
  refusal,
  sbml,
  species,
  tsv,
} from "../sbml/support.ts";

const read = (changes, options) => readPetab(...problemOf({ ...PETAB, ...changes }), options);
const stated = async (changes = {}) => modelToJson((await read(changes, { stated: true })).model);
const generic = async (changes = {}) => modelToJson((await read(changes, {})).model);

/** One state x with this rate, observed as y in the conditions of the table. */
function problem(rate, conditions, measurements, lists = {}) {
  return {
    "model.xml": sbml({
      Parameters: ["x", "a", "b", "u"].map((id) => parameter(id)),
      Rules: [rateRule("x", rate)],
      ...lists,
    }),
    "parameters.tsv": tsv("parameterId | nominalValue | estimate", "a | 1 | 1", "b | 2 | 1"),
    "observables.tsv": tsv("observableId | observableFormula", "y | x"),
    "conditions.tsv": tsv(...conditions),
    "measurements.tsv": tsv(
      "observableId | simulationConditionId | time | preequilibrationConditionId",
      ...measurements,
    ),
  };
}

describe("version 1 as stated", () => {
  test("fixed values go into the equations, and conditions become experiments", async () => {
    const { states, outputs, known, experiments } = await stated();
    expect([states, outputs, known]).toEqual([{ A: "-k*dose*A", B: "k*dose*A - B/4" }, { signal: "scale*B + 2" }, []]);
    expect(experiments.high).toEqual({
      initial: { A: "2", B: "2" },
      set: { dose: "10" },
      observe: ["signal"],
      rest: { dose: "0" },
      events: [{ at: "0", set: { A: "A0" } }],
    });
  });

  test("each set of overrides is an output, seen only where it is measured", async () => {
    const { outputs, experiments } = await stated({
      "measurements.tsv": PETAB["measurements.tsv"].replace("scale;2", "1;A0"),
    });
    expect(outputs).toEqual({ signal_1: "B + A0", signal_2: "scale*B + 2" });
    expect([experiments.low.observe, experiments.high.observe]).toEqual([["signal_1"], ["signal_2"]]);
  });

  test("a parameter that a fixed zero removes still gets a verdict, unlike one of the noise", async () => {
    const zero = tsv("conditionId | dose", "low | 0", "high | 0", "rest | 0");
    expect((await stated({ "conditions.tsv": zero })).cancelled).toEqual(["k", "A0"]);
  });

  test("data at steady state are readouts, and no time course", async () => {
    const { experiments } = await stated(problem("(minus a (times b x))", ["conditionId", "c"], ["y | c | inf"]));
    expect(experiments.c).toMatchObject({ observe: [], steady: ["y"] });
  });

  test("a switch has the value and the time of each condition, up to its last measurement", async () => {
    const rate = "(piecewise (piece a (gt time u)) (otherwise b))";
    const table = ["conditionId | u", "early | 0", "mid | 2", "late | 5", "free | b"];
    const { experiments } = await stated(
      problem(
        rate,
        table,
        ["early", "mid", "late", "free"].map((id) => `y | ${id} | 5`),
      ),
    );
    const course = ({ set, events }) => [set.switch1, ...events.map(({ at }) => at)];
    expect(Object.values(experiments).map(course)).toEqual([["1"], ["0", "2"], ["0"], ["0", "b"]]);
  });

  test("after the rest a parameter has the model's value again, and an assignment follows it", async () => {
    const lists = {
      Parameters: ["x", "a", "b", "u", "v"].map((id) => parameter(id)),
      InitialAssignments: [initially("v", "(times b u)")],
    };
    const files = problem(
      "(minus v (times a x))",
      ["conditionId | u", "before | 3", "c | NaN"],
      ["y | c | 1 | before"],
      lists,
    );
    expect((await stated(files)).experiments.c).toMatchObject({ set: { v: "b" }, rest: { v: "3*b" } });
  });

  test("one condition after two rests is two experiments", async () => {
    const files = problem(
      "(minus u x)",
      ["conditionId | u", "p | 1", "q | 2", "c | 3"],
      ["y | c | 1 | p", "y | c | 1 | q"],
    );
    expect(Object.keys((await stated(files)).experiments)).toEqual(["c_after_p", "c_after_q"]);
  });

  test.each([
    [
      "unsupported",
      /time during the pre-equilibration/,
      problem("(minus time x)", ["conditionId", "c"], ["y | c | 1 | c"]),
    ],
    ["unsupported", /on a state/, problem("(max x a)", ["conditionId", "c"], ["y | c | 1"])],
    ["invalid", /^measurements.tsv, line 2.*before the start/, problem("a", ["conditionId", "c"], ["y | c | -1"])],
    [
      "invalid",
      /^measurements.tsv, line 2.*neither a number nor inf/,
      problem("a", ["conditionId", "c"], ["y | c | soon"]),
    ],
  ])("%s: %s", async (status, message, files) => {
    await expect(stated(files)).rejects.toEqual(refusal(status, message));
  });
});

describe("version 2 as stated", () => {
  const files = (conditions, periods) => ({
    "problem.yaml": PETAB_2_YAML,
    "parameters.tsv": tsv("parameterId | nominalValue | estimate", "k | 1 | true"),
    "observables.tsv": tsv("observableId | observableFormula", "y | B"),
    "conditions.tsv": tsv("conditionId | targetId | targetValue", ...conditions),
    "experiments.tsv": tsv("experimentId | time | conditionId", ...periods),
    "measurements.tsv": tsv("observableId | experimentId | time", "y | e | 9"),
  });

  test("periods are events, and may use the states", async () => {
    const changes = ["first | dose | 3", "second | A | A + dose", "second | dose | B"];
    const { experiments } = await stated(files(changes, ["e | -2.5 | first", "e | 4 | second"]));
    expect(experiments.e).toMatchObject({
      start: "-5/2",
      set: { dose: "3" },
      events: [{ at: "4", set: { A: "A + 3", dose: "B" } }],
    });
  });

  test("what the pre-equilibration changes lasts", async () => {
    const { experiments, states } = await stated(
      files(["r | dose | 3", "r | loss | 5", "c | loss | 7"], ["e | -inf | r", "e | 0 | c"]),
    );
    expect([states.A, experiments.e.rest, experiments.e.set]).toEqual(["-3*k*A", { loss: "5" }, { loss: "7" }]);
  });

  test("a period that resizes a compartment keeps the concentrations", async () => {
    const { experiments } = await stated(files(["c | V | 8"], ["e | 0 | ", "e | 1 | c"]));
    expect(experiments.e.events).toEqual([
      { at: "1", set: { V: "8", A_amount: "2*A_amount", B_amount: "2*B_amount" } },
    ]);
  });

  test("two conditions of one period cannot disagree", async () => {
    const both = files(["c | dose | 1", "d | dose | 2"], ["e | 0 | c", "e | 0 | d"]);
    await expect(stated(both)).rejects.toEqual(refusal("invalid", /^conditions.tsv, line 3.*dose is set twice/));
  });
});

describe("the generic reading", () => {
  const rate = "(piecewise (piece a (gt u 0)) (otherwise b))";
  const measured = ["y | c | 1", "y | d | 1"];

  test("does not depend on the order of the conditions", async () => {
    const orders = [
      ["c | 0", "d | 1"],
      ["d | 1", "c | 0"],
    ].map((rows) => generic(problem(rate, ["conditionId | u", ...rows], measured)));
    for (const { states } of await Promise.all(orders)) expect(states).toEqual({ x: "a*switch1 + b*(1 - switch1)" });
    expect((await generic(problem(rate, ["conditionId | u", "c | 1", "d | 2"], measured))).states).toEqual({ x: "a" });
  });

  test("keeps a table's parameter apart from a local one with its id", async () => {
    const model = sbml({
      Species: [species("A"), species("B")],
      Reactions: [
        reaction("R", "A", "B", "(times V scale dose A)", { locals: '<localParameter id="scale" value="1"/>' }),
      ],
      Parameters: [parameter("dose")],
    });
    const { states, outputs } = await generic({ "model.xml": model });
    expect([states.A, outputs.signal]).toEqual(["-R_scale*dose*A", "scale*B + observableParameter2_signal"]);
  });

  test.each([
    ["a | b", 1],
    ["b | a", 2],
  ])("placeholders with the values a | b and %s are %i parameter(s)", async (second, count) => {
    const [inC, inD] = second.split(" | ");
    const { outputs } = await generic({
      ...problem("1", ["conditionId", "c", "d"], []),
      "observables.tsv": tsv(
        "observableId | observableFormula",
        "y | observableParameter1_y",
        "z | observableParameter1_z",
      ),
      "measurements.tsv": tsv(
        "observableId | simulationConditionId | observableParameters",
        "y | c | a",
        "y | d | b",
        `z | c | ${inC}`,
        `z | d | ${inD}`,
      ),
    });
    expect(new Set(Object.values(outputs)).size).toBe(count);
  });

  test("gives an observable whose id is no name one that is", async () => {
    const files = problem("a", ["conditionId", "c"], ["all of x | c | 1"]);
    const { outputs } = await generic({
      ...files,
      "observables.tsv": tsv("observableId | observableFormula", "all of x | x"),
    });
    expect(outputs).toEqual({ all_of_x: "x" });
  });

  test("says what it ignores, and that it can err both ways", async () => {
    const { notices, unused } = await read(problem("a", ["conditionId", "c"], ["y | c | inf"]), {});
    expect(notices).toEqual([expect.stringMatching(/some data are steady states.*err both ways/)]);
    expect(unused).toBeDefined();
  });
});
