import { isRationalField, QQ, type Rational, splitContent } from "../arithmetic/rational.ts";
import type { Polynomial } from "./polynomial.ts";

/** The constant by which `normalize` multiplies. */
export function normalizingFactor<T>(polynomial: Polynomial<T>): T {
  const { field } = polynomial;
  if (polynomial.isZero()) return field.one;
  if (!isRationalField(field)) return field.inv(polynomial.leadingCoefficient());
  const coefficients = polynomial.coefficients as readonly Rational[];
  const { content } = splitContent(coefficients);
  return QQ.inv(coefficients[0].num < 0n ? QQ.neg(content) : content) as T;
}

/**
 * The chosen one among a polynomial's constant multiples: over Q that with coprime integer
 * coefficients and a positive leading one, over any other field the monic one.
 */
export function normalize<T>(polynomial: Polynomial<T>): Polynomial<T> {
  return polynomial.scale(normalizingFactor(polynomial));
}
