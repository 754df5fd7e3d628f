import { describe, expect, test } from "vitest";
import { writeModel } from "../../../../engine/formats/export/write-model.ts";
import { withVerdictChanges } from "../../../../engine/formats/notices.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { emptyResult } from "../../../../engine/result.ts";
import { noticesOf, read, refusal } from "./support.ts";

const ORAL = `known: D
inputs: u
gut' = -ka*gut
body' = ka*gut - CL/V*body + u
y = body/V
amount = body
`;
const FULL = `${ORAL}D = 100
body(0) = 0
experiment oral:
  start: -2
  u = exp(-t)
  gut(0) = F*D
  at 24: u = 0
  at 12: gut = gut + F*D,
         ka = 2*ka
  observe: y
experiment infusion:
  rest: u = 0
  u = rate
  V = V2
  body(0) = 2*gut(0)
  steady: amount
`;
const SWITCHED = `x' = -k*x*low
y = x
switch low: x < c and t >= 2
switch day: floor(t/24)
when low, also at the start: k = 2*k
when x <= 1: x = x + day
`;

describe("experiment blocks", () => {
  test("every kind of line", async () => {
    const model = await read(FULL);
    expect(model).toMatchObject({ known: ["D"], nominal: { D: "100" }, states: { t: "1" } });
    expect(model.cancelled).toBeUndefined();
    expect(model.experiments).toEqual({
      oral: {
        start: "-2",
        initial: { gut: "F*D", body: "0" },
        set: { u: "exp(-t)" },
        observe: ["y", "time"],
        rest: null,
        events: [
          { at: "12", set: { gut: "gut + F*D", ka: "2*ka" } },
          { at: "24", set: { u: "0" } },
        ],
      },
      infusion: {
        initial: { gut: "gut_0_infusion", body: "2*gut_0_infusion" },
        set: { u: "rate", V: "V2" },
        observe: ["y", "time"],
        steady: ["amount"],
        rest: { u: "0" },
        events: [],
      },
    });
  });

  test.each([
    FULL,
    SWITCHED,
    "x' = on*a - k*x\ny = x\nswitch on: t > tau",
    "unknown inputs: w\nx' = -w*x\ny = x\nexperiment __proto__:\nrest: w = 1\nexperiment 2:\nobserve:",
  ])("%j reads back from .ode and JSON", async (text) => {
    const { model } = await readModel(text);
    for (const format of ["ode", "json"]) expect(await read(writeModel(model, format))).toEqual(await read(text));
  });

  test("an unstated start gets a name that nothing else has", async () => {
    const { experiments } = await read("x' = -x_0*x\ny = x\nexperiment one:");
    expect(experiments.one.initial).toEqual({ x: "x_0_1" });
  });

  test("generic drops the blocks and the names that only they use", async () => {
    const { experiments, cancelled, known } = await read(FULL, { generic: true });
    expect([experiments, cancelled, known]).toEqual([undefined, undefined, []]);
  });

  test("chosen outputs are measured in every experiment, unless they are the file's own", async () => {
    const { experiments } = await read(FULL, { outputs: "amount, g = gut" });
    expect(experiments.oral.observe).toEqual(["g", "time"]);
  });

  test("unknown inputs are neither inputs nor parameters", async () => {
    expect(await read("unknown inputs: w\nx' = -w(t)*x + u(t)\ny = x")).toMatchObject({
      inputs: ["u"],
      unknownInputs: ["w"],
    });
  });

  test("a start at which only an output or an inner quotient is singular is left to the analysis", async () => {
    const { experiments } = await read("x' = a + k/(1 + (K/x)^2)\ny = log(x)\nexperiment e:\nx(0) = 0");
    expect(experiments.e.initial).toEqual({ x: "0" });
  });

  test("a setting that uses another gets a notice", async () => {
    expect(await noticesOf(`${ORAL}experiment e:\ngut(0) = D\nka = 1\nCL = ka`)).toMatch(
      /line 10, ka is the shared ka/,
    );
  });

  test.each([
    ["liver(0) = 0", /line 8, column 1: the model has no state liver/],
    ["observe: conc", /line 8, column 10: the model has no output conc/],
    ["observe: gut", /such as y = gut/],
    ["observe:", /no experiment measures anything/],
    ["observe: y\nobserve: amount", /line 9, .*second "observe:"/],
    ["u = 0\nu = 1", /line 9, column 1: u is set twice, first on line 8/],
    ["gut(0) = 0\ngut(0) = 1", /gut is set twice/],
    ["at 1: gut = 0, gut = 1", /column 16: gut is set twice/],
    ["kaa = 1", /no parameter or input kaa/],
    ["gut = 1", /write gut\(0\) =/],
    ["ka = gut", /column 6: .*cannot depend on gut, which is a state/],
    ["ka = t", /not listed under "inputs:"/],
    ["gut(0) = u", /must set that to a constant/],
    ["gut(0) = body(0)\nbody(0) = gut(0)", /circular/],
    ["rest:", /line 8, column 1: at rest every input is constant; give u a value/],
    ["rest: ka = 1\nu = sin(t)", /give u a value/],
    ["rest:\n  u = 0", /on its line/],
    ["at 1: gut = 0; u = 0", /on its line, with commas/],
    ["at -1: gut = 0", /before the start/],
    ["at gut: u = 0", /time of an event cannot depend on gut/],
    ["V = 0", /line 7, column 12: the experiment e starts on a pole: the rate of body/],
    ["z' = 1", /move this above/],
    ["dose: 1", /an experiment has the lines/],
    ["experiment e:", /a second experiment is named e/],
    ["experiment high dose:", /name the experiment/],
    ["at 1: u = 0\n".repeat(10_001), /^unsupported: .*more events than the limit/],
  ])("refuses block %#", async (lines, message) => {
    expect(await refusal(`${ORAL.replace("known: D", "")}experiment e:\n${lines}`)).toMatch(message);
  });
});

