import { describe, expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { formatRationalFunction, parseRationalFunction } from "../../../../engine/model/rational.ts";
import { functionsOf, isPolynomialModel } from "../../../../engine/model/rational-model.ts";
import { decideFirstOrder } from "../../../../engine/reparametrization/first-order/decide.ts";
import { verifyObstruction } from "../../../../engine/reparametrization/first-order/verify-obstruction.ts";
import { expand, expectSameBehaviour, modelJson, parseAll } from "./support.ts";

/** Decides, and checks whatever comes out. */
function decide(model, generators) {
  const outcome = decideFirstOrder({
    model: modelFromJson(model),
    generators: parseAll(generators),
    degree: 2,
    reserved: [],
    seed: 1,
  });
  if (outcome.reparametrization) {
    const { parameters, states, constant, model: found } = outcome.reparametrization;
    const allowed = [...Object.keys({ ...parameters, ...states }), ...model.inputs, constant?.name];
    expect(allowed).toEqual(expect.arrayContaining(functionsOf(expand(found)).flatMap((f) => f.variables)));
    const minimal = constant && parseRationalFunction(constant.polynomial).numerator;
    expectSameBehaviour(expand(model), expand(found), parseAll({ ...parameters, ...states }), minimal);
  }
  if (outcome.obstruction) expect(verifyObstruction({ ...outcome, model })).toBeNull();
  return outcome;
}

/** The model in a new state, given the old state as a function of it. */
function disguise(text, oldState) {
  const { states, outputs, inputs } = expand(modelJson(text));
  const image = new Map([["x", parseRationalFunction(oldState)]]);
  const rate = states.get("x").substitute(image).div(image.get("x").derivative("x"));
  const texts = [...outputs].map(([name, output]) => [name, formatRationalFunction(output.substitute(image))]);
  return { states: { x: formatRationalFunction(rate) }, outputs: Object.fromEntries(texts), inputs, known: [] };
}

const WITHOUT_POINT = "x' = a*(1 + x^2)/(2*b); y = 2*x/(a*(1 + x^2))";
const NEEDS_I = "x' = (1 + x^2)/2; y = 2*x/(a*(1 + x^2))";
const SQUARES = { h1: "a^2", h2: "b^2" };

describe("the first-order decision", () => {
  it.each([
    ["x' = c*(c^2*x + 1)/3; y = -x^3", { h: "c^3" }],
    ["x' = -a*x; y = c*x^2", { a: "a" }],
    ["x1' = -a*x1; x2' = -b*x2; y = x1*x2^2", { h: "a + 2*b" }],
    ["x1' = a*u - x1; x2' = b*u - x2; y1 = (x1 + x2)^2; y2 = u*(x1 + x2)^4", { h: "(a + b)^2" }],
    ["x' = (x - a)*(x - b); y = (2*x - a - b)^2", { h: "(a - b)^2" }],
  ])("gives the polynomial model %s a polynomial answer", (text, generators) => {
    const { status, reparametrization } = decide(modelJson(text), generators);
    expect(status).toBe("global");
    expect(isPolynomialModel(expand(reparametrization.model))).toBe(true);
  });

  it("keeps a model that needs no change", () => {
    const { reparametrization } = decide(modelJson("x' = u - v*x/(k + x); y = x"), { k: "k", v: "v" });
    expect(reparametrization.states).toEqual({ x: "x" });
  });

  it.each([
    ["global", "x' = (1 + x^2)/(2*b); y = 2*x/(1 + x^2)", { h: "b^2" }],
    ["global", "x' = u*(1 + x^2)/(2*b); y = 2*x/(1 + x^2) + c*u", { h: "b^2", c: "c" }],
    // No simple value of this state is a point over the identifiable field.
    ["global", "x' = (1 + (x + b)^2)/b; y = (x + b + (1 - (x + b)^2)/b)/(1 + (x + b)^2)", { h: "b^2" }],
    ["impossible", WITHOUT_POINT, SQUARES],
    [
      "impossible",
      "x' = a*(1 + x^2)/(2*b*(1 + u)); y = u*(2*x/(a*(1 + x^2)))^3 + k*x/(a*(1 + x^2))",
      { ...SQUARES, k: "k" },
    ],
    ["impossible", "x' = a*(1 + x^2)/(b - c); y = (b + c)*x/(a*(1 + x^2))", { h1: "a^2", h2: "b + c", h3: "b*c" }],
    ["needs-constant", NEEDS_I, { h: "a^2" }],
    ["needs-constant", "x' = u*(2 - x^2); y = x/(a*(2 - x^2))", { h: "a^2" }],
    ["needs-constant", "x' = x^2 - (a^2 - 2)*(a^2 - 3); y = x/(a*(x^2 - (a^2 - 2)*(a^2 - 3)))", { h: "a^2" }],
    ["undecided", "x1' = a*x2; x2' = x1; y = x1", { a: "a" }],
  ])("says %s of %s", (status, text, generators) => {
    expect(decide(modelJson(text), generators).status).toBe(status);
  });

  it("sees through changes of the state", () => {
    const random = new Random(5);
    const pick = (list) => list[random.below(list.length)];
    const coefficient = () => pick(["1", "2", "-1", "(a + b)", "a*b", "(a*b - 1)"]);
    const quadratic = () => `(${coefficient()}*x^2 + ${coefficient()}*x + ${coefficient()})`;
    const changes = ["a*x + b", "(x + a)/(x + b)", "1/(a*x) + 1", "a*x^2 + b"];
    for (let round = 0; round < 8; round++) {
      const below = round % 2 ? "(x^2 + a*b)" : "1";
      const text = `x' = ${quadratic()} + (a + b)*u*x; y1 = ${quadratic()}*x/${below}^2; y2 = a*b; y3 = a + b`;
      expect(decide(disguise(text, changes[round >> 1]), { s: "a + b", p: "a*b" }).status).toBe("global");
    }
    for (const change of changes) {
      expect(decide(disguise(WITHOUT_POINT, change), SQUARES).status).toBe("impossible");
      expect(decide(disguise(NEEDS_I, change), { h: "a^2" }).status).toBe("needs-constant");
    }
  });
});

describe("checking an obstruction", () => {
  const model = modelJson(WITHOUT_POINT);
  const result = { ...decide(model, SQUARES), model };
  const { obstruction } = result;
  const altered = (part) => ({ ...result, obstruction: { ...obstruction, ...part } });
  const needsI = { ...decide(modelJson(NEEDS_I), { h: "a^2" }), model: modelJson(NEEDS_I) };

  it.each([
    ["another conic", altered({ coefficients: ["h1", "h2", "-2"] }), /do not lie on/],
    ["another place", altered({ place: { ...obstruction.place, polynomial: "h1 + 1" } }), /does not degenerate/],
    ["another residue", altered({ place: { ...obstruction.place, residue: "7" } }), /residue is another/],
    ["dependent generators", altered({ parameters: { ...SQUARES, h3: "a" } }), /not independent/],
    ["a missing part", altered({ coordinates: undefined }), /lacks a part/],
    ["another output", { ...result, model: { ...model, outputs: { y: "x" } } }, /output y differs/],
    ["one more output", { ...result, model: { ...model, outputs: { ...model.outputs, w: "a" } } }, /output w differs/],
    ["another rate", { ...result, model: { ...model, states: { x: "b*(1 + x^2)" } } }, /rate of/],
    ["a known parameter", { ...result, model: { ...model, known: ["a"] } }, /known parameter a/],
    ["a claim over the complex numbers", { ...needsI, status: "impossible" }, /square with complex constants/],
  ])("refuses %s", (_, tampered, fault) => {
    expect(verifyObstruction(tampered)).toMatch(fault);
  });

  it("refuses a conic that the outputs do not determine", () => {
    const square = (output) => ({ y: `(${output.y})^2` });
    const tampered = altered({ model: { ...obstruction.model, outputs: square(obstruction.model.outputs) } });
    expect(verifyObstruction({ ...tampered, model: { ...model, outputs: square(model.outputs) } })).toMatch(
      /not observable/,
    );
  });

  it("accepts a fibre exactly when it has no point", () => {
    const at = (h, completion) => {
      const place = { kind: "fibre", values: { h }, completion };
      return verifyObstruction({ ...needsI, obstruction: { ...needsI.obstruction, place } });
    };
    expect([at("-1", "real"), at("3", "3")]).toEqual([null, null]);
    expect(at("5", "5")).toMatch(/has a point/);
    expect(at("0", "real")).toMatch(/smooth/);
    expect(at("3", "9")).toMatch(/neither/);
  });
});
