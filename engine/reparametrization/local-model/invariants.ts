// Functions that are constant along one direction. Its curve through a point is summed from a power series, and the
// coefficients of the curve's equations are the same from every point on it. They do not depend on any choice of
// values, so each has a unit.
import { nullSpace } from "../../algebra/arithmetic/linear-algebra.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { interpolateRationalFunctions } from "../../algebra/polynomial/interpolation/interpolate.ts";
import { randomPoint } from "../../algebra/polynomial/modular.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import type { Point } from "../../identifiability/points.ts";
import { power, product, symbol } from "../../model/expression.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import { type Functions, mapValues } from "../../model/rational-model.ts";
import { compile, type SeriesProgram } from "../../model/series/program.ts";
import { SeriesSolution } from "../../model/series/solution.ts";
import { startAt } from "../../model/series/start.ts";
import type { Expression } from "../../model/types.ts";
import type { Work } from "./work.ts";

/** In the name that serves as the curve's parameter. Hill exponents of 4 are common, and higher degrees are not. */
const MAX_CURVE_DEGREE = 5;
const INTERPOLATION_LIMITS = { maxDegree: 24, maxEvaluations: 4000 };
/** With this many more coefficients than unknowns, a relation that fits is no accident. */
const SPARE_COEFFICIENTS = 2;

/** A Padé approximant w = P(t)/Q(t) is a linear relation among these terms: t^k and w*t^k, by increasing k. */
const TERMS_PER_NAME = 2 * (MAX_CURVE_DEGREE + 1);

/**
 * For each other name, as a rational function of `along` on the direction's curves: the coefficients of that function,
 * divided by one of them. Null if some name is no such function.
 */
export function curveCoefficients(
  direction: Functions,
  along: string,
  random: Random,
  work: Work,
): RationalFunction[][] | null {
  const speed = direction.get(along) as RationalFunction;
  const states = mapValues(direction, (f) => fromRationalFunction(f.div(speed)));
  const others = [...direction.keys()].filter((name) => name !== along);
  const termsOf = (name: string) =>
    Array.from({ length: TERMS_PER_NAME }, (_, k) =>
      product([power(symbol(along), k >> 1), power(symbol(name), k & 1)]),
    );
  const flow = { states, outputs: new Map(), inputs: [], known: [] };
  const variables = [...new Set([...direction.keys(), ...variablesOf([...direction.values()])])];
  const sampleField = randomPrimeField(random);
  const sample = randomPoint(sampleField, variables, random);

  const shapes: Expression[][] = [];
  for (const terms of others.map(termsOf)) {
    const relation = firstRelation(compile(flow, terms), sampleField, sample, random, work);
    if (!relation) return null;
    shapes.push(terms.filter((_, index) => relation[index] !== 0));
  }
  return shapes.map((terms) => {
    const program = compile(flow, terms);
    const valuesAt = (field: PrimeField, values: number[]) => {
      const point = new Map(variables.map((variable, index) => [variable, values[index]]));
      const relation = firstRelation(program, field, point, random, work);
      return relation?.at(-1) === 1 ? relation : null;
    };
    const evaluate = (field: PrimeField, points: number[][]) => points.map((values) => valuesAt(field, values));
    const found = interpolateRationalFunctions(
      { variables, count: terms.length, evaluate },
      random,
      INTERPOLATION_LIMITS,
    );
    return found.filter((f) => f !== null);
  });
}

/** The linear relation among the watched series that ends earliest, with 1 as its last coefficient. */
function firstRelation(program: SeriesProgram, field: PrimeField, point: Point, random: Random, work: Work) {
  const count = program.watched.length + SPARE_COEFFICIENTS;
  work.spend(count ** 2 * (program.steps.length + 4 * count) * 4);
  return nullAtPole(() => {
    const series = new SeriesSolution(program, field, startAt(field, point, random));
    const rowOf = (order: number) => program.watched.map((_, term) => series.watched(term, order));
    return (
      nullSpace(
        field,
        Array.from({ length: count }, (_, order) => rowOf(order)),
      ).at(0) ?? null
    );
  });
}
