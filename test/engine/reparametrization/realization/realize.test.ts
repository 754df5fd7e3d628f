import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { factor } from "../../../../engine/algebra/polynomial/factor/factor.ts";
import { resultant } from "../../../../engine/algebra/polynomial/resultant.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { isPolynomialModel, lieDerivative, variable } from "../../../../engine/model/rational-model.ts";
import { A, B } from "../../../../engine/reparametrization/realization/curve/germ.ts";
import { Resolution } from "../../../../engine/reparametrization/realization/curve/resolution.ts";
import { realize } from "../../../../engine/reparametrization/realization/realize.ts";
import { hasSingular, runSingular } from "../../../support/singular.ts";
import { expand, modelJson } from "../first-order/support.ts";

function jetsOf(json) {
  const { states, outputs } = expand(json);
  const y = outputs.get("y");
  return new Map([
    ["y", y],
    ["y'", lieDerivative(y, new Map([...states, ["u", variable("u'")]]))],
  ]);
}

function equationOf(text) {
  const [first, second] = [...jetsOf(modelJson(text))].map(([name, f]) => variable(name).sub(f).numerator);
  const { factors } = factor(resultant(first, second, "x"));
  return `${factors.find((found) => found.factor.variables.includes("y'")).factor}`;
}

/** Realizes, and checks that a model satisfies the equation and is observable. */
function run(equation, polynomial = false) {
  const result = realize({ equation, polynomial });
  if (result.model) {
    const [f, jets] = [parseRationalFunction(equation), jetsOf(result.model)];
    const modulus = parseRationalFunction(result.constant?.polynomial ?? "unused").numerator;
    const { numerator } = f.substitute(jets);
    expect(result.constant ? numerator.divideExactly(modulus) !== null : numerator.isZero()).toBe(true);
    const y = jets.get("y");
    expect(Math.max(y.numerator.degreeIn("x"), y.denominator.degreeIn("x"))).toBe(f.numerator.degreeIn("y'"));
    if (polynomial) expect(isPolynomialModel(expand(result.model))).toBe(true);
  }
  return result;
}

