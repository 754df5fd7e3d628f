import { expect, test } from "vitest";
import { randomPrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../engine/algebra/arithmetic/rational.ts";
import {
  interpolateRationalFunctions,
  probeDegrees,
  probeSlopes,
} from "../../../engine/algebra/polynomial/interpolation/interpolate.ts";
import { SmoothGroup } from "../../../engine/algebra/polynomial/interpolation/logarithms.ts";
import { RationalFunction } from "../../../engine/algebra/polynomial/rational-function.ts";
import { blackBox, names, randomPolynomial } from "./samples.ts";

function randomFunctions(random: Random, count: number, all: string[], used: number, size = {}) {
  return Array.from({ length: count }, () => {
    const options = { variables: random.shuffle(all).slice(0, used), ...size };
    const [top, bottom] = [0, 1].map(() => randomPolynomial(QQ, random, options));
    return RationalFunction.of(top, bottom);
  });
}

const texts = (functions: (RationalFunction | null)[]) => functions.map((f) => f && `${f}`);
const [x, y, z] = names(3).map((name) => RationalFunction.variable(QQ, name));

test("many functions of few among 60 variables share their evaluations", () => {
  const random = new Random(1);
  const functions = randomFunctions(random, 50, names(60), 4);
  const box = blackBox(names(60), functions);
  expect(texts(interpolateRationalFunctions(box, random))).toEqual(texts(functions));
  expect(box.evaluations).toBeLessThan(200);
});

test("constants and Laurent monomials cost one point for each variable, and three more", () => {
  const functions = [x.sub(x), x.div(x).scale(rational(-3, 7)), x.pow(3).mul(y).div(z.pow(2))];
  const box = blackBox(names(3), functions);
  expect(texts(interpolateRationalFunctions(box, new Random(2)))).toEqual(texts(functions));
  expect(box.evaluations).toBe(6);
});

test("monomials that need several words, and coefficients that need several primes", () => {
  const random = new Random(3);
  const size = { terms: 40, degree: 12, height: 1e15 };
  const functions = randomFunctions(random, 2, names(20), 20, size);
  functions.push(x.scale(rational(10n ** 40n + 1n, 3n)), x.add(y).inv(), x.add(y).pow(5).div(z));
  const found = interpolateRationalFunctions(blackBox(names(20), functions), random);
  expect(texts(found)).toEqual(texts(functions));
});

test("unlucky points and an unlucky first prime are passed over", () => {
  const random = new Random(4);
  const functions = randomFunctions(random, 6, names(6), 4, { terms: 8, height: 1e6 });
  let firstPrime = 0;
  const box = blackBox(names(6), functions, (point, field) => {
    firstPrime ||= field.prime;
    return field.prime === firstPrime || (point[0] ^ point[3]) % 5 === 0;
  });
  expect(texts(interpolateRationalFunctions(box, random))).toEqual(texts(functions));
});

test("a box that never answers gives nulls", () => {
  const box = blackBox(names(3), [x], () => true);
  expect(interpolateRationalFunctions(box, new Random(5))).toEqual([null]);
  expect(probeDegrees(box, new Random(5), 6)).toEqual([null]);
});

test("an output beyond a limit is null, and the others are still found", () => {
  const small = x.add(y).div(z.sub(y));
  const large = x.add(y).add(z).add(x.div(x)).pow(9);
  for (const limits of [{ maxDegree: 8 }, { maxEvaluations: 120 }, { only: [1] }]) {
    const box = blackBox(names(3), [large, small]);
    const found = interpolateRationalFunctions(box, new Random(6), limits);
    expect(texts(found)).toEqual([null, `${small}`]);
    expect(box.evaluations).toBeLessThanOrEqual(120);
  }
});

test("degrees are probed up to a cap", () => {
  const box = blackBox(names(3), [x.sub(x), x.mul(y).div(z.add(x)), x.pow(-4), y.pow(5)]);
  expect(probeDegrees(box, new Random(8), 4)).toEqual([
    { numerator: 0, denominator: 0 },
    { numerator: 2, denominator: 1 },
    { numerator: 0, denominator: 4 },
    null,
  ]);
  expect(box.evaluations).toBeLessThanOrEqual(10);
});

test("one line of values shows which outputs change in a direction", () => {
  const random = new Random(9);
  const box = blackBox(names(3), [x.div(y), x.mul(y), x.add(z).div(y.add(z)), z.pow(3)]);
  // Scaling x and y together keeps their ratio, and z.
  const tangent = { field: randomPrimeField(random), point: [17, 23, 5], direction: [17, 23, 0] };
  expect(probeSlopes(box, random, tangent, [2, 2, 2, 3])).toEqual([false, true, true, false]);
});

test("a logarithm undoes a power", () => {
  const random = new Random(10);
  const group = new SmoothGroup(random);
  const logarithms = [0, 1, 2 ** 20, group.order - 1, ...Array.from({ length: 50 }, () => random.below(group.order))];
  expect(logarithms.map((logarithm) => group.logarithm(group.power(logarithm)))).toEqual(logarithms);
});
