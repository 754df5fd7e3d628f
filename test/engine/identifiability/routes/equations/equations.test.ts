import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../../../engine/algebra/arithmetic/rational.ts";
import { factor } from "../../../../../engine/algebra/polynomial/factor/factor.ts";
import { ioEquations } from "../../../../../engine/identifiability/routes/equations/equations.ts";
import {
  derivativeOf,
  orderOf,
  outputVariable,
} from "../../../../../engine/identifiability/routes/equations/system.ts";
import { differentiate, evaluate, symbol, symbolsOf } from "../../../../../engine/model/expression.ts";
import { modelToJson } from "../../../../../engine/model/json.ts";
import { parametersOf } from "../../../../../engine/model/model.ts";
import type { Model } from "../../../../../engine/model/types.ts";
import { ioTask } from "../../../../../engine/pipeline/io-job.ts";
import { modelOf } from "../../../../support/analysis.ts";
import { hasSingular, runSingular } from "../../../../support/singular.ts";
import { randomModelText } from "./random-model.ts";

const answerFor = async (text: string) => ioTask.run({ model: modelToJson(await modelOf(text)), seed: 1 });

/** The outputs' Lie derivatives at a random rational point, which owe nothing to the elimination. */
function exactJet(model: Model, order: number, random: Random) {
  const inputs = model.inputs.flatMap((name) => Array.from({ length: order + 1 }, (_, k) => derivativeOf(name, k)));
  const rates = new Map([...model.states, ...inputs.map((name) => [name, symbol(derivativeOf(name))] as const)]);
  const names = [...model.states.keys(), ...inputs, ...parametersOf(model)];
  const jet = new Map(names.map((name) => [name, rational(1 + random.below(1000))]));
  let derivatives = [...model.outputs.values()];
  for (let k = 0; k <= order; k++) {
    const values = evaluate(derivatives, QQ, jet);
    for (const [index, name] of [...model.outputs.keys()].entries()) {
      jet.set(derivativeOf(outputVariable(name), k), values[index]);
    }
    derivatives = differentiate(derivatives, rates);
  }
  return jet;
}

test.each([
  ["x1' = -a*x1; x2' = -b*x2; y = x1 + x2", ["y'' + (a + b)*y' + a*b*y"]],
  ["inputs: u; known: V; x' = -k*x + u; y = x/V", ["V*y' + V*k*y - u"]],
  ["x' = -a*x; y = x^2", ["y' + 2*a*y"]],
  ["x1' = -a*x1; x2' = -a*x2; hidden' = x1; y = x1 + x2", ["y' + a*y"]],
  ["x' = a*x; y1 = x; y2 = b*x^2", ["y1' - a*y1", "y2 - b*y1^2"]],
  ["x' = x; y = constructor", ["y - constructor"]],
])("the equations of %s", async (text, expected) => {
  const { equations, joint } = await answerFor(text);
  expect(equations.map(({ equation }) => equation)).toEqual(expected);
  expect(joint).toEqual([]);
});

test("the equations of random models are irreducible, free of states, and vanish on the solutions", async () => {
  const random = new Random(1);
  for (let round = 0; round < 25; round++) {
    const text = randomModelText(random);
    const model = await modelOf(text);
    const { projections, joint } = ioEquations(model, random);
    const jet = exactJet(model, Math.max(...[...projections.keys()].map(orderOf)), random);
    expect(projections.size, text).toBe(model.outputs.size);
    for (const equation of [...projections.values(), ...joint]) {
      expect(equation.evaluate(jet), text).toEqual(QQ.zero);
      expect(equation.variables.filter((name) => model.states.has(name))).toEqual([]);
    }
    for (const equation of [...projections.values()].filter(({ termCount }) => termCount < 300)) {
      expect(
        factor(equation).factors.map(({ multiplicity }) => multiplicity),
        text,
      ).toEqual([1]);
    }
  }
});

describe("several outputs", () => {
  const SAME_ROOT = "x' = a; y1 = x^2; y2 = b*x^3";

  test("equations that forget that their roots belong together get a joint one", async () => {
    const { equations, joint } = await answerFor(SAME_ROOT);
    expect(equations.map(({ equation }) => equation)).toEqual(["y1'^2 - 4*a^2*y1", "y2^2 - b^2*y1^3"]);
    expect(joint).toEqual(["b*y1'*y1 - 2*a*y2"]);
  });

  test("independent roots need none", async () => {
    const { equations, joint } = await answerFor("x1' = a; x2' = b; y1 = x1^2; y2 = x2^2");
    expect(equations.map(({ equation }) => equation)).toEqual(["y1'^2 - 4*a^2*y1", "y2'^2 - 4*b^2*y2"]);
    expect(joint).toEqual([]);
  });

  test
    .skipIf(!hasSingular)
    .each([
      SAME_ROOT,
      "x1' = a; x2' = b; y1 = x1^2; y2 = x2^2; y3 = x1*x2 + c*x1^2",
      "x1' = 1; x2' = 2; y1 = x1^2; y2 = (x1 + x2)^2; y3 = x2^2",
    ])("the equations of %s generate a prime ideal, by Singular", async (text) => {
    const model = await modelOf(text);
    const { projections, joint } = ioEquations(model, new Random(2));
    const equations = [...projections.values(), ...joint];
    const plain = (name: unknown) => `${name}`.replaceAll("#", "").replaceAll("'", "p");
    const free = new Set([...equations.flatMap(({ variables }) => variables), ...symbolsOf(model.outputs.values())]);
    const ring = `ring r = (0, ${plain([...free].filter((name) => !projections.has(name)))}), (${plain([...projections.keys()])}), dp;`;
    const count = (list: unknown[]) => `size(minAssGTZ(ideal(${plain(list)})));`;
    const script = `LIB "primdec.lib"; ${ring} ${count([...projections.values()])} ${count(equations)}`;
    const [without, withJoint] = runSingular(script).map(Number);
    expect(without).toBeGreaterThan(1);
    expect(withJoint).toBe(1);
    const jet = exactJet(model, 2, new Random(3));
    for (const equation of joint) expect(equation.evaluate(jet)).toEqual(QQ.zero);
  });
});

describe("terms that are not rational", () => {
  test("are lifted, and the names that remain are explained", async () => {
    const { equations, lifted } = await answerFor("x' = exp(a)*x; y = x");
    const [[name, term]] = Object.entries(lifted ?? {});
    expect([equations[0].equation, term]).toEqual([`y' - ${name}*y`, "exp(a)"]);
  });

  test("are refused around an input", async () => {
    await expect(answerFor("inputs: u; x' = exp(u) - x; y = x")).rejects.toThrow(/the input u/);
  });
});

test("the io command prints the equations, as text or as one JSON document", () => {
  const run = (...words: string[]) =>
    spawnSync(process.execPath, ["bin/hypercircle.js", "io", ...words], { encoding: "utf8" });
  expect(run("datasets/pitfalls/two-decays.ode").stdout).toContain("y'' + (a + b)*y' + a*b*y = 0");
  expect(JSON.parse(run("datasets/pitfalls/two-decays.ode", "--json").stdout)).toMatchObject({
    status: "done",
    equations: [{ output: "y", order: 2 }],
  });
  const missing = run("no-such-model.ode", "--json");
  expect([missing.status, JSON.parse(missing.stdout).status]).toEqual([2, "invalid"]);
});
