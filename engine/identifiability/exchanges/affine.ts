// Affine changes of the states that keep the equations. The best known is the flip-flop: absorption and elimination
// trade rates, if the unseen depot gains a multiple of the state that it feeds.
import type { Field } from "../../algebra/arithmetic/field.ts";
import { repeatedProduct } from "../../algebra/arithmetic/power.ts";
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import type { Recorded } from "../../algebra/arithmetic/tape.ts";
import { interpolateRationalFunctions } from "../../algebra/polynomial/interpolation/interpolate.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { differentiate, evaluate, symbolsOf } from "../../model/expression.ts";
import { parametersOf, rightSidesOf } from "../../model/model.ts";
import { type Functions, mapValues, variable } from "../../model/rational-model.ts";
import type { Expression, Model } from "../../model/types.ts";
import { FibreFamily, nullIfUnsolved } from "../fibre/family.ts";
import { LIGHT_EFFORT } from "../fibre/interpolate.ts";
import type { Equation, FibreSystem } from "../fibre/system.ts";

/** The equations are nearly linear, so a basis that takes over about a tenth of a second will hardly finish. */
const BASIS_WORK = 2e7;
const MAX_PRODUCT_TERMS = 5000;
/** Stands for the constant term of a new state, in the place of an old state's name. */
const CONSTANT = "#1";

/** The states that occur only with constant coefficients, and in no output. Adding to any other changes the rate laws. */
export function linearStates(model: Model): string[] {
  const signals = new Set([...model.states.keys(), ...model.inputs]);
  const shown = symbolsOf(model.outputs.values());
  const isLinear = (name: string) => {
    const rates = [...model.states.values()].filter((rate) => symbolsOf([rate]).includes(name));
    return !symbolsOf(differentiate(rates, name)).some((other) => signals.has(other));
  };
  return [...model.states.keys()].filter((name) => !shown.includes(name) && isLinear(name));
}

/**
 * The exchange that rescales states and adds to `sheared` a constant and multiples of its neighbours, if there is just
 * one. Being the only other solution, it is rational. The parameters in `held` keep their values.
 */
export function shearOf(model: Model, sheared: string, held: readonly string[], random: Random): Functions | null {
  const mentions = (state: string, name: string) => symbolsOf([model.states.get(state) as Expression]).includes(name);
  const states = [...model.states.keys()];
  const neighbours = states.filter((name) => name !== sheared && (mentions(name, sheared) || mentions(sheared, name)));
  // For each state, the unknown coefficient of each of its terms.
  const matrix = new Map(
    states.map((state, row) => {
      const terms = state === sheared ? [state, ...neighbours, CONSTANT] : [state];
      return [state, new Map(terms.map((term, column) => [term, `#entry ${row} ${column}`]))];
    }),
  );
  const parameters = parametersOf(model);
  const family = nullIfUnsolved(
    () =>
      new FibreFamily(parameters, random, { maxWork: BASIS_WORK }, (system) => {
        system.hold(held);
        requireSameEquations(system, model, matrix);
      }),
  );
  if (family?.sample.degree !== 2) return null;

  // The identity is one solution, so the other is the sum of both less the identity.
  const identity = new Map(parameters.map((name) => [name, variable(name)]));
  for (const [state, row] of matrix) {
    for (const [term, entry] of row)
      identity.set(entry, RationalFunction.constant(QQ, term === state ? QQ.one : QQ.zero));
  }
  const moved = [...identity.keys()].filter((name) => !family.sample.isPinned(name));
  const sumsAt = (field: PrimeField, points: number[][]) =>
    family.at(field, points).map((fibre) => fibre && moved.map((name) => fibre.trace([name])));
  const box = { variables: parameters, count: moved.length, evaluate: sumsAt };
  const sums = interpolateRationalFunctions(box, random, LIGHT_EFFORT);
  if (!sums.every((f) => f !== null)) return null;
  const other = new Map(identity);
  for (const [index, name] of moved.entries()) other.set(name, sums[index].sub(identity.get(name) as RationalFunction));

  const imageOf = (name: string) => other.get(name) as RationalFunction;
  const newStates = mapValues(matrix, (row) =>
    [...row]
      .map(([term, entry]) => (term === CONSTANT ? imageOf(entry) : imageOf(entry).mul(variable(term))))
      .reduce((a, b) => a.add(b)),
  );
  const images = [...parameters.map((name) => [name, imageOf(name)] as const), ...newStates];
  return new Map(images.filter(([name, f]) => !f.equals(variable(name))));
}

