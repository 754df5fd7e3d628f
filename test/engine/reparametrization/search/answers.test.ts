import { describe, expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { newPoles } from "../../../../engine/changes.ts";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { isLinear } from "../../../../engine/model/right-sides.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";
import { expectHomogeneous, expectPositiveTerms, notPositiveAt } from "./fitness.ts";

const answer = async (text, request = {}) => analyseModel(await modelOf(text), request);
const newNames = ({ reparametrization: { parameters, states } }) =>
  Object.entries({ ...parameters, ...states }).flatMap(([name, formula]) => (name === formula ? [] : formula));

/** The factors by which a change of the base units multiplies them. */
const [TIME, AMOUNT, VOLUME, SIGNAL] = [2, 3, 5, 7].map((factor) => rational(factor));
const SEUIR = "S' = -b*(U + I)*S; E' = b*(U + I)*S - z*E; U' = (z - w)*E - d*U; I' = w*E - d*I; y = I";

/** A chain with some flows back and some leaks, by rate constants or by clearances. `units` gets each name's factor. */
function compartmentModel(random, units) {
  const size = 2 + random.below(3);
  const byClearance = random.below(2) === 1;
  const rates = Array.from({ length: size }, (_, i) => (i === 0 && random.below(2) ? ["u"] : ["0"]));
  for (let from = 0; from < size; from++) {
    units.set(`a${from}`, AMOUNT).set(`V${from}`, VOLUME);
    for (const to of [from + 1, ...[from - 1, size].filter(() => random.below(2))].filter((to) => to >= 0)) {
      const name = `k${units.size}`;
      units.set(name, QQ.div(byClearance ? VOLUME : QQ.one, TIME));
      const flow = `${name}*a${from}${byClearance ? `/V${from}` : ""}`;
      rates[from].push(`-${flow}`);
      rates[to]?.push(flow);
    }
  }
  const seen = random.below(size);
  return `inputs: u; ${rates.map((terms, i) => `a${i}' = ${terms.join(" + ")}`).join("; ")}; y = a${seen}/V${seen}`;
}

/** Two species with reactions of order 0 to 2, some of them twice, and one species measured in an unknown scale. */
function massActionModel(random, units) {
  units.set("A", AMOUNT).set("B", AMOUNT).set("c", SIGNAL);
  const rates = { A: ["0"], B: ["0"] };
  const pick = (choices) => choices[random.below(choices.length)];
  const simple = [">B", "A>", "B>", "A>B"];
  const reactions = [pick(["AB>", "AB>A", "AB>B"]), "B>A", pick(simple), pick(simple), pick(simple)];
  for (const [index, reaction] of reactions.entries()) {
    const [used, made] = reaction.split(">");
    units.set(`k${index}`, QQ.div(QQ.pow(AMOUNT, 1 - used.length), TIME));
    const flow = [`k${index}`, ...used].join("*");
    for (const name of used) rates[name].push(`-${flow}`);
    for (const name of made) rates[name].push(flow);
  }
  return `A' = ${rates.A.join(" + ")}; B' = ${rates.B.join(" + ")}; y = c*${pick(["A", "B"])}`;
}

describe.each([
  ["compartment", compartmentModel],
  ["mass-action", massActionModel],
])("the answer for a random %s model", (kind, randomModel) => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])("keeps its units, with the seed %i", async (seed) => {
    const [random, units] = [new Random(seed), new Map()];
    const result = await answer(randomModel(random, units));
    expect(result.status).toBe("global");
    expectHomogeneous(result, (name) => units.get(name), random);
    if (kind !== "compartment") return;
    expect(isLinear(modelFromJson(result.reparametrization.model))).toBe(true);
    expectPositiveTerms(result);
  });
});

describe("a fixed value", () => {
  test("does not show in the new names", async () => {
    const result = await answer("inputs: u; x' = -(a + b)*x^2 + a*b*c*u; y = x");
    expect(newNames(result)).toEqual(["a + b", "a*b*c"]);
    expect(result.reparametrization.model.states.x).toBe("h2*u - h1*x^2");
  });

  test("keeps a share below 1, so that the new names are positive", async () => {
    const result = await answer(
      "W' = I + q*A - dw*W; E' = -k*E; I' = r*k*E - gi*I; A' = (1 - r)*k*E - ga*A; y1 = I; y2 = W",
    );
    expect(["1/2", undefined]).toContain(result.specialization.fixed.r);
    expect(notPositiveAt(result, { r: rational(3, 5) })).toEqual([]);
  });
});

test("a state is not divided by an identifiable difference", async () => {
  const result = await answer("x' = (a - b - k)*x; w' = k*x - d*w^2; y = w");
  expect(newPoles(result, result.reparametrization)).toEqual({ names: [], divisors: [] });
  expect(result.reparametrization.states).toEqual({ z1: "k*x", w: "w" });
});

test("a state keeps its unit where a rate is fixed", async () => {
  expect(Object.values((await answer(SEUIR)).reparametrization.states)).toEqual(["w*S", "w*E", "w*U + w*I", "I"]);
});

describe("the witness method", () => {
  test.each([
    ["x1' = -a*x1 + b*x2 - k*x1; x2' = a*x1 - b*x2 - k*x2; y = x1 + x2", ["x1 + x2"]],
    ["x1' = (a - k)*x1; x2' = -a*x2; y = x1*x2", ["x1*x2"]],
  ])("drops the unobservable states of %s", async (text, names) => {
    const result = await answer(text, { method: "witness" });
    expect(result).toMatchObject({ status: "global", reason: null });
    expect(newNames(result)).toEqual(names);
  });

  test("gives states that keep their units", async () => {
    const factorOf = (name) => (/[SEUI]/.test(name) ? AMOUNT : QQ.inv(name === "b" ? QQ.mul(TIME, AMOUNT) : TIME));
    expectHomogeneous(await answer(SEUIR, { method: "witness" }), factorOf, new Random(1));
  });
});

describe("a linear block", () => {
  test("of a model that is not linear gets its companion form", async () => {
    const result = await answer("T' = -b*T*V; E' = b*T*V - k*E; I' = k*E - d*I; V' = p*I - c*V; y = V");
    expect(result.reparametrization.model.states).toMatchObject({ z3: "z2 - h2*V", V: "z3 - h1*V" });
    expectPositiveTerms(result);
  });

  test("under a saturating output keeps its compartments", async () => {
    const result = await answer("inputs: u; a' = u - (e + f)*a + g*b; b' = f*a - (g + l)*b; y = a/(K + a)");
    expect(newNames(result).sort()).toEqual(["e + f", "f*g", "g + l", "g*b"].sort());
  });

  test("with two outputs keeps its compartments, and its volume", async () => {
    const result = await answer(
      "inputs: u; a' = u - (r + e + f)*a + g*b; b' = f*a - (g + l)*b; U' = r*a; y1 = a/V; y2 = U",
    );
    expect(result.reparametrization.model.outputs).toEqual({ y1: "a/V", y2: "U" });
    expect(result.reparametrization.states).toEqual({ a: "a", z1: "g*b", U: "U" });
  });
});
