import { expect, test } from "vitest";
import { randomPrimeField } from "../../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../../engine/algebra/arithmetic/random.ts";
import { RationalFunction } from "../../../../../engine/algebra/polynomial/rational-function.ts";
import { ioEquations } from "../../../../../engine/identifiability/routes/equations/equations.ts";
import { fieldByEquations } from "../../../../../engine/identifiability/routes/equations/field.ts";
import { LaurentRing } from "../../../../../engine/identifiability/routes/equations/laurent.ts";
import { sameField } from "../../../../../engine/identifiability/subfield/subfield.ts";
import { parametersOf } from "../../../../../engine/model/model.ts";
import { parseRationalFunction } from "../../../../../engine/model/rational.ts";
import { modelOf } from "../../../../support/analysis.ts";
import { generatorsBy } from "../../../../support/routes.ts";
import { randomModelText } from "./random-model.ts";

test.each([
  ["a symmetry", "x1' = -a*x1; x2' = -b*x2; y = x1 + x2", ["a + b", "a*b"]],
  ["a known parameter", "inputs: u; known: V; x' = -k*x + F*u; y = x/V", ["V", "k", "F"]],
  ["two experiments", "x1' = 0; x2' = x1*x2 + a*x1 + b; y = x2", ["a", "b"]],
  ["nothing to identify", "x' = a*x^2; y = 1/(a*x)", []],
  ["a sign that only the joint equation shows", "x' = a; y1 = x^2; y2 = b*x^3", ["a^2", "a*b"]],
  ["a last resultant left open", "x1' = -a*x1 + x2^3; x2' = -b*x2 + c*x1*x2^2 + d; y = x1", ["a", "b", "c*d", "d^3"]],
])("the field of a model with %s", async (_, text, expected) => {
  const random = new Random(1);
  const generators = generatorsBy(fieldByEquations, await modelOf(text), random);
  expect(generators && sameField(generators, expected.map(parseRationalFunction), random), `${generators}`).toBe(true);
});

test("on random models the route finds the field of all the exact equations' coefficients", async () => {
  // The models have a source of their own, so that they do not change with the numbers that the route draws.
  const [models, random] = [new Random(2), new Random(3)];
  for (let round = 0; round < 10; round++) {
    const text = randomModelText(models);
    const model = await modelOf(text);
    const parameters = parametersOf(model);
    const { projections, joint } = ioEquations(model, random);
    const ratios = [...projections.values(), ...joint].flatMap((equation) => {
      const terms = equation.collect(equation.variables.filter((name) => !parameters.includes(name)));
      const [pivot] = terms.toSorted((a, b) => a.coefficient.termCount - b.coefficient.termCount);
      return terms.map(({ coefficient }) => RationalFunction.of(coefficient, pivot.coefficient));
    });
    const generators = generatorsBy(fieldByEquations, model, random);
    const varying = ratios.filter((ratio) => !ratio.isConstant());
    expect(generators && sameField(generators, varying, random), text).toBe(true);
  }
});

test("a norm of series reports only the digits that cancellation has left", () => {
  const field = randomPrimeField(new Random(3));
  const ring = new LaurentRing(field, 6);
  const series = (...digits) => ({
    valuation: 0,
    digits: Array.from({ length: 6 }, (_, k) => field.fromInteger(digits[k] ?? 0)),
  });
  // The product of 1 + t^2 + x over the roots of x^2 - 1 is 2*t^2 + t^4.
  const norm = ring.norm([series(1, 0, 1), series(1)], [series(-1), ring.zero, series(1)]);
  expect(norm).toEqual({ valuation: 2, digits: [2, 0, 1, 0] });
});