/** The right sides at the new states and parameters equal the old ones, changed as the states are, term by term. */
function requireSameEquations(
  system: FibreSystem,
  model: Model,
  matrix: ReadonlyMap<string, ReadonlyMap<string, string>>,
) {
  const { tape } = system;
  const signals = [...model.states.keys(), ...model.inputs];
  const formal = (name: string) => (name === CONSTANT ? Polynomial.one(tape) : Polynomial.variable(tape, name));
  const combination = (row: ReadonlyMap<string, string>, termOf: (name: string) => Equation) =>
    Polynomial.sum(
      tape,
      [...row].map(([term, entry]) => system.coordinate(entry, 0).mul(termOf(term))),
    );
  const requireEqual = (left: Equation, right: Equation) => {
    const difference = left.sub(right);
    const free = difference.variables.filter((name) => signals.includes(name));
    for (const { coefficient } of difference.collect(free)) system.require(coefficient);
  };
  const sidesAt = (values: [string, Equation][], inverse: (divisor: Equation) => Equation) => {
    const inputs = model.inputs.map((name) => [name, formal(name)] as const);
    return evaluate(rightSidesOf(model), polynomialsWith(system, inverse), new Map([...inputs, ...values]));
  };
  const parameters = parametersOf(model);

  // The reciprocal of a divisor that varies is one more free name, and the change may only rescale that divisor.
  const divisors: { divisor: Equation; reciprocal: Equation }[] = [];
  const before = sidesAt(
    [
      ...parameters.map((name): [string, Equation] => [name, system.constant(system.point.get(name) as Recorded)]),
      ...[...matrix.keys()].map((name): [string, Equation] => [name, formal(name)]),
    ],
    (divisor) => {
      const name = `#reciprocal ${divisor}`;
      const reciprocal = divisor.isConstant() ? system.inverse(divisor) : formal(name);
      if (!divisor.isConstant() && !signals.includes(name)) signals.push(name);
      divisors.push({ divisor, reciprocal });
      return reciprocal;
    },
  );
  const after = sidesAt(
    [
      ...parameters.map((name): [string, Equation] => [name, system.coordinate(name)]),
      ...mapValues(matrix, (row) => combination(row, formal)),
    ],
    (changed) => {
      const { divisor, reciprocal } = divisors.shift() as (typeof divisors)[number];
      if (divisor.isConstant()) return system.inverse(changed);
      const factor = system.auxiliary(0);
      requireEqual(changed.mul(factor), divisor);
      return reciprocal.mul(factor);
    },
  );

  const states = [...matrix.keys()];
  const rateOf = (name: string) => (name === CONSTANT ? Polynomial.zero(tape) : before[states.indexOf(name)]);
  const expected = [...[...matrix.values()].map((row) => combination(row, rateOf)), ...before.slice(states.length)];
  for (const [index, side] of after.entries()) requireEqual(side, expected[index]);
}

/** Polynomials, with `inverse` for each division in the order of evaluation. Throws WorkLimitExceeded. */
function polynomialsWith({ tape }: FibreSystem, inverse: (divisor: Equation) => Equation): Field<Equation> {
  const mul = (a: Equation, b: Equation) => {
    if (a.termCount * b.termCount > MAX_PRODUCT_TERMS) throw new WorkLimitExceeded("an affine change of the states");
    return a.mul(b);
  };
  const one = Polynomial.one(tape);
  return {
    zero: Polynomial.zero(tape),
    one,
    characteristic: 0,
    fromInteger: (value) => Polynomial.constant(tape, tape.fromInteger(value)),
    add: (a, b) => a.add(b),
    sub: (a, b) => a.sub(b),
    neg: (a) => a.neg(),
    mul,
    div: (a, b) => mul(a, inverse(b)),
    inv: inverse,
    pow: (a, exponent) => repeatedProduct(exponent < 0 ? inverse(a) : a, Math.abs(exponent), one, mul),
    isZero: (a) => a.isZero(),
    equals: (a, b) => a.equals(b),
    format: String,
  };
}