describe("switches", () => {
  test("one on time alone is an input", async () => {
    expect(await read("x' = on*a\ny = x\nswitch on: 5 <= t")).toEqual({
      states: { x: "on*a" },
      outputs: { y: "x" },
      inputs: ["on"],
      known: [],
      switches: { on: { kind: "test", all: [{ left: "t", relation: ">=", right: "5" }] } },
    });
  });

  test("one on a state, or an event, makes regimes", async () => {
    const { regimes, inputs } = await read(SWITCHED);
    expect(inputs).toEqual([]);
    expect(regimes.switches.when_2).toEqual({ kind: "test", all: [{ left: "1", relation: ">=", right: "x" }] });
    expect(regimes.events).toEqual([
      { trigger: "low", set: { k: "2*k" }, firesAtStart: true },
      { trigger: "when_2", set: { x: "x + day" }, firesAtStart: false },
    ]);
    expect(await refusal(`${SWITCHED}when k: x = 0`)).toMatch(/line 7, .*k is no switch/);
  });
});

describe("initial values without a block", () => {
  const BOLUS = "amt' = -CL/V*amt\nconc = amt/V\namt(0) = 100";

  test("are used with the option stated, and get a notice without either option", async () => {
    expect((await read(BOLUS, { stated: true })).experiments.stated.initial).toEqual({ amt: "100" });
    expect((await read(BOLUS)).experiments).toBeUndefined();
    expect(await noticesOf(BOLUS)).toMatch(/--stated/);
    for (const options of [{ stated: true }, { generic: true }]) expect(await noticesOf(BOLUS, options)).toBe("");
    expect(await noticesOf("x' = -k*x\ny = x")).toBe("");
    expect(await noticesOf("x' = -k*x\ny = x", { stated: true })).toMatch(/changes nothing/);
  });

  test("the comparison names changes in both directions", () => {
    const having = (parameters) => ({ ...emptyResult("done", null), identifiability: { parameters } });
    const { notices } = withVerdictChanges(
      having({ a: "non", b: "global", c: "local", d: "non" }),
      having({ a: "at-least-local", b: "non", c: "at-least-local", d: "non" }),
    );
    expect(notices).toEqual(["With --stated, a would be at least locally identifiable; b would not be identifiable."]);
  });
});
