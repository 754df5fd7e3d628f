import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { modularBasis } from "../../algebra/groebner/modular.ts";
import { normalForms } from "../../algebra/groebner/quotient.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { differentiate, number, power, product, symbol } from "../../model/expression.ts";
import { compile } from "../../model/series/program.ts";
import { SeriesSolution } from "../../model/series/solution.ts";
import type { Course } from "./course.ts";
import { expandAt } from "./expand.ts";
import { type Directions, type Knowledge, randomDirection } from "./knowledge.ts";
import { functionOf } from "./point.ts";
import { Slopes } from "./slopes.ts";

/** The series need as many terms as there are monomials. This allows degree 2 for eight states, and 3 for four. */
const MAX_MONOMIALS = 170;
const DEGREES = [2, 3];
/** Terms beyond that, so that chance seldom passes for a relation. One that does fails the proof. */
const SPARE_TERMS = 40;
/** About 50 ms. */
const MAX_WORK = 1e7;

/**
 * Proves that no output of a course's first phase changes along the directions. It guesses the polynomial relations of
 * low degree among the states and their derivatives along one random direction, from their series. Those hold at the
 * start. If the equations keep their ideal, and it holds the outputs' derivatives, these vanish for all time.
 * False means only that it found no proof. Throws DivisionByZero.
 */
export function isInvisibleByRelations(course: Course, directions: Directions, knowledge: Knowledge): boolean {
  const { field, point, random } = knowledge;
  const { initial, signals } = course;
  const [{ rates, outputs }] = course.phases;
  const states = [...initial.keys()];
  const moving = [...states, ...states.map((name) => `#change of ${name}`)];
  if (moving.length ** 2 / 2 > MAX_MONOMIALS) return false;

  const direction = randomDirection(field, directions, random);
  const speeds = new Map([...direction].map(([name, speed]) => [name, number(speed)]));
  for (const [index, name] of states.entries()) speeds.set(name, symbol(moving[states.length + index]));
  const own = states.map((name) => rates.get(name) ?? number(0));
  const joint = [...own, ...differentiate([...own, ...outputs.values()], speeds)];
  const variables = [...moving, ...signals];
  const fractions = expandAt(joint, variables, point);
  if (!fractions) return false;
  const { values, slopes } = new Slopes([...initial.values()], point.functions).at((name) => [
    point.value(name),
    direction.get(name) ?? 0,
  ]);
  const start = new Map([...values, ...slopes].map((value, index) => [moving[index], value]));
  const model = {
    states: new Map(moving.map((name, index) => [name, joint[index]])),
    outputs,
    inputs: signals,
    known: [],
  };

  const relationsAmong = (monomials: readonly number[][]) => {
    const watched = monomials.map((exponents) =>
      product(exponents.map((exponent, index) => power(symbol(moving[index]), exponent))),
    );
    const solution = new SeriesSolution(compile(model, watched), field, {
      value: (name) => start.get(name) ?? point.value(name),
      input: () => field.random(random),
      term: (term, argument) => point.functions.at(functionOf(term), argument),
    });
    const space = new RowSpace(field, monomials.length);
    for (let order = 0; order < monomials.length + SPARE_TERMS; order++)
      space.add(monomials.map((_, column) => solution.watched(column, order)));
    return space.nullSpace().map((vector) =>
      Polynomial.fromTerms(
        field,
        moving,
        vector.flatMap((coefficient, column) =>
          coefficient === 0 ? [] : [{ exponents: monomials[column], coefficient }],
        ),
      ),
    );
  };
  const derivativeOf = (relation: Polynomial<number>) =>
    moving
      .map((name, index) => RationalFunction.of(relation.derivative(name)).mul(fractions[index]))
      .reduce((a, b) => a.add(b));

  const options = { variables, maxWork: MAX_WORK };
  try {
    return DEGREES.some((degree) => {
      const monomials = monomialsUpTo(degree, moving.length);
      const relations = monomials.length <= MAX_MONOMIALS ? relationsAmong(monomials) : [];
      if (relations.length === 0) return false;
      const basis = modularBasis(relations, field, options);
      const vanish = (all: RationalFunction<number>[]) =>
        normalForms(
          all.map((f) => f.numerator),
          basis,
          field,
          options,
        ).every((rest) => rest.isZero());
      return vanish(fractions.slice(moving.length)) && vanish(basis.map(derivativeOf));
    });
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return false;
    throw error;
  }
}

function monomialsUpTo(degree: number, count: number): number[][] {
  if (count === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, first) =>
    monomialsUpTo(degree - first, count - 1).map((rest) => [first, ...rest]),
  ).flat();
}
