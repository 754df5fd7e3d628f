import { DivisionByZero, type Field } from "../arithmetic/field.ts";
import type { Rational } from "../arithmetic/rational.ts";
import { type FieldWithGcd, gcd, gcdWithCofactors, lcm } from "./gcd.ts";
import { normalizingFactor } from "./normalize.ts";
import { Polynomial, variablesOf } from "./polynomial.ts";

/**
 * A quotient of polynomials in lowest terms. The denominator is normalized (see normalize.ts),
 * so equal functions have equal parts and a polynomial has the denominator 1.
 */
export class RationalFunction<T = Rational> {
  readonly numerator: Polynomial<T>;
  readonly denominator: Polynomial<T>;

  private constructor(numerator: Polynomial<T>, denominator: Polynomial<T>) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  /** Cancels common factors. Throws DivisionByZero. */
  static of<T>(numerator: Polynomial<T>, denominator?: Polynomial<T>): RationalFunction<T> {
    if (!denominator) return new RationalFunction(numerator, Polynomial.one(numerator.field));
    if (denominator.isZero()) throw new DivisionByZero();
    const { left, right } = gcdWithCofactors(numerator, denominator);
    return RationalFunction.ofCoprime(left, right);
  }

  /** For parts that are known to have no common factor. */
  static ofCoprime<T>(numerator: Polynomial<T>, denominator: Polynomial<T>): RationalFunction<T> {
    if (denominator.isZero()) throw new DivisionByZero();
    if (numerator.isZero()) return RationalFunction.of(numerator);
    const factor = normalizingFactor(denominator);
    return new RationalFunction(numerator.scale(factor), denominator.scale(factor));
  }

  static constant<T>(field: Field<T>, value: T): RationalFunction<T> {
    return RationalFunction.of(Polynomial.constant(field, value));
  }

  static variable<T>(field: Field<T>, name: string): RationalFunction<T> {
    return RationalFunction.of(Polynomial.variable(field, name));
  }

  get field(): Field<T> {
    return this.numerator.field;
  }

  get variables(): readonly string[] {
    if (this.isPolynomial()) return this.numerator.variables;
    return variablesOf([this.numerator, this.denominator]);
  }

  isZero(): boolean {
    return this.numerator.isZero();
  }

  isPolynomial(): boolean {
    return this.denominator.isConstant();
  }

  isConstant(): boolean {
    return this.isPolynomial() && this.numerator.isConstant();
  }

  /** The larger of the degrees above and below the line. */
  degreeIn(name: string): number {
    return Math.max(this.numerator.degreeIn(name), this.denominator.degreeIn(name));
  }

  equals(other: RationalFunction<T>): boolean {
    return this.numerator.equals(other.numerator) && this.denominator.equals(other.denominator);
  }

  /** Henrici: only a factor that the denominators share can cancel. */
  add(other: RationalFunction<T>): RationalFunction<T> {
    if (this.isZero()) return other;
    if (other.isZero()) return this;
    const { gcd: shared, left, right } = gcdWithCofactors(this.denominator, other.denominator);
    const reduced = gcdWithCofactors(this.numerator.mul(right).add(other.numerator.mul(left)), shared);
    return RationalFunction.ofCoprime(reduced.left, reduced.right.mul(left).mul(right));
  }

  sub(other: RationalFunction<T>): RationalFunction<T> {
    return this.add(other.neg());
  }

  neg(): RationalFunction<T> {
    return new RationalFunction(this.numerator.neg(), this.denominator);
  }

  scale(factor: T): RationalFunction<T> {
    return RationalFunction.ofCoprime(this.numerator.scale(factor), this.denominator);
  }

  mul(other: RationalFunction<T>): RationalFunction<T> {
    const first = gcdWithCofactors(this.numerator, other.denominator);
    const second = gcdWithCofactors(other.numerator, this.denominator);
    return RationalFunction.ofCoprime(first.left.mul(second.left), first.right.mul(second.right));
  }

  inv(): RationalFunction<T> {
    return RationalFunction.ofCoprime(this.denominator, this.numerator);
  }

  div(other: RationalFunction<T>): RationalFunction<T> {
    return this.mul(other.inv());
  }

  pow(exponent: number): RationalFunction<T> {
    if (exponent < 0) return this.inv().pow(-exponent);
    return new RationalFunction(this.numerator.pow(exponent), this.denominator.pow(exponent));
  }

  derivative(name: string): RationalFunction<T> {
    const { numerator, denominator } = this;
    const { gcd: shared, left, right } = gcdWithCofactors(denominator, denominator.derivative(name));
    const top = numerator.derivative(name).mul(left).sub(numerator.mul(right));
    // Only a factor of the denominator that is free of the variable can cancel, and it is shared.
    const reduced = gcdWithCofactors(top, shared);
    return RationalFunction.ofCoprime(reduced.left, reduced.right.mul(left).mul(left));
  }

