import { describe, expect, test } from "vitest";
import { PrimeField, randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { Sensitivities } from "../../../../engine/identifiability/local/sensitivities.ts";
import { identifiableSpace, observedSpace } from "../../../../engine/identifiability/local/tangent.ts";
import { differentiate, evaluate } from "../../../../engine/model/expression.ts";
import { convolve } from "../../../../engine/model/series/convolution.ts";
import { compile } from "../../../../engine/model/series/program.ts";
import { SeriesSolution } from "../../../../engine/model/series/solution.ts";
import { noTerms } from "../../../../engine/model/series/start.ts";
import { modelOf } from "../../../support/analysis.ts";
import { analyse } from "./support.ts";

const field = new PrimeField(2 ** 31 - 1);
const pointOf = (values) => new Map(Object.entries(values));

/** The first Taylor coefficients of a model's one output. */
function taylorSeries(model, point, inputs, length) {
  const program = compile(model, [...model.outputs.values()]);
  const start = { value: (name) => point[name], input: (name, k) => inputs[name][k] ?? 0, term: noTerms };
  const trajectory = new SeriesSolution(program, field, start);
  trajectory.extendTo(length);
  const first = program.watched[0] * trajectory.capacity;
  return [...trajectory.coefficients.subarray(first, first + length)];
}

describe("series", () => {
  test("long convolutions of the largest residues are exact", () => {
    const random = new Random(1);
    const a = Int32Array.from({ length: 3000 }, () => field.prime - 1 - random.below(1000));
    const exact = a.reduce((total, value, i) => total + BigInt(value) * BigInt(a[2999 - i]), 0n);
    expect(convolve(a, 0, a, 2999, 3000, field.prime)).toBe(field.fromInteger(exact));
  });

  test("x' = 1 + x^2 from 0 gives the tangent", async () => {
    const series = taylorSeries(await modelOf("x' = 1 + x^2; y = x"), { x: 0 }, {}, 8);
    const expected = [[0], [1], [0], [1, 3], [0], [2, 15], [0], [17, 315]];
    expect(series).toEqual(expected.map((parts) => field.fromRational(rational(...parts))));
  });

  test("inputs are polynomials with the given coefficients", async () => {
    const model = await modelOf("inputs: u; x' = u; y = 1/(1 - x)");
    expect(taylorSeries(model, { x: 0 }, { u: [2] }, 4)).toEqual([1, 2, 4, 8]);
  });

  test("gradients are those of the symbolic Lie derivatives", async () => {
    const model = await modelOf("x' = a*x*z/(b + x) - z^3; z' = a*b*x - 2*z; y = x/(z + b)");
    const point = pointOf({ x: 3, z: 5, a: 7, b: 11 });
    const names = [...point.keys()];
    let [lie] = model.outputs.values();
    const program = compile(model, [lie]);
    const trajectory = new SeriesSolution(program, field, { value: (name) => point.get(name), term: noTerms });
    const gradients = new Sensitivities(program, new Map(names.map((name, i) => [name, i])), names.length);
    for (let order = 0, factorial = 1; order < 5; factorial *= ++order) {
      const partials = names.flatMap((name) => differentiate([lie], name));
      const expected = evaluate(partials, field, point).map((value) => field.div(value, factorial));
      expect([...gradients.rows(trajectory, program.watched, order)[0]]).toEqual(expected);
      [lie] = differentiate([lie], model.states);
    }
  });
});

test("gradients of high order are exact", async () => {
  // x' = a*x^2 has the coefficients a^k * x^(k+1).
  const model = await modelOf("x' = a*x^2; y = x");
  const [x, a, k] = [field.prime - 5, 1234567891, 301];
  const program = compile(model, [...model.outputs.values()]);
  const trajectory = new SeriesSolution(program, field, { value: (name) => ({ x, a })[name], term: noTerms });
  const [row] = new Sensitivities(program, pointOf({ x: 0, a: 1 }), 2).rows(trajectory, program.watched, k);
  const coefficient = field.mul(field.pow(a, k), field.pow(x, k + 1));
  expect([...row]).toEqual([field.mul(coefficient, field.div(k + 1, x)), field.mul(coefficient, field.div(k, a))]);
});

describe("the local analysis", () => {
  test("finds the scaling of an unobserved state", async () => {
    expect(await analyse("x' = a*x - b*x*z; z' = -c*z + d*x*z; y = x")).toMatchObject({
      hidden: "b",
      unobservable: "z",
      transcendenceDegree: 3,
      observableDimension: 2,
      experiments: 1,
    });
  });

  test("counts known parameters in the transcendence degree", async () => {
    expect(await analyse("inputs: u; x' = F*u - k*x; y = x/V")).toMatchObject({
      hidden: "F V",
      transcendenceDegree: 2,
    });
    expect(await analyse("inputs: u; known: V; x' = F*u - k*x; y = x/V")).toMatchObject({
      hidden: "",
      transcendenceDegree: 3,
    });
  });

  test("repeats experiments until nothing more is learned", async () => {
    expect(await analyse("z' = 0; y = a*z^2 + b*z + c; w = z")).toMatchObject({ hidden: "", experiments: 3 });
  });

  test("an input's derivatives do the work of more experiments", async () => {
    expect(await analyse("inputs: u; x' = a*u^2 + b*u + c; y = x")).toMatchObject({ hidden: "", experiments: 1 });
  });

  test("what reaches no output is not identifiable", async () => {
    expect(await analyse("x' = -a*x; z' = b*x; y = x")).toMatchObject({ hidden: "b", unobservable: "z" });
  });

  test("refuses a denominator that is zero in disguise", async () => {
    await expect(analyse("x' = a/((x + 1)^2 - x^2 - 2*x - 1); y = x")).rejects.toThrow(/denominator/);
  });
});

describe("tangent spaces at a given point", () => {
  const text = "x' = a*z/(1 - c) - x; z' = -b*z; y = x";

  test("lose rank at special values", async () => {
    const model = await modelOf(text);
    expect(observedSpace(model, field, pointOf({ a: 1 }), new Random(1)).orders).toEqual([3]);
    expect(identifiableSpace(model, field, pointOf({ a: 1 }), new Random(1)).rank).toBe(1);
    expect(observedSpace(model, field, pointOf({ a: 0 }), new Random(1)).orders).toEqual([2]);
  });

  test("are null at a pole", async () => {
    const model = await modelOf(text);
    expect(observedSpace(model, field, pointOf({ c: 1 }), new Random(1))).toBeNull();
    expect(identifiableSpace(model, field, pointOf({ c: 1 }), new Random(1))).toBeNull();
  });
});

test("a prime that divides a coefficient does not decide", async () => {
  const { prime } = randomPrimeField(new Random(1));
  expect((await analyse(`x' = -a*x + ${prime}*b; y = x`)).hidden).toBe("");
  expect((await analyse(`x' = a + ${prime}*b; y = x`)).hidden).toBe("a b");
  expect((await analyse(`x' = -x + ${prime}*z; z' = -z; y = x`)).unobservable).toBe("");
});

describe("unknown inputs", () => {
  test("one that can make up for a rate hides it, and the state that it drives", async () => {
    const found = await analyse("unknown inputs: b; S' = -b*S*I; I' = b*S*I - g*I; y = I");
    expect(found).toMatchObject({ hidden: "g", unobservable: "S" });
  });

  test("a relation between two outputs is free of it", async () => {
    const found = await analyse(
      "unknown inputs: w; T' = src - dT*T - w*T*V; J' = w*T*V - dJ*J; V' = burst*dJ*J - c*V; y1 = V; y2 = T + J",
    );
    expect(found).toMatchObject({ hidden: "burst dJ", transcendenceDegree: 4 });
  });

  test("an output that gives the input does not end the search", async () => {
    const found = await analyse("unknown inputs: w; x' = z; z' = k*w; y1 = w + a; y2 = x");
    expect(found).toMatchObject({ hidden: "", unobservable: "" });
  });
});
