// The simplest form of a generator.
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";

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
