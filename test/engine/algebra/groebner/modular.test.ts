import { runInNewContext } from "node:vm";
import { afterEach, describe, expect, it } from "vitest";
import { PrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { flatten, unflatten } from "../../../../engine/algebra/groebner/flatten.ts";
import { modularBasis } from "../../../../engine/algebra/groebner/modular.ts";
import { leadingTerm, orderedTerms } from "../../../../engine/algebra/groebner/order.ts";
import { learnBasis } from "../../../../engine/algebra/groebner/trace.ts";
import { flatBasis } from "../../../../engine/algebra/kernel/compute.ts";
import { ExponentOverflow } from "../../../../engine/algebra/kernel/instance.ts";
import { KernelOutOfMemory, setKernelMemoryLimit } from "../../../../engine/algebra/kernel/memory.ts";
import { Polynomial } from "../../../../engine/algebra/polynomial/polynomial.ts";
import { WorkLimitExceeded } from "../../../../engine/errors.ts";
import { hasSingular } from "../../../support/singular.ts";
import { agreesWithSingular, katsura, names, randomOrder, randomSystem } from "./systems.ts";

const field = new PrimeField(2147483647);
const one = Polynomial.one(field);
const power = (name, exponent = 1) => Polynomial.variable(field, name, exponent);
const solve = (field, order, system) => ({ field, order, system, basis: modularBasis(system, field, order) });

describe.skipIf(!hasSingular)("against Singular", () => {
  it.each([2, 3, 7, 32003, 2147483647])("agrees on random systems and orders modulo %i", (prime) => {
    const random = new Random(prime);
    const field = new PrimeField(prime);
    const cases = Array.from({ length: 100 }, () => {
      const variables = names(2 + random.below(3));
      const system = randomSystem(random, field, variables, 1 + random.below(variables.length));
      return solve(field, randomOrder(random, variables), system);
    });
    expect(agreesWithSingular(cases)).toEqual(cases.map(() => true));
    for (const { basis, order } of cases) {
      for (const element of basis) expect(leadingTerm(element, order).coefficient).toBe(1);
    }
  });

  it.each([2, 5, 2147483647])("agrees where rows are combined at random, modulo %i", (prime) => {
    const field = new PrimeField(prime);
    const dense = randomSystem(new Random(1), field, names(7), 7, { terms: 150, degree: 2 });
    const cases = [katsura(field, 7), dense].map((system) => solve(field, { variables: names(7) }, system));
    expect(agreesWithSingular(cases)).toEqual([true, true]);
  });

  it.each([251, 257, 2147483647])(
    "agrees where a trace is learned, which screens rows unless the prime is below 256: %i",
    (prime) => {
      const field = new PrimeField(prime);
      const [system, order] = [katsura(field, 8), { variables: names(8) }];
      const { result } = learnBasis(flatten(system, order.variables), prime);
      const basis = unflatten(result, result.coefficients, field, order.variables);
      expect(agreesWithSingular([{ field, order, system, basis }])).toEqual([true]);
    },
  );

  it.each([3, 2147483647])("agrees where degrees fall among many pairs, modulo %i", (prime) => {
    const random = new Random(prime);
    const field = new PrimeField(prime);
    const variables = names(7);
    const cases = Array.from({ length: 3 }, () => {
      const solution = new Map(variables.map((name) => [name, field.random(random)]));
      const system = randomSystem(random, field, variables, 8, { terms: 14, degree: 2 }).map((polynomial) =>
        polynomial.add(randomSystem(random, field, variables, 1, { degree: 3 })[0]),
      );
      const solvable = system.map((f) => f.sub(Polynomial.constant(field, f.evaluate(solution))));
      return solve(field, { variables }, solvable);
    });
    expect(agreesWithSingular(cases)).toEqual(cases.map(() => true));
  });

  it.each([true, false])("agrees on block orders when homogenize is %s", (homogenize) => {
    const random = new Random(4);
    const order = { variables: names(4), blocks: [2, 2], homogenize };
    const cases = Array.from({ length: 40 }, () =>
      solve(field, order, randomSystem(random, field, names(4), 2 + random.below(3), { degree: 2 })),
    );
    expect(agreesWithSingular(cases)).toEqual(cases.map(() => true));
  });

  it.each([17, 40, 70, 300])("agrees when the variables are spread among %i", (count) => {
    const random = new Random(count);
    const cases = Array.from({ length: 20 }, () => {
      const system = randomSystem(random, field, random.shuffle(names(count)).slice(0, 4), 3);
      return solve(field, randomOrder(random, names(count)), system);
    });
    expect(agreesWithSingular(cases)).toEqual(cases.map(() => true));
  });

  it("agrees when exponents outgrow one byte", () => {
    const random = new Random(3);
    const cases = Array.from({ length: 40 }, () => {
      const variables = names(10);
      const images = new Map(variables.map((name) => [name, power(name, 30 + random.below(30))]));
      const system = randomSystem(random, field, random.shuffle(variables).slice(0, 3), 3);
      const stretched = system.map((polynomial) => polynomial.substitute(images));
      return solve(field, randomOrder(random, variables), stretched);
    });
    expect(agreesWithSingular(cases)).toEqual(cases.map(() => true));
  });
});

it.each([
  [4, 40],
  [4, 400],
  [30, 8],
  [30, 90],
  [200, 4],
])("puts thousands of monomials in order, with %i variables and degrees up to %i", (count, degree) => {
  const random = new Random(count + degree);
  const variables = names(count);
  const terms = Array.from({ length: 1500 }, () => {
    const exponents = variables.map(() => 0);
    for (let step = random.below(degree + 1); step > 0; step--) exponents[random.below(count)]++;
    return { exponents, coefficient: 1 };
  });
  const polynomial = Polynomial.fromTerms(field, variables, terms);
  const weights = variables.map(() => 1 + random.below(80));
  const blockChoices = [undefined, [1, count - 1], [count - 2, 0, 2], variables.map(() => 1)];
  for (const order of blockChoices.flatMap((blocks) => [{ blocks }, { blocks, weights }])) {
    const expected = orderedTerms(polynomial, { variables, ...order }).map(({ exponents }) => exponents.join());
    for (const homogenize of [false, true]) {
      const { monomials, exponents } = flatBasis(flatten([polynomial], variables), field.prime, {
        ...order,
        homogenize,
      });
      const found = Array.from(monomials, (monomial) =>
        exponents.subarray(monomial * count, (monomial + 1) * count).join(),
      );
      expect(found).toEqual(expected);
    }
  }
});

describe("edge cases", () => {
  it("gives nothing for the zero ideal and 1 for the unit ideal", () => {
    expect(modularBasis([], field, { variables: ["x"] })).toEqual([]);
    expect(modularBasis([Polynomial.zero(field)], field, { variables: [] })).toEqual([]);
    expect(modularBasis([one.scale(5)], field, { variables: [] }).map(String)).toEqual(["1"]);
    expect(modularBasis([power("x", 2), power("x").add(one)], field, { variables: ["x"] }).map(String)).toEqual(["1"]);
  });

  it("reaches high exponents, and refuses those that it cannot hold", () => {
    const order = { variables: ["x", "y"], blocks: [1, 1] };
    const tower = (exponent) => [power("x").sub(power("y", exponent)), power("x", 100).sub(one)];
    expect(modularBasis(tower(100), field, order)[0].equals(power("y", 10000).sub(one))).toBe(true);
    expect(() => modularBasis(tower(400), field, order)).toThrow(ExponentOverflow);
    expect(() => modularBasis([power("x", 65537)], field, order)).toThrow(ExponentOverflow);
    expect(() => modularBasis([power("x", 8)], field, { variables: ["x"], weights: [2 ** 29] })).toThrow(
      ExponentOverflow,
    );
  });

  it.each([{ blocks: [1] }, { blocks: [3, -1] }, { weights: [1] }, { weights: [1, 0] }, { variables: ["y"] }])(
    "refuses the order %j",
    (order) => {
      expect(() => modularBasis([power("x")], field, { variables: ["x", "y"], ...order })).toThrow(RangeError);
    },
  );
});

describe("limits", () => {
  const run = (size, options = {}) => modularBasis(katsura(field, size), field, { variables: names(size), ...options });
  const expected = run(5).map(String);
  afterEach(() => {
    setKernelMemoryLimit(Number.POSITIVE_INFINITY);
    expect(run(5).map(String)).toEqual(expected);
  });

  it("stops at its work limit", () => {
    expect(() => run(12, { maxWork: 100_000 })).toThrow(WorkLimitExceeded);
    expect(run(4, { maxWork: 100_000 })).toEqual(run(4));
  });

  it("stops at its memory limit", () => {
    setKernelMemoryLimit(2 ** 21);
    expect(() => run(12)).toThrow(KernelOutOfMemory);
  });

  it("leaks nothing from call to call", () => {
    setKernelMemoryLimit(2 ** 20);
    for (let call = 0; call < 2000; call++) expect(run(2)).toHaveLength(2);
  });

  it("is right after being killed", () => {
    for (const timeout of [5, 20, 50]) {
      expect(() => runInNewContext("run(15)", { run }, { timeout })).toThrow(/timed out/);
      expect(run(5).map(String)).toEqual(expected);
    }
  });
});

it("is not misled by long runs of redundant generators, whose terms come in any order", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 20; trial++) {
    const order = { variables: names(6).toReversed() };
    const needed = randomSystem(random, field, order.variables, 4, { terms: 4, degree: 2 });
    const repeated = needed.flatMap((f) => Array.from({ length: 50 }, (_, index) => f.scale(index + 1)));
    expect(modularBasis(repeated, field, order).map(String)).toEqual(modularBasis(needed, field, order).map(String));
  }
});
