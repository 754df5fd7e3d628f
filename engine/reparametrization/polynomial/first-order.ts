import { QQ } from "../../algebra/arithmetic/rational.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { linearRoot } from "../../algebra/polynomial/linear-root.ts";
import { overCommonDenominator } from "../../algebra/polynomial/rational-function.ts";
import { dependsOn, functionsOf, isPolynomialModel, type RationalModel } from "../../model/rational-model.ts";
import { changeState, moveToInfinity, STATE } from "../first-order/one-state.ts";

/**
 * For an observable one-state model: why no polynomial model, of any dimension, has the same input-output behaviour.
 * Null if one does. The observable state of such a model can be taken to be a polynomial (Noether), so it differs from
 * this one by a Möbius change that puts the outputs' only pole at infinity.
 */
export function whyNotPolynomial(model: RationalModel): string | null {
  if (functionsOf(model).some(({ denominator }) => dependsOn(denominator, model.inputs))) {
    return "an input stands in a denominator, and no change of the state removes it";
  }
  const outputs = [...model.outputs.values()];
  const { denominator } = overCommonDenominator(QQ, outputs);
  const finite = denominator.quotient(gcd(denominator, denominator.derivative(STATE)));
  const hasInfinity = outputs.some((f) => f.numerator.degreeIn(STATE) > f.denominator.degreeIn(STATE));
  if (finite.degreeIn(STATE) + Number(hasInfinity) > 1) {
    return "the output is infinite at more than one value of the state, and a polynomial only at infinity";
  }
  const pole = hasInfinity ? null : linearRoot(finite, STATE);
  if (isPolynomialModel(changeState(model, moveToInfinity(pole)))) return null;
  return "in every state in which the output is a polynomial, the state's rate has a pole";
}