  /** Replaces all the given variables at once. Throws DivisionByZero. */
  substitute(images: ReadonlyMap<string, RationalFunction<T>>): RationalFunction<T> {
    const replacements = this.variables.flatMap((name) => {
      const image = images.get(name);
      if (!image) return [];
      const degree = Math.max(this.numerator.degreeIn(name), this.denominator.degreeIn(name));
      const denominatorPowers = [Polynomial.one(this.field)];
      for (let k = 0; k < degree; k++) {
        denominatorPowers.push(denominatorPowers[k].mul(image.denominator));
      }
      return { name, numerator: image.numerator, denominatorPowers };
    });
    if (replacements.length === 0) return this;
    // Both parts are multiplied by the same powers of the images' denominators.
    const cleared = (part: Polynomial<T>, index: number): Polynomial<T> => {
      if (index === replacements.length || part.isZero()) return part;
      const { name, numerator, denominatorPowers } = replacements[index];
      const degree = denominatorPowers.length - 1;
      return part
        .coefficientsIn(name)
        .reduceRight(
          (sum, coefficient, k) =>
            sum.mul(numerator).add(cleared(coefficient, index + 1).mul(denominatorPowers[degree - k])),
          Polynomial.zero(this.field),
        );
    };
    return RationalFunction.of(cleared(this.numerator, 0), cleared(this.denominator, 0));
  }

  rename(newNames: ReadonlyMap<string, string>): RationalFunction<T> {
    return RationalFunction.of(this.numerator.rename(newNames), this.denominator.rename(newNames));
  }

  /** Gives values to some of the variables. Throws DivisionByZero. */
  specialize(values: ReadonlyMap<string, T>): RationalFunction<T> {
    const { numerator, denominator } = this;
    return RationalFunction.of(numerator.specialize(values), denominator.specialize(values));
  }

  /** Throws DivisionByZero at a pole. */
  evaluate(values: ReadonlyMap<string, T>): T {
    return this.field.div(this.numerator.evaluate(values), this.denominator.evaluate(values));
  }

  /** Throws DivisionByZero if the denominator maps to zero. */
  mapCoefficients<U>(field: Field<U>, map: (coefficient: T) => U): RationalFunction<U> {
    return RationalFunction.of(
      this.numerator.mapCoefficients(field, map),
      this.denominator.mapCoefficients(field, map),
    );
  }

  toString(): string {
    const { numerator, denominator } = this;
    if (this.isPolynomial()) return numerator.toString();
    const top = numerator.termCount > 1 ? `(${numerator})` : `${numerator}`;
    const isPower = denominator.termCount === 1 && denominator.variables.length === 1;
    return isPower ? `${top}/${denominator}` : `${top}/(${denominator})`;
  }
}

/** The least common denominator of the functions, and their numerators over it. */
export function overCommonDenominator<T>(
  base: Field<T>,
  functions: readonly RationalFunction<T>[],
): { numerators: Polynomial<T>[]; denominator: Polynomial<T> } {
  const denominator = functions.reduce((all, f) => lcm(all, f.denominator), Polynomial.one(base));
  const numerators = functions.map((f) => f.numerator.mul(denominator.quotient(f.denominator)));
  return { numerators, denominator };
}

/** By Gauss's lemma, the gcd over the base field with the denominators cleared. */
function gcdOverFractions<T>(
  base: Field<T>,
  a: Polynomial<RationalFunction<T>>,
  b: Polynomial<RationalFunction<T>>,
): Polynomial<RationalFunction<T>> {
  const names = variablesOf([a, b]);
  // The coefficients may use the same names as the polynomials, so the latter get longer ones.
  const inner = variablesOf([...a.coefficients, ...b.coefficients]);
  const prefix = "#".repeat(Math.max(0, ...inner.map((name) => name.length)));
  const aliases = names.map((name) => prefix + name);
  const [left, right] = [a, b].map((polynomial) => {
    const { numerators } = overCommonDenominator(base, polynomial.coefficients);
    const parts = polynomial.terms(names).map(({ exponents }, term) => {
      const monomial = Polynomial.fromTerms(base, aliases, [{ exponents, coefficient: base.one }]);
      return numerators[term].mul(monomial);
    });
    return Polynomial.sum(base, parts);
  });
  const terms = gcd(left, right)
    .collect(aliases)
    .map((term) => ({ ...term, coefficient: RationalFunction.of(term.coefficient) }));
  return Polynomial.fromTerms(a.field, names, terms);
}

const fractionFields = new WeakMap<Field<unknown>, Field<unknown>>();

/** The rational functions over a field, in any variables. One base always gives one object. */
export function fractionField<T = Rational>(base: Field<T>): Field<RationalFunction<T>> {
  const known = fractionFields.get(base);
  if (known) return known as Field<RationalFunction<T>>;
  const field: FieldWithGcd<RationalFunction<T>> = {
    zero: RationalFunction.constant(base, base.zero),
    one: RationalFunction.constant(base, base.one),
    characteristic: base.characteristic,
    fromInteger: (value) => RationalFunction.constant(base, base.fromInteger(value)),
    add: (a, b) => a.add(b),
    sub: (a, b) => a.sub(b),
    neg: (a) => a.neg(),
    mul: (a, b) => a.mul(b),
    div: (a, b) => a.div(b),
    inv: (a) => a.inv(),
    pow: (a, exponent) => a.pow(exponent),
    isZero: (a) => a.isZero(),
    equals: (a, b) => a.equals(b),
    format: (a) => a.toString(),
    polynomialGcd: (a, b) => gcdOverFractions(base, a, b),
  };
  fractionFields.set(base, field);
  return field;
}
