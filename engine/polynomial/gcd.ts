import { normalize } from "./normalize.ts";
import { Polynomial } from "./polynomial.ts";
import { subresultants } from "./resultant.ts";

export interface GcdWithCofactors<T> {
  gcd: Polynomial<T>;
  left: Polynomial<T>;
  right: Polynomial<T>;
}

export function gcdWithCofactors<T>(a: Polynomial<T>, b: Polynomial<T>): GcdWithCofactors<T> {
  const divisor = gcd(a, b);
  if (divisor.isConstant()) return { gcd: divisor, left: a, right: b };
  return { gcd: divisor, left: a.quotient(divisor), right: b.quotient(divisor) };
}

export function gcd<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  if (a.isZero() || b.isZero()) return normalize(a.add(b));
  const name = a.variables.find((variable) => b.variables.includes(variable));
  if (name === undefined) return Polynomial.one(a.field);
  if (a.degreeIn(name) < b.degreeIn(name)) return gcd(b, a);
  const [aContent, bContent] = [contentIn(a, [name]), contentIn(b, [name])];
  const content = gcd(aContent, bContent);
  const { resultant, last } = subresultants(a.quotient(aContent), b.quotient(bContent), name);
  if (!resultant.isZero()) return content;
  return normalize(last.quotient(contentIn(last, [name])).mul(content));
}

export function contentIn<T>(a: Polynomial<T>, names: readonly string[]): Polynomial<T> {
  return a.collect(names).reduce((g, term) => gcd(g, term.coefficient), Polynomial.zero(a.field));
}

export function lcm<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  return normalize(a.mul(gcdWithCofactors(a, b).right));
}
