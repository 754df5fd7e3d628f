import { DivisionByZero, type Field } from "../arithmetic/field.ts";
import { repeatedProduct } from "../arithmetic/power.ts";
import { Polynomial } from "./polynomial.ts";
import { type Univariate, UnivariateRing } from "./univariate.ts";

/** base[name] modulo an irreducible polynomial. An element lists its coordinates in 1, name, name^2, ... */
export class AlgebraicExtension<T> implements Field<Univariate<T>> {
  readonly base: Field<T>;
  readonly ring: UnivariateRing<T>;
  /** Monic. */
  readonly modulus: Univariate<T>;
  readonly name: string;
  readonly degree: number;
  readonly characteristic: number;
  readonly zero: Univariate<T> = [];
  readonly one: Univariate<T>;
  /** The adjoined root. */
  readonly generator: Univariate<T>;

  constructor(base: Field<T>, modulus: Univariate<T>, name = "#alpha") {
    if (modulus.length < 2) throw new RangeError("a minimal polynomial is not constant");
    this.base = base;
    this.ring = new UnivariateRing(base);
    this.modulus = this.ring.monic(modulus);
    this.name = name;
    this.degree = modulus.length - 1;
    this.characteristic = base.characteristic;
    this.one = this.ring.one;
    this.generator = this.reduce(this.ring.x);
  }

  reduce(polynomial: Univariate<T>): Univariate<T> {
    return this.ring.remainder(this.ring.trim(polynomial), this.modulus);
  }

  embed(value: T): Univariate<T> {
    return this.ring.trim([value]);
  }

  /** All `degree` of them, zeros included. */
  coordinates(a: Univariate<T>): T[] {
    return Array.from({ length: this.degree }, (_, power) => a[power] ?? this.base.zero);
  }

  /** Reads the variable `name` as the generator. */
  absorbGenerator(polynomial: Polynomial<T>): Polynomial<Univariate<T>> {
    const others = polynomial.variables.filter((name) => name !== this.name);
    const terms = polynomial.collect(others).map(({ exponents, coefficient }) => ({
      exponents,
      coefficient: this.reduce(this.ring.fromPolynomial(coefficient)),
    }));
    return Polynomial.fromTerms<Univariate<T>>(this, others, terms);
  }

  /** Writes the generator as the variable `name`. */
  exposeGenerator(polynomial: Polynomial<Univariate<T>>): Polynomial<T> {
    const terms = polynomial
      .terms()
      .flatMap((term) =>
        term.coefficient.map((coefficient, k) => ({ exponents: [...term.exponents, k], coefficient })),
      );
    return Polynomial.fromTerms(this.base, [...polynomial.variables, this.name], terms);
  }

  fromInteger(value: number | bigint): Univariate<T> {
    return this.embed(this.base.fromInteger(value));
  }

  add(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    return this.ring.add(a, b);
  }

  sub(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    return this.ring.sub(a, b);
  }

  neg(a: Univariate<T>): Univariate<T> {
    return this.ring.neg(a);
  }

  mul(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    return this.reduce(this.ring.mul(a, b));
  }

  div(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    return this.mul(a, this.inv(b));
  }

  inv(a: Univariate<T>): Univariate<T> {
    if (a.length === 1) return [this.base.inv(a[0])];
    const { gcd, s } = this.ring.extendedGcd(a, this.modulus);
    if (gcd.length !== 1) throw new DivisionByZero();
    return s;
  }

  pow(a: Univariate<T>, exponent: number): Univariate<T> {
    if (exponent < 0) return this.pow(this.inv(a), -exponent);
    return repeatedProduct(a, exponent, this.one, (left, right) => this.mul(left, right));
  }

  isZero(a: Univariate<T>): boolean {
    return a.length === 0;
  }

  equals(a: Univariate<T>, b: Univariate<T>): boolean {
    return this.ring.equals(a, b);
  }

  format(a: Univariate<T>): string {
    return this.ring.toPolynomial(a, this.name).toString();
  }
}
