// The companion form of a linear model with one output, by linear algebra and gcds alone.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { lieDerivative, type RationalModel, variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { type LinearForm, linearForm, type Term } from "./form.ts";
import { characteristicPolynomial, expandLinear, FRACTIONS, S } from "./system.ts";

/**
 * Its coefficients generate the identifiable field. Null for another kind of model, or one with too many terms.
 * With s^n + a1*s^(n-1) + ... + an as the denominator of
 * the transfer function, the states obey z_k' = z_(k+1) - a_k*z_1 + b_k*u. For a compartment model all the a, b and z
 * are sums of positive terms. If the coefficients obey relations, the denominator is split into the factors that the
 * inputs cannot excite, and each factor gets such a block, which feeds the one before it.
 */
export function companionForm(model: Model, observableDimension: number, random: Random): LinearForm | null {
  const system = model.outputs.size === 1 && observableDimension > 0 && expandLinear(model);
  const whole = system && characteristicPolynomial(system);
  if (!system || !whole) return null;
  const describe = (factors: readonly RationalFunction[]) => {
    const { states, rows } = cascade(system, factors);
    return linearForm(states, rows, model.known, random);
  };
  const denominator = observableDimension < model.states.size ? observablePart(system, whole) : whole;
  const single = describe([denominator]);
  return single.isIndependent ? single : describe(splitByInputs(denominator, single.rows, system.inputs));
}

/** The parts of a function that is affine in the inputs: their coefficients, and the rest. */
function splitInputs(f: RationalFunction, inputs: readonly string[]): { terms: Term[]; rest: RationalFunction } {
  const terms = inputs.map((input) => ({ coefficient: f.derivative(input), of: input }));
  return { terms, rest: f.specialize(new Map(inputs.map((input) => [input, QQ.zero]))) };
}

/** One block for each monic polynomial in S. Their product must annul the output's free motion. */
function cascade(system: RationalModel, factors: readonly RationalFunction[]): Pick<LinearForm, "states" | "rows"> {
  const { one } = FRACTIONS;
  const [output] = system.outputs.values();
  const direct = splitInputs(output, system.inputs);
  const states = [direct.rest];
  const rows: Term[][] = [];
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
  return { states, rows };
}

/** The coefficients come highest power first. */
function polynomialInS(coefficients: readonly RationalFunction[]): RationalFunction {
  return coefficients.reduce((total, coefficient) => total.mul(variable(S)).add(coefficient), FRACTIONS.zero);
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
  rows: LinearForm["rows"],
  inputs: readonly string[],
): RationalFunction[] {
  const numerator = (input: string) =>
    polynomialInS(rows.slice(0, -1).map((row) => row.find((term) => term.of === input)?.coefficient ?? FRACTIONS.zero));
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
