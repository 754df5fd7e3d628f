// Rational realizations of F(y, y', u, u') = 0, after Pavlov and Pogudin, "On realizing differential-algebraic
// equations by rational dynamical systems" (2022). If there is one, there is an observable one, x' = f(x, u) and
// y = g(x, u). Then y' = g_u*u' + g_x*f, and y and y' generate the field of x over that of the inputs.
import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { factor } from "../../algebra/polynomial/factor/factor.ts";
import { overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { dependsOn, mapFunctions, type RationalModel, variable } from "../../model/rational-model.ts";
import { axisConstant, decideConic } from "../first-order/conic/decide.ts";
import { parametrizeConic } from "../first-order/conic/parametrize.ts";
import { findConicPoint, leadingConic, type Point, pointOverFunctionField } from "../first-order/conic/point.ts";
import { type Conic, reduceConic } from "../first-order/conic/reduce.ts";
import { isTrivialOver, residuesOf } from "../first-order/conic/residue.ts";
import { Constants } from "../first-order/constants.ts";
import { integer, smallest } from "../first-order/nested.ts";
import { compose, STATE } from "../first-order/one-state.ts";
import { parametrizeCurve } from "./curve/parametrize.ts";
import { countComplexFactors, INPUT, INPUT_RATE, isSignal, OUTPUT, OUTPUT_RATE } from "./equation.ts";
import { rationalGeneralSolution } from "./riccati.ts";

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

/** The equation at one value of u', or its terms of highest degree in y' and u' for the value null. */
interface Section {
  readonly curve: Polynomial;
  readonly value: RationalFunction | null;
}

const NOT_AFFINE = {
  reason: "in a model y' is a*u' + b with a and b free of u', and the equation does not allow that",
};
const NO_GENERAL_SOLUTION = {
  reason: "the equation fixes dy/du at a constant state, and the general solution of that is not rational",
};

export function realizeRationally(equation: Polynomial): Realized | NoRealization {
  if (equation.variables.some((name) => isSignal(name) && name.endsWith("''"))) {
    return { reason: "the equation has a higher order in u than in y" };
  }
  if (overFractions(equation, [OUTPUT_RATE, INPUT_RATE]).totalDegree() > equation.degreeIn(OUTPUT_RATE))
    return NOT_AFFINE;

  const section = planeSection(equation);
  const parametrized = parametrizeSection(section, equation.variables.includes(INPUT_RATE));
  if ("reason" in parametrized) return parametrized;
  const { coordinates, constants } = parametrized;
  const [output] = coordinates;
  const reduce = (f: RationalFunction) => constants.reduce(f, [STATE]);
  const [gain, offset] = affineRate(equation, section, coordinates, reduce);
  const jets = new Map([
    [OUTPUT, output],
    [OUTPUT_RATE, gain.mul(variable(INPUT_RATE)).add(offset)],
  ]);
  const isRoot = () => constants.vanishes(RationalFunction.of(equation).substitute(jets));
  if (equation.variables.includes(INPUT_RATE) && !isRoot()) return NOT_AFFINE;

  // The curve's parameter has degree 1 in the true state, but may also depend on the input.
  const drift = reduce(gain.sub(output.derivative(INPUT)).div(output.derivative(STATE)));
  const parameter = rationalGeneralSolution(drift, INPUT, constants);
  if (parameter === null) return NO_GENERAL_SOLUTION;
  const g = reduce(compose(output, parameter));
  const f = reduce(reduce(compose(offset, parameter)).div(reduce(g.derivative(STATE))));
  const inputs = dependsOn(equation, [INPUT, INPUT_RATE]) ? [INPUT] : [];
  const model = { states: new Map([[STATE, f]]), outputs: new Map([[OUTPUT, g]]), inputs };
  return { model: mapFunctions(model, (each) => constants.reduce(each, [STATE, INPUT])), constants };
}

/** As long as the roots y' stay distinct, they generate the same field as before. */
function planeSection(equation: Polynomial): Section {
  if (!equation.variables.includes(INPUT_RATE)) return { curve: equation, value: integer(0) };
  const degree = equation.degreeIn(OUTPUT_RATE);
  const isFaithful = ({ curve }: Section) => gcd(curve, curve.derivative(OUTPUT_RATE)).degreeIn(OUTPUT_RATE) === 0;
  const sections = [{ curve: termsOfDegree(equation, degree), value: null } as Section].filter(isFaithful);
  for (let value = 0; sections.length < COMPARED_SECTIONS; value++) {
    const section = { curve: equation.specialize(new Map([[INPUT_RATE, rational(value)]])), value: integer(value) };
    if (isFaithful(section)) sections.push(section);
  }
  return smallest(sections, ({ curve }) => curve.termCount);
}

/** In y' and u' together, with u' then set to 1. */
function termsOfDegree(equation: Polynomial, degree: number): Polynomial {
  const terms = equation
    .collect([OUTPUT_RATE, INPUT_RATE])
    .filter(({ exponents }) => exponents[0] + exponents[1] === degree)
    .map(({ exponents, coefficient }) => coefficient.mul(Polynomial.variable(QQ, OUTPUT_RATE, exponents[0])));
  return Polynomial.sum(QQ, terms);
}

/** The only a and b for which y' = a*u' + b can be the root that passes through the section's point. */
function affineRate(
  equation: Polynomial,
  { curve, value }: Section,
  [output, root]: readonly RationalFunction[],
  reduce: (f: RationalFunction) => RationalFunction,
): RationalFunction[] {
  const point = new Map([
    [OUTPUT, output],
    [OUTPUT_RATE, root],
    [INPUT_RATE, value ?? integer(1)],
  ]);
  const next = value ? equation.derivative(INPUT_RATE) : termsOfDegree(equation, equation.degreeIn(OUTPUT_RATE) - 1);
  const step = reduce(RationalFunction.of(next.neg(), curve.derivative(OUTPUT_RATE)).substitute(point));
  return value ? [step, reduce(root.sub(step.mul(value)))] : [root, step];
}

/** A proper parametrization over the rational functions of the input. */
function parametrizeSection(
  { curve: whole, value }: Section,
  isProperSection: boolean,
): { coordinates: readonly RationalFunction[]; constants: Constants } | NoRealization {
  const where = isProperSection ? ` at u' = ${value}` : "";
  const subject = `the equation's curve in y and ${value ? `y'${where}` : "dy/du"}`;
  const splits = { reason: `${subject} has several components, so no one state traces it` };
  const curves = factor(whole).factors.filter((found) => found.factor.variables.includes(OUTPUT_RATE));
  if (curves.length > 1) return splits;
  const curve = curves[0].factor;
  const form = parametrizeCurve(curve, OUTPUT, OUTPUT_RATE);
  if ("genus" in form) {
    if (form.genus < 0 || countComplexFactors(curve, [OUTPUT]) > 1) return splits;
    return { reason: `${subject} has genus ${form.genus}, so it has no rational parametrization` };
  }
  if (!form.conic) return { coordinates: form.coordinates, constants: Constants.NONE };
  const found = pointWithConstant(form.conic);
  if (found === null) return NO_GENERAL_SOLUTION;
  const { point, constants } = found;
  const { coordinates } = parametrizeConic(form.conic, point, STATE, constants);
  return { coordinates: form.coordinates.map((f) => constants.reduce(f.substitute(coordinates), [STATE])), constants };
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
  const point = pointOverFunctionField(reduced, INPUT, constants, (leading) =>
    findConicPoint(leading, constants),
  ) as Point;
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
