import { determinant } from "../../algebra/arithmetic/linear-algebra.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { factor } from "../../algebra/polynomial/factor/factor.ts";
import { contentIn } from "../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { tidiedFactor } from "../../identifiability/subfield/simplicity.ts";
import { plainVariable, splitIntoBlocks } from "../../identifiability/subfield/subfield.ts";
import { termCount } from "../../model/size.ts";

/** A determinant's cost is about its size cubed times the terms of its entries, and a long one tells nobody anything. */
const MAX_DETERMINANT_WORK = 4000;
const MAX_FACTORED_TERMS = 200;

/**
 * Polynomials in the old parameters at whose zeros the map breaks down: it has a pole there, or its states become
 * dependent. The second kind is left out where the Jacobian is large or not square.
 */
export function singularLocus(
  parameters: ReadonlyMap<string, RationalFunction>,
  states: ReadonlyMap<string, RationalFunction>,
  oldStates: readonly string[],
): RationalFunction[] {
  const kept = new Set([...states.values()].map(plainVariable));
  const changed = [...states.values()].filter((f) => !plainVariable(f));
  const jacobians = splitIntoBlocks(
    changed,
    oldStates.filter((name) => !kept.has(name)),
  ).flatMap(({ unknowns, generators }) => {
    const work = unknowns.length ** 3 * generators.reduce((total, f) => total + termCount(f), 0);
    if (unknowns.length !== generators.length || work > MAX_DETERMINANT_WORK) return [];
    const matrix = generators.map((f) => unknowns.map((name) => f.derivative(name)));
    return determinant(fractionField(QQ), matrix).numerator;
  });
  const poles = [...parameters.values(), ...states.values()].map((f) => f.denominator);
  const factors = [...poles, ...jacobians]
    .filter((polynomial) => !polynomial.isConstant())
    .flatMap((polynomial) => factorsOf(contentIn(polynomial, oldStates)))
    .map(tidiedFactor);
  return [...new Map(factors.map((polynomial) => [`${polynomial}`, RationalFunction.of(polynomial)])).values()];
}

function factorsOf(polynomial: Polynomial): Polynomial[] {
  if (polynomial.termCount === 1) return polynomial.variables.map((name) => Polynomial.variable(QQ, name));
  if (polynomial.termCount > MAX_FACTORED_TERMS) return [polynomial];
  return factor(polynomial).factors.map((part) => part.factor);
}
