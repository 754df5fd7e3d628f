// Rational realizations of F(y, y', u, u') = 0, after Pavlov and Pogudin, "On realizing differential-algebraic
// equations by rational dynamical systems" (2022). If there is one, there is an observable one, x' = f(x, u) and
// y = g(x, u). Then y' = g_u*u' + g_x*f, and y and y' generate the field of x over that of the inputs.
import { QQ, rational } from "../arithmetic/rational.ts";
import { WorkLimitExceeded } from "../errors.ts";
import { factor } from "../polynomial/factor/factor.ts";
import { overFractions } from "../polynomial/factor/fractions.ts";
import { gcd } from "../polynomial/gcd.ts";
import { Polynomial } from "../polynomial/polynomial.ts";
import { RationalFunction } from "../polynomial/rational-function.ts";
import { axisConstant, decideConic } from "../reparametrization/first-order/conic/decide.ts";
import { parametrizeConic } from "../reparametrization/first-order/conic/parametrize.ts";
import { findConicPoint, leadingConic, liftPoint, type Point } from "../reparametrization/first-order/conic/point.ts";
import { type Conic, reduceConic } from "../reparametrization/first-order/conic/reduce.ts";
import { isTrivialOver, residuesOf } from "../reparametrization/first-order/conic/residue.ts";
import { Constants } from "../reparametrization/first-order/constants.ts";
import { flatten, involves, smallest, variable } from "../reparametrization/first-order/nested.ts";
import { compose, STATE } from "../reparametrization/first-order/one-state.ts";
import type { RationalModel } from "../reparametrization/first-order/rational-model.ts";
import { parametrizeCurve } from "./curve/parametrize.ts";
import { countComplexFactors, INPUT, INPUT_RATE, isSignal, OUTPUT, OUTPUT_RATE } from "./equation.ts";
import { rationalGeneralSolution } from "./riccati.ts";

const VARIABLES = [STATE, INPUT, INPUT_RATE];
const COMPARED_SECTIONS = 3;

export interface Realized {
  /** Observable, with the one state STATE. */
  readonly model: RationalModel;
  readonly constants: Constants;
}

/** Why there is no realization, in words. Each such reason is a proof. */
export interface NoRealization {
  readonly reason: string;
}

interface Section {
  readonly section: Polynomial;
  /** How a reason names it. */
  readonly subject: string;
}

const NOT_AFFINE = {
  reason: "in a model y' is a*u' + b with a and b free of u', and the equation does not allow that",
};
const NO_GENERAL_SOLUTION = {
  reason: "the terms with u' fix dy/du at a constant state, and the general solution of that equation is not rational",
};

export function realizeRationally(equation: Polynomial): Realized | NoRealization {
  if (equation.variables.some((name) => isSignal(name) && name.endsWith("''"))) {
    return { reason: "the equation has a higher order in u than in y" };
  }
  if (overFractions(equation, [OUTPUT_RATE, INPUT_RATE]).totalDegree() > equation.degreeIn(OUTPUT_RATE))
    return NOT_AFFINE;

  const parametrized = parametrizeOutput(equation);
  if ("reason" in parametrized) return parametrized;
  const { output, constants } = parametrized;
  const reduce = (f: RationalFunction) => constants.reduce(f, VARIABLES);
  const outputRate = solveForRate(equation, output, constants);
  if (outputRate === null) return { reason: "y' is not a rational function of the inputs and of any rational state" };
  const gain = reduce(outputRate.derivative(INPUT_RATE));
  if (gain.variables.includes(INPUT_RATE)) return NOT_AFFINE;

  // The curve's parameter has degree 1 in the true state, but may also depend on the input.
  const drift = reduce(gain.sub(output.derivative(INPUT)).div(output.derivative(STATE)));
  const parameter = rationalGeneralSolution(drift, INPUT, constants);
  if (parameter === null) return NO_GENERAL_SOLUTION;
  const g = reduce(compose(output, parameter));
  const free = compose(outputRate.sub(gain.mul(variable(INPUT_RATE))), parameter);
  const inputs = involves(equation, [INPUT, INPUT_RATE]) ? [INPUT] : [];
  const states = new Map([[STATE, reduce(reduce(free).div(reduce(g.derivative(STATE))))]]);
  return { model: { states, outputs: new Map([[OUTPUT, g]]), inputs }, constants };
}

