// The companion form of a linear model with one output, by linear algebra and gcds alone.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { tidiedFactor } from "../../identifiability/subfield/simplicity.ts";
import { sumPositiveFirst } from "../../model/arrange.ts";
import { product, symbol } from "../../model/expression.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import { dependsOn, type Functions, lieDerivative, type RationalModel, variable } from "../../model/rational-model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import type { Expression, Model } from "../../model/types.ts";
import { characteristicPolynomial, expandLinear, S, ZERO_FUNCTION } from "./system.ts";

/** A sum of terms, each a coefficient times a new state (by its index), an input (by its name), or 1 (null). */
type Row = { readonly coefficient: RationalFunction; readonly of: number | string | null }[];

export interface CompanionForm {
  /** In the old states and parameters. The first is the output without its inputs. */
  readonly states: readonly RationalFunction[];
  /** A row for each state, and a last one for the output. */
  readonly rows: readonly Row[];
  /** The coefficients that hold an unknown parameter, without repeats. With the known ones they generate the field. */
  readonly coefficients: readonly RationalFunction[];
  /** Whether those obey no relation, so that they can be the new parameters. */
  readonly isIndependent: boolean;
}

/**
 * Null for another kind of model, or one with too many terms. With s^n + a1*s^(n-1) + ... + an as the denominator of
 * the transfer function, the states obey z_k' = z_(k+1) - a_k*z_1 + b_k*u. For a compartment model all the a, b and z
 * are sums of positive terms. If the coefficients obey relations, the denominator is split into the factors that the
 * inputs cannot excite, and each factor gets such a block, which feeds the one before it.
 */
export function companionForm(model: Model, observableDimension: number, random: Random): CompanionForm | null {
  const system = model.outputs.size === 1 && observableDimension > 0 && expandLinear(model);
  const whole = system && characteristicPolynomial(system);
  if (!system || !whole) return null;
  const describe = (factors: readonly RationalFunction[]) =>
    withCoefficients(cascade(system, factors), model.known, random);
  const denominator = observableDimension < model.states.size ? observablePart(system, whole) : whole;
  const single = describe([denominator]);
  return single.isIndependent ? single : describe(splitByInputs(denominator, single.rows, system.inputs));
}

/** The parts of a function that is affine in the inputs: their coefficients, and the rest. */
function splitInputs(f: RationalFunction, inputs: readonly string[]): { terms: Row; rest: RationalFunction } {
  const terms = inputs.map((input) => ({ coefficient: f.derivative(input), of: input }));
  return { terms, rest: f.specialize(new Map(inputs.map((input) => [input, QQ.zero]))) };
}

/** One block for each monic polynomial in S. Their product must annul the output's free motion. */
function cascade(system: RationalModel, factors: readonly RationalFunction[]): Pick<CompanionForm, "states" | "rows"> {
  const one = ZERO_FUNCTION.pow(0);
  const [output] = system.outputs.values();
  const direct = splitInputs(output, system.inputs);
  const states = [direct.rest];
  const rows: Row[] = [];
  for (const { numerator, denominator } of factors) {
    const head = rows.length;
    for (const above of numerator.coefficientsIn(S).slice(0, -1).reverse()) {
      const coefficient = RationalFunction.of(above, denominator);
      const { terms, rest } = splitInputs(lieDerivative(states[rows.length], system.states), system.inputs);
      states.push(rest.add(coefficient.mul(states[head])));
      rows.push([{ coefficient: one, of: rows.length + 1 }, ...terms, { coefficient: coefficient.neg(), of: head }]);
    }
  }
  // What would be one more state is only the model's constant supply.
  rows[rows.length - 1][0] = { coefficient: states.pop() as RationalFunction, of: null };
  rows.push([{ coefficient: one, of: 0 }, ...direct.terms]);
  return { states, rows: rows.map((row) => row.filter(({ coefficient }) => !coefficient.isZero())) };
}

