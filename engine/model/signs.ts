// Signs and poles of formulas where all names are positive, as a modeller's parameters and states mostly are.
import { QQ, type Rational } from "../algebra/arithmetic/rational.ts";
import { Polynomial } from "../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import { isRational, symbolsOf, topologicalOrder } from "./expression.ts";
import { rightSidesOf } from "./model.ts";
import { toRationalFunction } from "./rational.ts";
import type { Functions } from "./rational-model.ts";
import { expandsWithin } from "./size.ts";
import type { Expression, Model } from "./types.ts";

/** A longer formula is not expanded just to see its signs: a sum of many rate laws would take longer than its analysis. */
const MAX_EXPANDED_TERMS = 100;

/** 0 stands for a sign that may change. */
export type Sign = 1 | 0 | -1;

/** Read off the coefficients, so 1 and -1 are proofs, while a^2 - a*b + b^2 gets 0. */
function signOfPolynomial({ coefficients }: Polynomial): Sign {
  const negative = coefficients.filter(({ num }) => num < 0n).length;
  return negative === 0 ? (Number(coefficients.length > 0) as Sign) : negative === coefficients.length ? -1 : 0;
}

export function signOf(f: RationalFunction): Sign {
  return ((signOfPolynomial(f.numerator) * signOfPolynomial(f.denominator)) | 0) as Sign;
}

/** Whether the denominator may vanish at positive values. */
export function hasPole(f: RationalFunction): boolean {
  return signOfPolynomial(f.denominator) === 0;
}

/** What the expressions divide by, as they are written. */
export function divisorsOf(roots: readonly Expression[]): Expression[] {
  const bases = topologicalOrder(roots).flatMap((node) =>
    node.kind === "power" && node.exponent < 0 ? node.base : [],
  );
  return [...new Set(bases.flatMap((base) => (base.kind === "product" ? base.factors : base)))];
}

const isSmall = (node: Expression) => isRational([node]) && expandsWithin([node], MAX_EXPANDED_TERMS);

/**
 * The divisors of the equations that may vanish at positive values. For a new model, `meanings` gives its names in the
 * old ones, and it is those that are positive.
 */
export function polesOf(model: Model, meanings: Functions = new Map()): Expression[] {
  return divisorsOf(rightSidesOf(model)).filter((divisor) => {
    if (!isSmall(divisor)) return false;
    const f = toRationalFunction(divisor);
    const isPositive = f.variables.every(
      (name) => !meanings.has(name) || signOf(meanings.get(name) as RationalFunction) > 0,
    );
    return !(isPositive && signOf(f) !== 0) && signOf(f.substitute(meanings)) === 0;
  });
}

/**
 * The remainders such as 1 - r or 1 - p - q that the equations hold, written out or not. The model's rates have their
 * intended signs only where these are positive.
 */
export function remaindersOf(model: Model): Polynomial[] {
  const signals = new Set([...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])]);
  const found = new Map<string, Polynomial>();
  for (const node of topologicalOrder(rightSidesOf(model))) {
    if (node.kind !== "sum" || !isSmall(node)) continue;
    const moving = symbolsOf([node]).filter((name) => signals.has(name));
    for (const { coefficient } of toRationalFunction(node).numerator.collect(moving)) {
      const remainder = signOfPolynomial(coefficient) === 0 && asRemainder(coefficient);
      if (remainder) found.set(`${remainder}`, remainder);
    }
  }
  return [...found.values()];
}

/** The factor of the polynomial that is 1 minus something positive, if it has that form but for a monomial. */
function asRemainder(polynomial: Polynomial): Polynomial | null {
  const terms = polynomial.terms();
  const lowest = polynomial.variables.map((_, column) => Math.min(...terms.map(({ exponents }) => exponents[column])));
  const rest = polynomial.quotient(
    Polynomial.fromTerms(QQ, polynomial.variables, [{ exponents: lowest, coefficient: QQ.one }]),
  );
  if (QQ.isZero(rest.constantTerm())) return null;
  const remainder = rest.scale(QQ.inv(rest.constantTerm()));
  return signOfPolynomial(remainder.sub(Polynomial.one(QQ))) < 0 ? remainder : null;
}

/** Whether no remainder is negative at these values, if the names without a value are small enough. */
export function keepsSigns(remainders: readonly Polynomial[], values: ReadonlyMap<string, Rational>): boolean {
  return remainders.every((remainder) => {
    const rest = remainder.specialize(values);
    return rest.isZero() || rest.constantTerm().num > 0n;
  });
}