/** y in a proper parametrization of the equation's curve over the rational functions of the inputs. */
function parametrizeOutput(equation: Polynomial): { output: RationalFunction; constants: Constants } | NoRealization {
  const { section, subject } = planeSection(equation);
  const splits = { reason: `${subject} has several components, so no one state traces it` };
  const curves = factor(section).factors.filter((found) => found.factor.variables.includes(OUTPUT_RATE));
  if (curves.length > 1) return splits;
  const curve = curves[0].factor;
  const form = parametrizeCurve(curve, OUTPUT, OUTPUT_RATE);
  if (form.kind === "line") return { output: form.first, constants: Constants.NONE };
  if (form.kind === "not-rational") {
    if (countComplexFactors(curve, [OUTPUT]) > 1) return splits;
    return { reason: `${subject} has genus ${form.genus}, so it has no rational parametrization` };
  }
  const found = pointWithConstant(form.conic);
  if (found === null) return NO_GENERAL_SOLUTION;
  const { coordinates } = parametrizeConic(form.conic, found.point, STATE, found.constants);
  return { output: found.constants.reduce(form.first.substitute(coordinates), VARIABLES), constants: found.constants };
}

/**
 * The equation at one value of u', infinity included, or of u if u' is absent. As long as its roots y' stay distinct,
 * they generate the same field as before.
 */
function planeSection(equation: Polynomial): Section {
  const name = [INPUT_RATE, INPUT].find((input) => equation.variables.includes(input));
  if (name === undefined) return { section: equation, subject: "the equation's curve in y and y'" };
  const degree = equation.degreeIn(OUTPUT_RATE);
  const isFaithful = ({ section }: Section) =>
    section.degreeIn(OUTPUT_RATE) === degree &&
    gcd(section, section.derivative(OUTPUT_RATE)).degreeIn(OUTPUT_RATE) === 0;
  const highest = equation
    .collect([OUTPUT_RATE, INPUT_RATE])
    .filter(({ exponents }) => exponents[0] + exponents[1] === degree)
    .map(({ exponents, coefficient }) => coefficient.mul(Polynomial.variable(QQ, OUTPUT_RATE, exponents[0])));
  const atInfinity = { section: Polynomial.sum(QQ, highest), subject: "the equation's curve in y and dy/du" };
  const sections = name === INPUT_RATE ? [atInfinity].filter(isFaithful) : [];
  for (let value = 0; sections.length < COMPARED_SECTIONS; value++) {
    const section = equation.specialize(new Map([[name, rational(value)]]));
    sections.push(
      ...[{ section, subject: `the equation's curve in y and y' at ${name} = ${value}` }].filter(isFaithful),
    );
  }
  return smallest(sections, ({ section }) => section.termCount);
}

/**
 * A point over the rational functions of the input, with an algebraic constant only if one is needed. The conic of a
 * realizable equation is the same at all inputs, so null, for a residue along the input, rules out a realization.
 */
function pointWithConstant(conic: Conic): { point: Point; constants: Constants } | null {
  const rationalPoint = findConicPoint(conic);
  if (rationalPoint) return { point: rationalPoint, constants: Constants.NONE };
  const reduced = reduceConic(conic);
  const alongInput = residuesOf(reduced).filter(({ prime }) => prime.variables.includes(INPUT));
  if (!alongInput.every((residue) => isTrivialOver(Constants.NONE, reduced, residue))) return null;
  const constants = splittingField(leadingConic(reduced, INPUT) as Conic);
  const point = liftPoint(reduced, INPUT, constants, (leading) => findConicPoint(leading, constants)) as Point;
  return { point: point.map((coordinate, index) => coordinate.mul(reduced.scales[index])), constants };
}

/** A number's square root if one is enough, and otherwise that of a function of the parameters. */
function splittingField(conic: Conic): Constants {
  try {
    const verdict = decideConic(conic);
    if (verdict.status !== "impossible" && verdict.constants.degree === 2) return verdict.constants;
  } catch (error) {
    if (!(error instanceof WorkLimitExceeded)) throw error;
  }
  return new Constants(axisConstant(conic));
}

/** A root y' of the equation with this output put in. */
function solveForRate(equation: Polynomial, output: RationalFunction, constants: Constants): RationalFunction | null {
  const { numerator } = RationalFunction.of(equation).substitute(new Map([[OUTPUT, output]]));
  const { factors } = constants.tower.factor(constants.nest(numerator, [...VARIABLES, OUTPUT_RATE]));
  const linear = factors.find((found) => found.factor.degreeIn(OUTPUT_RATE) === 1);
  if (linear === undefined) return null;
  const [constant, slope] = linear.factor.coefficientsIn(OUTPUT_RATE);
  return flatten(RationalFunction.ofCoprime(constant.neg(), slope), (value) => constants.toFunction(value));
}
