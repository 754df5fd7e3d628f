// Which invariants of a direction make the best new names.
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { factor } from "../../algebra/polynomial/factor/factor.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { dependsOn, type Functions, lieDerivative } from "../../model/rational-model.ts";
import { hasPole, signOf } from "../../model/signs.ts";
import { sizeOf, termCount } from "../../model/size.ts";

/** Longer functions are neither factored nor combined, which would take longer than all the rest. */
const MAX_POLISHED_TERMS = 40;
/** A pole at positive values outweighs any length that a reader would accept. */
export const POLE_COST = 200;
/** A name that can be negative costs as much as a few more terms. */
const SIGN_COST = 6;
/** States that are affine in the old ones keep a polynomial model polynomial. */
const NONLINEAR_COST = 20;

/** How unwelcome a function of the modeller's names is as a new name. */
export function costOf(f: RationalFunction, states: readonly string[]): number {
  const used = states.filter((name) => f.variables.includes(name));
  const degrees = f.numerator.collect(used).map(({ exponents }) => exponents.reduce((a, b) => a + b, 0));
  const isNonlinear = dependsOn(f.denominator, used) || Math.max(...degrees) > 1;
  return (
    sizeOf(f) + (hasPole(f) ? POLE_COST : 0) + (signOf(f) === 0 ? SIGN_COST : 0) + (isNonlinear ? NONLINEAR_COST : 0)
  );
}

/** The quotients of each relation's coefficients, both ways up, without the factors that are invariant on their own. */
export function candidatesFrom(relations: readonly RationalFunction[][], direction: Functions): RationalFunction[] {
  const moving = [...direction.keys()];
  const found = new Map<string, RationalFunction>();
  const add = (f: RationalFunction) => {
    if (!dependsOn(f, moving)) return;
    for (const form of [tidied(f), tidied(f.inv())]) found.set(`${form}`, form);
  };
  for (const coefficients of relations) {
    const short = coefficients.filter((f) => termCount(f) <= MAX_POLISHED_TERMS);
    for (const f of coefficients) if (!short.includes(f)) add(f);
    for (const [index, f] of short.entries()) {
      for (const g of short.slice(index + 1)) for (const part of invariantParts(f.div(g), direction)) add(part);
    }
  }
  return [...found.values()];
}

/** Each invariant factor, and the product of the others. */
function invariantParts(f: RationalFunction, direction: Functions): RationalFunction[] {
  if (termCount(f) > MAX_POLISHED_TERMS) return [f];
  const parts: RationalFunction[] = [];
  let rest = RationalFunction.constant(QQ, QQ.one);
  for (const [polynomial, sign] of [[f.numerator, 1] as const, [f.denominator, -1] as const]) {
    for (const { factor: irreducible, multiplicity } of factor(polynomial).factors) {
      const part = RationalFunction.of(irreducible);
      if (lieDerivative(part, direction).isZero()) parts.push(part);
      else rest = rest.mul(part.pow(sign * multiplicity));
    }
  }
  return [...parts, rest];
}
