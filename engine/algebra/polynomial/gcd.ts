import type { Field } from "../arithmetic/field.ts";
import { Random } from "../arithmetic/random.ts";
import { gcdDegreeBounds, hasModularGcd, type ScaledFactor, scaledFactorCandidates } from "./modular-gcd.ts";
import { normalize } from "./normalize.ts";
import { Polynomial, variablesOf } from "./polynomial.ts";
import { leadingCoefficientIn, subresultants } from "./resultant.ts";

/** Attempts fail only by bad luck, which is common only with a small prime and many terms. */
const MODULAR_ATTEMPTS = 12;

/** A field that knows a better way to the gcd of its polynomials than a remainder sequence. */
export interface FieldWithGcd<T> extends Field<T> {
  polynomialGcd(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T>;
}

/** Normalized (see normalize.ts). The answer is exact: chance affects only the running time. */
export function gcd<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  if (a.isZero() || b.isZero()) return normalize(a.add(b));
  if (!a.variables.some((name) => b.variables.includes(name))) return Polynomial.one(a.field);
  if (a.equals(b)) return normalize(a);
  const [aMonomial, bMonomial] = [monomialContent(a), monomialContent(b)];
  if (aMonomial.isConstant() && bMonomial.isConstant()) return normalize(generalGcd(a, b));
  const shared = monomialContent(aMonomial.add(bMonomial));
  if (a.termCount === 1 || b.termCount === 1) return shared;
  return gcd(a.quotient(aMonomial), b.quotient(bMonomial)).mul(shared);
}

/** The gcd, with a = gcd * left and b = gcd * right. */
export function gcdWithCofactors<T>(
  a: Polynomial<T>,
  b: Polynomial<T>,
): { gcd: Polynomial<T>; left: Polynomial<T>; right: Polynomial<T> } {
  const divisor = gcd(a, b);
  if (divisor.isConstant()) return { gcd: divisor, left: a, right: b };
  return { gcd: divisor, left: a.quotient(divisor), right: b.quotient(divisor) };
}

function gcdOfAll<T>(field: Field<T>, polynomials: readonly Polynomial<T>[]): Polynomial<T> {
  let divisor = Polynomial.zero(field);
  for (const next of polynomials.toSorted((a, b) => a.termCount - b.termCount)) {
    divisor = gcd(divisor, next);
    if (divisor.isOne()) break;
  }
  return divisor;
}

export function lcm<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  return normalize(a.mul(gcdWithCofactors(a, b).right));
}

/** The largest factor that is free of the named variables. */
export function contentIn<T>(polynomial: Polynomial<T>, names: readonly string[]): Polynomial<T> {
  const coefficients = polynomial.collect(names).map((term) => term.coefficient);
  return gcdOfAll(polynomial.field, coefficients);
}

/** Without the factors that are free of the named variables, normalized. */
export function primitivePartIn<T>(polynomial: Polynomial<T>, names: readonly string[]): Polynomial<T> {
  if (polynomial.isZero()) return polynomial;
  return normalize(polynomial.quotient(contentIn(polynomial, names)));
}

/** The largest monomial that divides a nonzero polynomial. */
function monomialContent<T>(polynomial: Polynomial<T>): Polynomial<T> {
  const { field, variables, list } = polynomial;
  const { width } = list;
  const exponents = list.exponents.slice(list.exponents.length - width);
  for (let column = 0; column < width; column++) {
    for (let at = column; at < list.exponents.length && exponents[column] > 0; at += width) {
      exponents[column] = Math.min(exponents[column], list.exponents[at]);
    }
  }
  return new Polynomial(field, variables, { width, exponents, coefficients: [field.one] });
}

function generalGcd<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  if ("polynomialGcd" in a.field) return (a.field as FieldWithGcd<T>).polynomialGcd(a, b);
  if (hasModularGcd(a.field)) {
    const random = new Random(a.termCount + b.termCount);
    for (let attempt = 0; attempt < MODULAR_ATTEMPTS; attempt++) {
      const found = modularGcd(a, b, random);
      if (found) return found;
    }
  }
  return subresultantGcd(a, b);
}

