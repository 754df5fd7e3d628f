import { describe, expect, it } from "vitest";
import { PrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { flatten, unflatten } from "../../../../engine/algebra/groebner/flatten.ts";
import { modularBasis } from "../../../../engine/algebra/groebner/modular.ts";
import { leadingMonomial } from "../../../../engine/algebra/groebner/order.ts";
import { normalForms, QuotientShape } from "../../../../engine/algebra/groebner/quotient.ts";
import { dimension, standardMonomials } from "../../../../engine/algebra/groebner/staircase.ts";
import { learnBasis } from "../../../../engine/algebra/groebner/trace.ts";
import { Polynomial } from "../../../../engine/algebra/polynomial/polynomial.ts";
import { WorkLimitExceeded } from "../../../../engine/errors.ts";
import { hasSingular } from "../../../support/singular.ts";
import { askSingular, katsura, names, randomOrder, randomPolynomial, randomSystem, singularIdeal } from "./systems.ts";

const field = new PrimeField(2147483647);

describe.skipIf(!hasSingular)("against Singular", () => {
  const random = new Random(1);
  const cases = Array.from({ length: 120 }, () => {
    const variables = names(2 + random.below(3));
    const order = randomOrder(random, variables);
    const basis = modularBasis(randomSystem(random, field, variables, 1 + random.below(4)), field, order);
    const leads = basis.map((element) => leadingMonomial(element, order));
    return {
      field,
      order,
      basis,
      leads,
      count: variables.length,
      dividend: randomPolynomial(random, field, variables, { degree: 5 }),
    };
  });

  it("agrees on normal forms", () => {
    const answers = askSingular(cases, ({ basis, dividend, order }) => {
      const [remainder] = normalForms([dividend], basis, field, order);
      return `reduce(poly(${dividend}), std(${singularIdeal(basis)})) == ${remainder}`;
    });
    expect(answers).toEqual(cases.map(() => "1"));
  });

  it("agrees on degrees", () => {
    const finite = cases.filter(({ leads, count }) => dimension(leads, count) <= 0);
    expect(finite.length).toBeGreaterThan(20);
    expect(finite.map(({ leads, count }) => `${standardMonomials(leads, count).length}`)).toEqual(
      askSingular(finite, ({ basis }) => `vdim(std(${singularIdeal(basis)}))`),
    );
  });

  it("agrees on the dimension of monomial ideals", () => {
    const variables = names(14);
    const ideals = Array.from({ length: 60 }, () => {
      const leads = Array.from({ length: random.below(30) }, () => variables.map(() => Number(random.below(4) === 0)));
      const basis = leads.map((exponents) => Polynomial.fromTerms(field, variables, [{ exponents, coefficient: 1 }]));
      return { field, order: { variables }, leads, basis };
    });
    expect(ideals.map(({ leads }) => `${dimension(leads, variables.length)}`)).toEqual(
      askSingular(ideals, ({ basis }) => `dim(std(${singularIdeal(basis)}))`),
    );
  });
});

describe("the quotient by a replayed basis", () => {
  const random = new Random(2);
  const variables = names(5);
  const support = flatten(katsura(field, 5), variables);
  const point = () => support.coefficients.map(() => field.random(random));
  const trace = learnBasis({ ...support, coefficients: point() }, field.prime);
  const shape = new QuotientShape(trace.result);
  const [coefficients] = trace.replay(field.prime, [point()]);
  const monomials = Array.from({ length: 12 }, () => variables.map(() => random.below(3)));
  const expected = normalForms(
    monomials.map((exponents) => Polynomial.fromTerms(field, variables, [{ exponents, coefficient: 1 }])),
    unflatten(trace.result, coefficients, field, variables),
    field,
    { variables },
  );
  const toPolynomial = (vector) =>
    Polynomial.fromTerms(
      field,
      variables,
      shape.standardMonomials.map((exponents, index) => ({ exponents, coefficient: vector[index] })),
    );

  it("has the degree of the system, within the caller's limit", () => {
    expect(shape.degree).toBe(16);
    expect(() => new QuotientShape(trace.result, { maxDegree: 15 })).toThrow(WorkLimitExceeded);
  });

  it("multiplies by variables", () => {
    const algebra = shape.algebra(field, coefficients);
    const vectors = monomials.map((exponents) =>
      exponents
        .flatMap((exponent, variable) => Array(exponent).fill(variable))
        .reduce(algebra.multiplyByVariable, algebra.one),
    );
    expect(vectors.map(toPolynomial)).toEqual(expected);
  });
});
