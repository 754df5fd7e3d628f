import type { Univariate, UnivariateRing } from "./univariate.ts";

/** a(x + by). */
export function translated<T>({ field }: UnivariateRing<T>, a: Univariate<T>, by: T): Univariate<T> {
  const result = [...a];
  for (let start = 0; start < a.length - 1; start++) {
    for (let k = a.length - 2; k >= start; k--) result[k] = field.add(result[k], field.mul(by, result[k + 1]));
  }
  return result;
}

/** The first terms of the power series a/b, where b has a constant term. */
export function divideSeries<T>(
  ring: UnivariateRing<T>,
  a: Univariate<T>,
  b: Univariate<T>,
  precision: number,
): Univariate<T> {
  const { field } = ring;
  const inverse = field.inv(b[0]);
  const quotient: T[] = [];
  for (let k = 0; k < precision; k++) {
    let rest = a[k] ?? field.zero;
    for (let j = 1; j <= k && j < b.length; j++) rest = field.sub(rest, field.mul(b[j], quotient[k - j]));
    quotient.push(field.mul(rest, inverse));
  }
  return ring.trim(quotient);
}
