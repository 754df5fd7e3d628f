// The outputs' derivatives, with the inputs split off. Together they generate all that the outputs determine.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import { contentIn } from "../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { symbolsOf } from "../../model/expression.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { dependsOn, type Functions, lieDerivative, variable } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";

/** Nobody wants a state this long, and its derivative would be longer still. */
const MAX_TERMS = 1500;

/** Each state's rate, expanded when it is first needed. */
export function expandedRates(rates: ReadonlyMap<string, Expression>): Pick<Functions, "get"> {
  const expanded = new Map<string, RationalFunction>();
  const get = (name: string) => {
    const rate = rates.get(name);
    if (rate && !expanded.has(name)) expanded.set(name, toRationalFunction(rate));
    return expanded.get(name);
  };
  return { get };
}

/** `observed` are states that are known to be invariant, and `isInvariant` decides whether a simpler form is one too. */
export function lieInvariants(
  model: Model,
  observed: readonly string[],
  isInvariant: (f: RationalFunction) => boolean,
  random: Random,
): RationalFunction[] {
  const states = [...model.states.keys()];
  const jacobian = new Jacobian(states, random);
  const reached = jacobian.span(observed.map(variable));
  const rates = expandedRates(model.states);
  const found: RationalFunction[] = [];
  const hidden = new Set(states.filter((name) => !observed.includes(name)));
  const showsHidden = (side: Expression) => symbolsOf([side]).some((name) => hidden.has(name));
  const sides = [...model.outputs.values(), ...observed.map((name) => model.states.get(name) as Expression)];
  const queue = sides.filter(showsHidden).map(toRationalFunction);
  // An array's iterator also visits what is added on the way.
  for (const withInputs of queue) {
    for (const coefficient of coefficientsIn(withInputs, model.inputs).coefficients) {
      for (const f of termCount(coefficient) <= MAX_TERMS
        ? simplified(coefficient, states, observed, isInvariant)
        : []) {
        found.push(f);
        if (reached.add(jacobian.row(f))) queue.push(lieDerivative(f, rates));
      }
    }
  }
  return found;
}

/**
 * The summands that are invariant on their own, and the sum of the others or, if they are invariant, its coefficients in
 * the observed states. Each comes without its invariant factor.
 */
function simplified(
  f: RationalFunction,
  states: readonly string[],
  observed: readonly string[],
  isInvariant: (f: RationalFunction) => boolean,
): RationalFunction[] {
  if (!dependsOn(f, states)) return [];
  const summands = f.numerator.collect(states).map(({ exponents, coefficient }) => {
    const monomial = Polynomial.fromTerms(QQ, states, [{ exponents, coefficient: QQ.one }]);
    return coefficient.mul(monomial);
  });
  const tied = summands.filter((summand) => !isInvariant(RationalFunction.of(summand, f.denominator)));
  const rest = RationalFunction.of(Polynomial.sum(QQ, tied), f.denominator);
  const factors = rest.isZero() ? [] : coefficientsIn(rest, observed).coefficients;
  const alone = summands
    .filter((summand) => !tied.includes(summand))
    .map((summand) => RationalFunction.of(summand, f.denominator));
  return [...(factors.every(isInvariant) ? factors : [rest]), ...alone]
    .filter((piece) => dependsOn(piece, states))
    .map((piece) => {
      const content = RationalFunction.of(contentIn(piece.numerator, states), contentIn(piece.denominator, states));
      return tidied(isInvariant(content) ? piece.div(content) : piece);
    });
}