function modularGcd<T>(a: Polynomial<T>, b: Polynomial<T>, random: Random): Polynomial<T> | null {
  const bounds = gcdDegreeBounds(a, b, random);
  const names = variablesOf([a, b]);
  const absent = names.filter((name) => !bounds.get(name));
  if (absent.length === names.length) return Polynomial.one(a.field);
  const meetsBounds = (divisor: Polynomial<T>) =>
    names.every((name) => divisor.degreeIn(name) === (bounds.get(name) ?? 0));
  if (meetsBounds(b) && a.divideExactly(b)) return b;
  if (meetsBounds(a) && b.divideExactly(a)) return a;
  if (absent.length > 0) {
    const parts = [a, b].flatMap((part) => part.collect(absent).map((term) => term.coefficient));
    return gcdOfAll(a.field, parts);
  }
  const factor = chooseScaledFactor(a, b, bounds);
  for (const candidate of scaledFactorCandidates(factor, random)) {
    const primitive = primitivePartIn(candidate, [factor.main]);
    const divisor = factor.wanted === "gcd" ? primitive : factor.b.divideExactly(primitive);
    if (divisor === null) continue;
    const common = factor.wanted === "gcd" ? divisor : primitivePartIn(divisor, [factor.main]);
    const left = a.divideExactly(common);
    const right = left && b.divideExactly(common);
    if (left && right) return meetsBounds(common) ? common : common.mul(gcd(left, right));
  }
  return null;
}

/** Picks the main variable with the simplest leading coefficient, and the smaller unknown. */
function chooseScaledFactor<T>(
  first: Polynomial<T>,
  second: Polynomial<T>,
  bounds: ReadonlyMap<string, number>,
): ScaledFactor<T> {
  const [a, b] = first.termCount >= second.termCount ? [first, second] : [second, first];
  const { width, exponents } = b.list;
  const leadingSizes = b.degrees.map(() => 0);
  for (let at = 0; at < exponents.length; at++) {
    if (exponents[at] === b.degrees[at % width]) leadingSizes[at % width]++;
  }
  const main = b.variables[leadingSizes.indexOf(Math.min(...leadingSizes))];
  const bound = (name: string) => bounds.get(name) ?? 0;
  const surplus = b.variables.reduce((sum, name) => sum + b.degreeIn(name) - 2 * bound(name), 0);
  const wanted = surplus >= 0 ? "gcd" : "cofactor";
  const bLeading = leadingCoefficientIn(b, main);
  const leading = wanted === "gcd" ? gcd(leadingCoefficientIn(a, main), bLeading) : bLeading;
  const degreeBounds = new Map(
    b.variables.map((name) => {
      const own = wanted === "gcd" ? bound(name) : b.degreeIn(name) - bound(name);
      return [name, Math.min(own + leading.degreeIn(name), b.degreeIn(name))];
    }),
  );
  return { a, b, main, gcdDegree: bound(main), wanted, leading, degreeBounds };
}

function subresultantGcd<T>(a: Polynomial<T>, b: Polynomial<T>): Polynomial<T> {
  const [name] = a.variables
    .filter((variable) => b.variables.includes(variable))
    .sort((x, y) => a.degreeIn(x) + b.degreeIn(x) - a.degreeIn(y) - b.degreeIn(y));
  if (a.degreeIn(name) < b.degreeIn(name)) return subresultantGcd(b, a);
  const [aContent, bContent] = [contentIn(a, [name]), contentIn(b, [name])];
  const content = gcd(aContent, bContent);
  const { resultant, last } = subresultants(a.quotient(aContent), b.quotient(bContent), name);
  return resultant.isZero() ? primitivePartIn(last, [name]).mul(content) : content;
}
