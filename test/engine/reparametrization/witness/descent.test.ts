import { describe, expect, test } from "vitest";
import { groebnerBasis } from "../../../../engine/algebra/ideal/basis.ts";
import { computeInline } from "../../../../engine/algebra/ideal/computation.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { parseExpression } from "../../../../engine/model/parse.ts";
import { fromFormulas, parseRationalFunction } from "../../../../engine/model/rational.ts";
import { isPolynomialModel } from "../../../../engine/model/rational-model.ts";
import { inlineExecutor } from "../../../../engine/pipeline/inline-executor.ts";
import { checkedAnswer } from "../../../../engine/reparametrization/witness/answer.ts";
import { witnessDescent } from "../../../../engine/reparametrization/witness/descent.ts";
import { polynomial, recordingExecutor, search } from "../../algebra/ideal/ideals.ts";
import { descend, PAPER, problem, SOLVABLE } from "./problems.ts";
import { twistedProblem } from "./twisted.ts";

/** Each with its dimension. The paper's point for the cubic lies on its line. */
const COMPONENTS = {
  cubic: ["1: z10, z12"],
  "ultraquadric-1": ["2: z10, z21", "1: z11, z10 + z21, 3*z20^2 + h*z21^2"],
  "ultraquadric-2": ["3: z10, z21, z31 + 1", "3: z11, z20, z30", "2: z10, z11, z20, z21"],
  seir: ["3: z10, z31, z20 + z30", "2: z20, z21, z30, z31"],
  bilinear: ["3: z31, h2*z11 + z21, h2*z10 - z20 - h3*z21"],
};

function canonical(dimension, equations) {
  const variables = ["z10", "z11", "z12", "z20", "z21", "z30", "z31"];
  const basis = computeInline(groebnerBasis({ variables, generators: equations.map(polynomial) }, search()));
  return `${dimension}: ${basis.generators}`;
}

const isPolynomial = ({ states, outputs, inputs }) =>
  isPolynomialModel({ states: fromFormulas(states), outputs: fromFormulas(outputs), inputs });

/** The parametrization lies on its component, and sums to the change of variables. */
function expectConsistent({ components, chosen, substitution, primitiveElement, generators }) {
  const { equations, parametrization } = components[chosen];
  const coordinates = fromFormulas(parametrization.coordinates);
  for (const equation of equations) expect(parseRationalFunction(equation).substitute(coordinates).isZero()).toBe(true);
  const meanings = fromFormulas({ ...generators, [primitiveElement.name]: primitiveElement.value });
  for (const [state, sum] of fromFormulas(substitution)) {
    expect(sum.substitute(coordinates).substitute(meanings)).toEqual(
      parseRationalFunction(parametrization.change[state]),
    );
  }
}

describe("the paper's examples", () => {
  test.each(Object.entries(PAPER))("%s has the paper's components and a model", async (name, given) => {
    const { outcome, witness } = await descend(given);
    const expected = COMPONENTS[name].map((text) => canonical(text[0], text.slice(2).split(",")));
    const found = witness.components.map(({ dimension, equations }) => canonical(dimension, equations));
    expect(found.sort()).toEqual(expected.sort());
    expect(outcome.status).toBe("global");
    expect(isPolynomial(outcome.reparametrization.model)).toBe(isPolynomial(modelToJson(given.model)));
    expectConsistent(witness);
  });

  test("SEIR takes a parameter as its primitive element, and I keeps its name", async () => {
    const { outcome, witness } = await descend(PAPER.seir);
    expect(witness.primitiveElement).toMatchObject({
      value: "a",
      degree: 2,
      parameters: { a: "alpha", nu: "h1 - alpha" },
    });
    expect(polynomial(witness.primitiveElement.minimalPolynomial)).toEqual(polynomial("alpha^2 - h1*alpha + h2"));
    expect(outcome.reparametrization.states).toEqual({ z1: "S/a", z2: "(E + I)/a", I: "I" });
  });

  test("forced fan-out issues every kind of task and changes nothing; small work stays inline", async () => {
    const [forced, free] = [true, false].map((forceFanOut) => recordingExecutor({ width: 4, forceFanOut }));
    const given = PAPER["ultraquadric-2"];
    expect(await descend(given, forced)).toEqual(await descend(given, free));
    expect(new Set(forced.kinds)).toEqual(new Set(["parametric-images", "decomposition-branch", "witness-component"]));
    expect(free.kinds).toEqual([]);
  });
});

