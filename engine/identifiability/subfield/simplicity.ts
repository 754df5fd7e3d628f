// How simple a generator is, and its simplest form.
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";

export function termCount(f: RationalFunction): number {
  return f.numerator.termCount + f.denominator.termCount;
}

/** Roughly the length of the function on the page. Minus signs and odd coefficients count a little. */
export function sizeOf(f: RationalFunction): number {
  let size = 0;
  for (const part of f.isPolynomial() ? [f.numerator] : [f.numerator, f.denominator]) {
    for (const exponent of part.list.exponents) size += exponent;
    for (const { num, den } of part.coefficients) size += 1 + (num < 0n ? 0.3 : 0) + (num * num * den === 1n ? 0 : 0.4);
  }
  return size;
}

/** The constant multiple with coprime integer coefficients and the fewer minus signs. */
export function tidiedFactor(polynomial: Polynomial): Polynomial {
  const primitive = normalize(polynomial);
  const negative = primitive.coefficients.filter(({ num }) => num < 0n).length;
  return 2 * negative > primitive.termCount ? primitive.neg() : primitive;
}

/** A function that generates the same field, without a constant factor or summand. */
export function tidied(f: RationalFunction): RationalFunction {
  const { numerator, denominator } = f;
  if (!f.isPolynomial()) {
    return numerator.isConstant() ? tidied(f.inv()) : RationalFunction.ofCoprime(tidiedFactor(numerator), denominator);
  }
  return RationalFunction.of(tidiedFactor(numerator.sub(Polynomial.constant(QQ, numerator.constantTerm()))));
}
