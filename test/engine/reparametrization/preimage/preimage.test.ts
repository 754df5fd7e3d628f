import { describe, expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { runInline } from "../../../../engine/pipeline/inline-executor.ts";
import { preimageJob } from "../../../../engine/reparametrization/preimage/job.ts";
import { emptyResult } from "../../../../engine/result.ts";
import { hasSingular, runSingular } from "../../../support/singular.ts";

/** The way back through the map h1 = formulas[0], h2 = formulas[1], ... */
async function wayBack(formulas, values, rate = formulas.map((formula, k) => `(${formula})*x^${k}`).join(" + ")) {
  const model = modelToJson((await readModel(`x' = ${rate}\ny = x`)).model);
  const parameters = Object.fromEntries(formulas.map((formula, k) => [`h${k + 1}`, formula]));
  const result = {
    ...emptyResult("global", null),
    model,
    reparametrization: { model, parameters, states: { z: "x*a" } },
  };
  return runInline(preimageJob, { result, values: values.split(","), seed: 1 });
}
const rows = ({ solutions }) => solutions.map(({ values }) => Object.values(values));

describe("a finite fibre", () => {
  test("SEIR's two rates can be exchanged", async () => {
    const preimage = await wayBack(["a + nu", "a*nu", "b"], "h1=0.7, nu*a = 0.1");
    expect(preimage).toEqual({
      solutions: [
        { values: { a: 0.2, nu: 0.5 }, positive: true, directions: {} },
        { values: { a: 0.5, nu: 0.2 }, positive: true, directions: {} },
      ],
      nonReal: 0,
      free: [],
      arbitrary: [],
      missing: ["h3"],
    });
  });

  test("a double root is one solution, and 1e-40 to either side there are two or none", async () => {
    const near = (sign) => wayBack(["a + b", "a*b"], `h1=2,h2=1${sign}`);
    expect(rows(await near(""))).toEqual([[1, 1]]);
    expect(await near("-1e-40")).toMatchObject({ solutions: { length: 2 }, nonReal: 0 });
    expect(await near("+1e-40")).toMatchObject({ solutions: [], nonReal: 2 });
  });

  test("an irrational point of high multiplicity is found once", async () => {
    const found = await wayBack(["(a^2 - 2)^2", "(b - a)^2"], "h1=0,h2=0");
    expect(rows(found)).toEqual([Math.SQRT2, -Math.SQRT2].map((root) => [root, root]));
    expect(found.solutions.map(({ positive }) => positive)).toEqual([true, false]);
  });

  test("zero is told from tiny", async () => {
    expect(rows(await wayBack(["a + b", "a*b"], "h1=1e9,h2=1e-30"))).toEqual([
      [1e-39, 1e9],
      [1e9, 1e-39],
    ]);
    const { solutions } = await wayBack(["a + b", "a*b"], "h1=1,h2=0");
    expect(solutions).toMatchObject([
      { values: { a: 0, b: 1 }, positive: false },
      { values: { a: 1, b: 0 }, positive: false },
    ]);
  });

  test("a point where the map or the old model is undefined is no solution", async () => {
    expect(rows(await wayBack(["a/b", "a + b^2"], "h1=2,h2=0"))).toEqual([[-4, -2]]);
    expect(rows(await wayBack(["a^2"], "h1=1", "x/(a + 1)"))).toEqual([[1]]);
    expect(await wayBack(["1/a"], "h1=0")).toMatchObject({ solutions: [], nonReal: 0, free: [] });
  });

  test("four rates come back in all 24 orders", async () => {
    const symmetric = ["a+b+c+d", "a*b+a*c+a*d+b*c+b*d+c*d", "a*b*c+a*b*d+a*c*d+b*c*d", "a*b*c*d"];
    const found = rows(await wayBack(symmetric, "h1=1,h2=0.35,h3=0.05,h4=0.0024"));
    expect(new Set(found.map(String)).size).toBe(24);
    expect(new Set(found.map((row) => String(row.toSorted())))).toEqual(new Set(["0.1,0.2,0.3,0.4"]));
  });

  test("initial values come back too", async () => {
    const { solutions } = await wayBack(["a^2"], "h1=4,z(0)=6");
    expect(solutions.map(({ values }) => values)).toEqual([
      { a: 2, x: 3 },
      { a: -2, x: -3 },
    ]);
  });

  test.skipIf(!hasSingular)("random systems have as many real solutions as Singular counts", async () => {
    const random = new Random(5);
    const terms = ["a", "b", "c", "a*b", "b*c", "a*c"];
    const systems = Array.from({ length: 20 }, () =>
      ["a^2", "b^3", "c^2"].map(
        (lead) =>
          `${lead} + 5*${lead.replace(/\^./, "")}` +
          terms
            .slice(0, lead === "b^3" ? 6 : 3)
            .map((term) => `+(${random.below(9) - 4})*${term}`)
            .join(""),
      ),
    );
    const script = systems.map((system) => `nrRootsDeterm(std(ideal(${system.map((f, k) => `${f}-${k + 1}`)})));`);
    const counts = runSingular(`LIB "rootsmr.lib"; ring r = 0, (a, b, c), dp; ${script.join("\n")}`).map(Number);
    const found = [];
    for (const system of systems) found.push((await wayBack(system, "h1=1,h2=2,h3=3")).solutions.length);
    expect(found).toEqual(counts);
    expect(new Set(counts).size).toBeGreaterThan(2);
  });
});

describe("a family", () => {
  test("has free names, a sample and its directions", async () => {
    expect(await wayBack(["a*b"], "h1=6", "a*b + c*x")).toMatchObject({
      free: ["a"],
      arbitrary: ["c"],
      solutions: [{ values: { a: 1, b: 6 }, directions: { a: { b: -6 } } }],
    });
    expect(await wayBack(["a*b"], "h1=6,a=2")).toMatchObject({ free: [], solutions: [{ values: { a: 2, b: 3 } }] });
  });

  test("is sampled where it is real and positive", async () => {
    expect((await wayBack(["a^2 + b^2"], "h1=0.5")).solutions[0].positive).toBe(true);
  });

  test("is noticed where only special values make one", async () => {
    expect((await wayBack(["a", "a*b"], "h1=0,h2=0")).free).toEqual(["b"]);
  });
});

describe("at special values", () => {
  test.each([
    [["a*b", "a*c"], "h1=0,h2=0", ["b,c", "a"]],
    [["a*b"], "h1=0", ["a", "b"]],
  ])("every family of %j with %s is listed", async (formulas, values, free) => {
    const { solutions } = await wayBack(formulas, values);
    expect(solutions.map((solution) => solution.free.join())).toEqual(free);
    for (const { values: found } of solutions) expect(found.a * found.b).toBe(0);
  });

  test("a sum of squares is never negative, and zero only once", async () => {
    expect(await wayBack(["a^2 + b^2"], "h1=-1")).toMatchObject({ solutions: [], free: [] });
    expect(await wayBack(["a^2 + b^2"], "h1=0")).toMatchObject({ solutions: [{ values: { a: 0, b: 0 } }], free: [] });
    expect(rows(await wayBack(["(a - 1)^2 + (b - 1)^2"], "h1=0"))).toEqual([[1, 1]]);
  });

  test("the real points of a complex surface can be a curve", async () => {
    const { free, solutions } = await wayBack(["(a - b)^2 + c^2"], "h1=0");
    expect([free.length, solutions.map(({ values }) => [values.a - values.b, values.c])]).toEqual([1, [[0, 0]]]);
  });

  test("a family that no round value meets is found", async () => {
    const { free, solutions } = await wayBack(["(a - 77)^2 + (b - 55)^2"], "h1=0.01");
    expect([free, solutions.length]).toEqual([["a"], 2]);
    for (const { values } of solutions) expect((values.a - 77) ** 2 + (values.b - 55) ** 2).toBeCloseTo(0.01, 9);
  });
});

describe("a fit that no old values map to", () => {
  async function isDenied(old, fresh, parameters, values, field = "reparametrization") {
    const [model, json] = await Promise.all(
      [old, fresh].map(async (rate) => modelToJson((await readModel(`x' = ${rate}\ny = x`)).model)),
    );
    const result = { ...emptyResult("global", null), model, [field]: { model: json, parameters, states: { x: "x" } } };
    const { solutions, conclusive } = await runInline(preimageJob, { result, values: values.split(","), seed: 1 });
    expect(solutions).toEqual([]);
    return conclusive;
  }

  test("is denied where the new model is identifiable and the map regular", async () => {
    expect(await isDenied("(a^2 + b^2)*x", "h*x", { h: "a^2 + b^2" }, "h=-1")).toBe(true);
    expect(await isDenied("x/a", "h*x", { h: "1/a" }, "h=0")).toBe(true);
  });

  test("is not denied at a pole of the map", async () => {
    const parameters = { h1: "a + b - 1", h2: "a*b*c/(a + b - 1)" };
    expect(await isDenied("-(a + b)*x + a*b*c*u(t)", "-(h1 + 1)*x + h1*h2*u(t)", parameters, "h1=0,h2=5")).toBe(false);
  });

  test("is not denied where other new values give the same outputs", async () => {
    expect(await isDenied("b*x + a^2*b", "b*x + h*b", { b: "b", h: "a^2" }, "b=0,h=-1")).toBe(false);
    expect(await isDenied("a^4*x", "h^2*x", { h: "a^2" }, "h=-1", "localReparametrization")).toBe(false);
  });
});

test.each([
  ["h1=0,7", /in "7".*decimal point/],
  ["h9=1", /not one of the new parameters \(h1\)/],
  ["h1=x", /not a number/],
  ["h1=1/0", /zero/],
  ["h1=1,h1=2", /second value/],
])("the values %s are refused", async (values, message) => {
  await expect(wayBack(["a^2"], values)).rejects.toThrow(message);
});