describe("realization", () => {
  it.each([
    ["2*y'^3 - (y + 3)^4", "realized", "realized"],
    ["(y' - 1)^3 + y^2", "realized", "none"],
    ["u*y^4 + u^3*y' - u^2*u'*y - y^4", "realized", "realized"],
    ["y'^2 - 4*y", "realized", "realized"],
    ["y' - u' - (y - u)^2", "realized", "realized"],
    ["y'^2 + y^2 - 1", "realized", "none"],
    ["y*y' - 1", "realized", "none"],
    ["y'^2 - y^3 + y", "none", "none"],
    ["y' - u'*y", "none", "none"],
    ["y'", "realized", "realized"],
    ["(1 + u)*y' - y", "realized", "none"],
    ["u*y' - 30*y*u'", "realized", "realized"],
    ["2*u*y' - y*u'", "none", "none"],
    ["u*y' - a*y*u'", "none", "none"],
    ["y' - u'*(y^2 + u)", "none", "none"],
    ["(u^2 + 1)*y' - 2*u'*(y^2 + 1)", "realized", "none"],
    ["2*y*y' - u'", "none", "none"],
    ["y' - u'*y^3", "none", "none"],
    ["y'^2 - u'^2*y - 1", "none", "none"],
    ["y' - u'^2", "none", "none"],
    ["y' - u''", "none", "none"],
    ["y'^2 - u", "none", "none"],
    ["y'^2 - u*y", "none", "none"],
    ["(y' - u')^2 + u*(y - u)^2 + 1", "none", "none"],
  ])("%s: rational %s, polynomial %s", (equation, rational, polynomial) => {
    expect([run(equation).status, run(equation, true).status]).toEqual([rational, polynomial]);
  });

  it.each([
    ["a lemniscate, with conjugate nodes at infinity", "(y^2 + y'^2)^2 - y^2 + y'^2"],
    ["a rose, with tacnodes through one point", "(y^2 + y'^2)^3 - 4*y^2*y'^2"],
    ["conjugate nodes", "y'^2 - (y^2 - 2)^2*(y^2 + 1)"],
    ["conjugate tacnodes", "y'^2 - (y^2 - a)^4*(y^2 + y + 1)"],
    ["a cusp with two characteristic exponents", "(y'^2 - y^3)^2 - 4*y^5*y' - y^7"],
    ["a limaçon with parameters", "(y^2 + y'^2 - a*y)^2 - b^2*(y^2 + y'^2)"],
    ["a conic in disguise, with no small point", "(y' + y^2)^2 + y^2 - 1000033"],
    ["a conic with no small point", "y'^2 + y^2 - 1000033"],
  ])("parametrizes %s", (_, equation) => {
    const { status, constant } = run(equation);
    expect([status, constant]).toEqual(["realized", undefined]);
  });

  it.each([
    ["y'^2 + y^2 + 1", "i^2 + 1"],
    ["y'^2 + (y^3 - 2)^2*(y^2 + 3)", "i^2 + 1"],
    ["(y'*u - y*u')^2 + u^2*y^2 + u^4", "i^2 + 1"],
    ["(u + a)^2*(u'*y^2 - y')^2 + y^2*(1 + u*y)^2 + y^4", "i^2 + 1"],
    ["y'^2 + u^2*(y^2 + 1)", "i^2 + 1"],
    ["a*y^2 + a*b*y'^2 - 1", "r^2 - a"],
  ])("names the constant that %s needs", (equation, polynomial) => {
    expect(run(equation).constant.polynomial).toBe(polynomial);
  });

  it.each([
    ["y'^2 - y^2", /reducible, with the factors/],
    ["(y' - y)^2", /reducible, with the factors .*\^2/],
    ["y'^2 + y^2", /splits into 2 factors/],
    ["y'^3 - a*(y + u')^3", /splits into 3 factors/],
    ["y'' + y", /order 2/],
    ["y - u", /order 0/],
    ["dy/dt = y +", /column 12/],
    ["u' - a", /y does not occur/],
    ["y' - v'", /column 6: v cannot vary/],
    ["y'(t) = k(t)*y(t)", /k cannot vary/],
    ["y' - t", /time/],
    ["y' - exp(y)", /rational/],
    ["y' = y +", /column 9/],
    ["y'/((y + 1)^2 - y^2 - 2*y - 1)", /denominator/],
  ])("refuses %s", (equation, message) => {
    expect(() => realize({ equation, polynomial: false })).toThrow(message);
  });

  it("realizes the equations of random models", () => {
    const random = new Random(11);
    const pick = (list) => list[random.below(list.length)];
    const polynomial = (degree, extras) =>
      `(${Array.from({ length: degree + 1 }, (_, k) => `${pick(["1", "2", "-1", "3", ...extras])}*x^${k}`).join(" + ")})`;
    for (let round = 0; round < 16; round++) {
      const isPolynomial = round % 2 === 0;
      const inOutput = [[], ["a"], ["u", "u^2"], ["u"]][(round >> 1) % 4];
      const output = isPolynomial
        ? polynomial(3, inOutput)
        : `${polynomial(2, inOutput)}/${polynomial(1 + (round % 3 ? 0 : 1), [])}`;
      const text = `x' = ${polynomial(1 + random.below(2), ["u", "a"])}; y = ${output}`;
      expect(run(equationOf(text), isPolynomial).status, text).toBe("realized");
    }
  });

  it("gives back a model whose curve has conjugate nodes and parameters", () => {
    const { model } = run(equationOf("x' = a*x^2 + b; y = (x^3 + c)/(x^2 + a)"));
    expect(expand(model)).toEqual(expand(modelJson("x' = a*x^2 + b; y = (x^3 + c)/(x^2 + a)")));
  });

  it.skipIf(!hasSingular)("finds the genus that Singular does", () => {
    const random = new Random(4);
    const curves = [];
    while (curves.length < 25) {
      const [x, y] = [random.below(2) ? "x" : "(x^2 - 2)", random.below(2) ? "y" : "(y - x^2)"];
      const terms = Array.from(
        { length: 3 },
        () => `${1 + random.below(3)}*${x}^${random.below(4)}*${y}^${random.below(4)}`,
      );
      const curve = parseRationalFunction(terms.join(" + ")).numerator;
      const { factors } = factor(curve);
      const isCurve = factors.length === 1 && factors[0].multiplicity === 1 && curve.variables.length === 2;
      if (isCurve && curve.totalDegree() > 2 && curve.totalDegree() < 9) curves.push(curve);
    }
    const expected = runSingular(
      `LIB "normal.lib"; ring r = 0, (x, y), dp; ${curves.map((c) => `genus(ideal(${c}));`).join("")}`,
    );
    const names = new Map([
      ["x", A],
      ["y", B],
    ]);
    expect(curves.map((curve) => `${new Resolution(curve.rename(names)).genus}`)).toEqual(
      expected.filter((line) => !line.startsWith("//")),
    );
  });
});

describe("hypercircle realize", () => {
  const command = (...words) =>
    spawnSync(process.execPath, ["bin/hypercircle.js", "realize", ...words], { encoding: "utf8" });

  it("prints a model that reads as a model file", () => {
    expect(command("-y' + u = a*y").stdout).toContain("inputs: u\n  x' = u - a*x\n  y = x");
  });

  it("ends with 0 for a proof that there is none, and with 2 for a reducible equation", () => {
    const [none, reducible] = [command("y*y' - 1", "--polynomial", "--json"), command("y*y'", "--json")];
    expect([none.status, JSON.parse(none.stdout).status]).toEqual([0, "none"]);
    expect([reducible.status, JSON.parse(reducible.stdout).status]).toEqual([2, "invalid"]);
  });
});