/** The coefficients come highest power first. */
function polynomialInS(coefficients: readonly RationalFunction[]): RationalFunction {
  return coefficients.reduce((total, coefficient) => total.mul(variable(S)).add(coefficient), ZERO_FUNCTION);
}

/** The monic greatest common divisor of two polynomials in S, of which the first is monic. */
function commonFactor(a: RationalFunction, b: RationalFunction): RationalFunction {
  const common = gcd(a.numerator, b.numerator);
  return RationalFunction.of(common, common.coefficientsIn(S).at(-1));
}

/** The characteristic polynomial without the factor that cancels from the output's response to every start. */
function observablePart(system: RationalModel, whole: RationalFunction): RationalFunction {
  const origin = new Map([...system.states.keys()].map((name) => [name, QQ.zero]));
  const response = polynomialInS(cascade(system, [whole]).states.map((state) => state.sub(state.specialize(origin))));
  return whole.div(commonFactor(whole, response));
}

/** Factors of the denominator. Each after the first divides the numerators of more inputs than the one before it. */
function splitByInputs(
  denominator: RationalFunction,
  rows: readonly Row[],
  inputs: readonly string[],
): RationalFunction[] {
  const numerator = (input: string) =>
    polynomialInS(rows.slice(0, -1).map((row) => row.find((term) => term.of === input)?.coefficient ?? ZERO_FUNCTION));
  const degree = (f: RationalFunction) => f.numerator.degreeIn(S);
  const unexcited = inputs.map((input) => commonFactor(denominator, numerator(input)));
  const factors = [denominator];
  for (const factor of unexcited.sort((a, b) => degree(b) - degree(a))) {
    const last = factors.pop() as RationalFunction;
    const common = commonFactor(last, factor);
    factors.push(...[last.div(common), common].filter((part) => degree(part) > 0));
  }
  return factors;
}

const primitive = (f: RationalFunction) => RationalFunction.ofCoprime(tidiedFactor(f.numerator), f.denominator);

function withCoefficients(
  form: Pick<CompanionForm, "states" | "rows">,
  known: readonly string[],
  random: Random,
): CompanionForm {
  // The denominator's coefficients come first, then the numerators'.
  const terms = form.rows.flat().sort((a, b) => Number(typeof b.of === "number") - Number(typeof a.of === "number"));
  const unknown = variablesOf(terms.map((term) => term.coefficient)).filter((name) => !known.includes(name));
  const coefficients = terms
    .filter(({ coefficient }) => dependsOn(coefficient, unknown))
    .map(({ coefficient }) => primitive(coefficient))
    .filter((f, index, all) => all.findIndex((other) => areProportional(f, other)) === index);
  return {
    ...form,
    coefficients,
    isIndependent:
      new Jacobian(unknown, random).freeNames(coefficients).length === unknown.length - coefficients.length,
  };
}

const ratioOf = (f: RationalFunction, g: RationalFunction) =>
  QQ.div(f.numerator.leadingCoefficient(), g.numerator.leadingCoefficient());
const areProportional = (f: RationalFunction, g: RationalFunction) => g.scale(ratioOf(f, g)).equals(f);

/** The equations of an independent form. `parameters` has its coefficients by name, and `states` names its states. */
export function companionModel(
  { rows }: CompanionForm,
  old: Model,
  parameters: Functions,
  states: readonly string[],
): Model {
  const written = (coefficient: RationalFunction) => {
    const [name, meaning] = [...parameters].find(([, f]) => areProportional(coefficient, f)) ?? [];
    return fromRationalFunction(name && meaning ? variable(name).scale(ratioOf(coefficient, meaning)) : coefficient);
  };
  const factor = (of: Row[number]["of"]): Expression[] =>
    of === null ? [] : [symbol(typeof of === "number" ? states[of] : of)];
  const sides = rows.map((row) =>
    sumPositiveFirst(row.map(({ coefficient, of }) => product([written(coefficient), ...factor(of)]))),
  );
  return withRightSides(old, states, sides);
}