describe("within the bounds of the fallback", () => {
  const cases = Object.entries(SOLVABLE).map(([name, [given, kind]]) => [name, kind, given]);
  test.each(cases)("the component for %s is parametrized as %s", async (_, kind, given) => {
    const { outcome, witness } = await descend(given, { bounded: true });
    expect(outcome.reason).toBeUndefined();
    expect(witness.components[witness.chosen].parametrization.kind).toBe(kind);
    if (isPolynomial(modelToJson(given.model))) expect(isPolynomial(outcome.reparametrization.model)).toBe(true);
  });

  test.each([
    [2, 2],
    [3, 2],
    [2, 3],
  ])("random models of order %i, twisted over a field of degree %i, come back", async (order, degree) => {
    for (const seed of [1, 3, 7]) {
      const { outcome } = await descend(twistedProblem(seed, order, degree), { bounded: true });
      expect(Object.keys(outcome.reparametrization.states)).toHaveLength(order);
    }
  });

  test("an expansion that outgrows the bounds ends as undecided", async () => {
    const given = problem(
      "x1' = x2/(K + x2) - a*x1; x2' = x3^2 - x2; x3' = x1/(L + x1) - x2*x3; y = x2^3/(1 + x3)",
      "h = a^3; K; L",
      3,
    );
    expect((await descend(given, { bounded: true })).outcome.reason).toMatch(/more work/);
  });

  test.each([
    ["a large degree", problem("x' = -a*x; y = x", "h = a^24", 24), /degree 24/],
    ["a huge expansion", problem("x' = -a*x; y = x", "h = a^2", 2), /expanding/, "(x + a + 1)^1000"],
  ])("%s is refused before any algebra", async (_, given, reason, y = "x") => {
    const { outcome, witness } = await descend(
      { ...given, model: { ...given.model, outputs: new Map([["y", parseExpression(y)]]) } },
      { bounded: true },
    );
    expect(outcome).toEqual({ status: "undecided", reason: expect.stringMatching(reason) });
    expect(witness.primitiveElement).toBeUndefined();
  });
});

test.each(["bent states", "a driven conic", "a hidden product"])("the report for %s is consistent", async (name) => {
  expectConsistent((await descend(SOLVABLE[name][0])).witness);
});

test("progress carries the steps so far, which a time limit would otherwise lose", async () => {
  const seen = new Map();
  await witnessDescent(PAPER.cubic, inlineExecutor(), (stage, steps) => seen.set(stage, steps));
  expect(seen.get("components of the witness variety")).toMatchObject({
    substitution: { x: "z10 + z11*alpha + z12*alpha^2" },
    components: [],
  });
});

test("with degree 1 the states stay, observable or not", async () => {
  const { outcome, witness } = await descend(problem("x' = -a*x; w' = -a*w; y = b*(x + w)", "h1 = a*b; h2 = 1/b", 1));
  expect(witness.components).toEqual([{ dimension: 2, equations: [] }]);
  expect(outcome.reparametrization.model.states).toEqual({ x: "-h1*h2*x", w: "-h1*h2*w" });
  expect(outcome.reparametrization.inverse).toEqual({ a: "h1*h2", b: "1/h2", x: "x", w: "w" });
});

test("names of the model are not used for anything new", async () => {
  const given = problem(
    "z10' = -alpha*z10; __proto__' = -z1*__proto__; y = z10 + __proto__",
    "h1 = alpha + z1; h2 = alpha*z1",
    2,
  );
  const { outcome, witness } = await descend(given);
  const { coordinates } = witness.components[0].parametrization;
  const added = [
    witness.primitiveElement.name,
    ...Object.keys(coordinates),
    ...Object.keys(outcome.reparametrization.states),
  ];
  expect(added).toHaveLength(7);
  expect(added.filter((name) => given.reserved.includes(name))).toEqual([]);
});

test.each([
  ["a conic without a point", problem("x' = a*(1 + x^2)/(2*b); y = 2*x/(a*(1 + x^2))", "h1 = a^2; h2 = b^2", 4)],
  ["a conic that needs a constant", problem("x' = (1 + x^2)/2; y = 2*x/(a*(1 + x^2))", "h = a^2", 2)],
  ["generators that miss part of the field", problem("x' = -a*x; y = x", "h = a^2", 2)],
])("%s is undecided, with its components", async (_, given) => {
  const { outcome, witness } = await descend(given);
  expect(outcome.status).toBe("undecided");
  expect(witness.components.length).toBeGreaterThan(0);
});

test("the final check refuses a wrong rate, a wrong output, an old parameter and dependent states", () => {
  const right = { rates: { z: "(h*z + 1)/3" }, outputs: { y: "-h*z^3" }, states: { z: "x/c" } };
  expect(checkedAnswer(PAPER.cubic, right).states).toEqual(right.states);
  for (const wrong of [
    { rates: { z: "h*z/3" } },
    { outputs: { y: "h*z^3" } },
    { outputs: { y: "-c^3*z^3" } },
    { rates: { ...right.rates, w: "(h*w + 1)/3" }, states: { z: "x/c", w: "x/c" } },
  ]) {
    expect(() => checkedAnswer(PAPER.cubic, { ...right, ...wrong })).toThrow(/failed its check/);
  }
});
