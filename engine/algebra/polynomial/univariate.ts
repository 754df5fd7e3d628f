import { DivisionByZero, type Field } from "../arithmetic/field.ts";
import { repeatedProduct } from "../arithmetic/power.ts";
import { Polynomial } from "./polynomial.ts";

/** Entry k is the coefficient of x^k. The last entry is not zero, so zero is the empty list. */
export type Univariate<T> = readonly T[];

/** Arithmetic of dense polynomials in one variable over a field. */
export class UnivariateRing<T> {
  readonly field: Field<T>;
  readonly zero: Univariate<T> = [];
  readonly one: Univariate<T>;
  readonly x: Univariate<T>;

  constructor(field: Field<T>) {
    this.field = field;
    this.one = [field.one];
    this.x = [field.zero, field.one];
  }

  /** Drops leading zeros. */
  trim(coefficients: readonly T[]): Univariate<T> {
    let length = coefficients.length;
    while (length > 0 && this.field.isZero(coefficients[length - 1])) length--;
    return length === coefficients.length ? coefficients : coefficients.slice(0, length);
  }

  fromPolynomial(polynomial: Polynomial<T>): Univariate<T> {
    if (polynomial.variables.length > 1) throw new RangeError("more than one variable occurs");
    const dense = new Array<T>(polynomial.totalDegree() + 1).fill(this.field.zero);
    for (const term of polynomial.terms()) dense[term.exponents[0] ?? 0] = term.coefficient;
    return dense;
  }

  toPolynomial(a: Univariate<T>, name: string): Polynomial<T> {
    const terms = a.map((coefficient, power) => ({ exponents: [power], coefficient }));
    return Polynomial.fromTerms(this.field, [name], terms);
  }

  equals(a: Univariate<T>, b: Univariate<T>): boolean {
    return a.length === b.length && a.every((value, k) => this.field.equals(value, b[k]));
  }

  add(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    if (a.length < b.length) return this.add(b, a);
    return this.trim(a.map((value, k) => (k < b.length ? this.field.add(value, b[k]) : value)));
  }

  neg(a: Univariate<T>): Univariate<T> {
    return a.map((value) => this.field.neg(value));
  }

  sub(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    return this.add(a, this.neg(b));
  }

  scale(a: Univariate<T>, factor: T): Univariate<T> {
    return this.field.isZero(factor) ? [] : a.map((value) => this.field.mul(value, factor));
  }

  monic(a: Univariate<T>): Univariate<T> {
    return a.length === 0 ? a : this.scale(a, this.field.inv(a[a.length - 1]));
  }

  mul(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    if (a.length === 0 || b.length === 0) return [];
    const { field } = this;
    const product = new Array<T>(a.length + b.length - 1).fill(field.zero);
    for (let i = 0; i < a.length; i++) {
      if (field.isZero(a[i])) continue;
      for (let j = 0; j < b.length; j++) {
        product[i + j] = field.add(product[i + j], field.mul(a[i], b[j]));
      }
    }
    return product;
  }

  divide(a: Univariate<T>, b: Univariate<T>): { quotient: Univariate<T>; remainder: Univariate<T> } {
    if (b.length === 0) throw new DivisionByZero();
    if (a.length < b.length) return { quotient: [], remainder: a };
    const { field } = this;
    const degree = b.length - 1;
    const inverse = field.inv(b[degree]);
    const rest = [...a];
    for (let shift = a.length - b.length; shift >= 0; shift--) {
      const factor = field.mul(rest[shift + degree], inverse);
      rest[shift + degree] = factor;
      if (field.isZero(factor)) continue;
      for (let j = 0; j < degree; j++) {
        rest[shift + j] = field.sub(rest[shift + j], field.mul(factor, b[j]));
      }
    }
    return { quotient: rest.slice(degree), remainder: this.trim(rest.slice(0, degree)) };
  }

  remainder(a: Univariate<T>, b: Univariate<T>): Univariate<T> {
    return this.divide(a, b).remainder;
  }

  powMod(a: Univariate<T>, exponent: number, modulus: Univariate<T>): Univariate<T> {
    return repeatedProduct(a, exponent, this.remainder(this.one, modulus), (left, right) =>
      this.remainder(this.mul(left, right), modulus),
    );
  }

  /** Monic, by Euclid's algorithm. Over Q the modular gcd of gcd.ts avoids coefficient growth. */
  gcd(first: Univariate<T>, second: Univariate<T>): Univariate<T> {
    let [a, b] = [first, second];
    while (b.length > 0) [a, b] = [b, this.remainder(a, b)];
    return this.monic(a);
  }

  /** The monic gcd as s*a + t*b. */
  extendedGcd(a: Univariate<T>, b: Univariate<T>): { gcd: Univariate<T>; s: Univariate<T>; t: Univariate<T> } {
    let previous = [a, this.one, this.zero];
    let current = [b, this.zero, this.one];
    while (current[0].length > 0) {
      const { quotient } = this.divide(previous[0], current[0]);
      const next = previous.map((entry, k) => this.sub(entry, this.mul(quotient, current[k])));
      [previous, current] = [current, next];
    }
    const inverse = this.field.inv(previous[0].at(-1) ?? this.field.one);
    const [gcd, s, t] = previous.map((entry) => this.scale(entry, inverse));
    return { gcd, s, t };
  }

  derivative(a: Univariate<T>): Univariate<T> {
    const { field } = this;
    return this.trim(a.slice(1).map((value, k) => field.mul(value, field.fromInteger(k + 1))));
  }

  evaluate(a: Univariate<T>, point: T): T {
    const { field } = this;
    let value = field.zero;
    for (let k = a.length - 1; k >= 0; k--) value = field.add(field.mul(value, point), a[k]);
    return value;
  }

  /** The monic polynomial with these roots. */
  fromRoots(roots: readonly T[]): Univariate<T> {
    const product = [this.field.one];
    for (const root of roots) this.addRoot(product, root);
    return product;
  }

  /** Multiplies by x - root, in place. */
  private addRoot(product: T[], root: T): void {
    const { field } = this;
    product.push(field.zero);
    for (let k = product.length - 1; k > 0; k--) product[k] = field.sub(product[k - 1], field.mul(root, product[k]));
    product[0] = field.neg(field.mul(root, product[0]));
  }

  /** The polynomial of least degree with these values at these distinct points (Newton). */
  interpolate(points: readonly T[], values: readonly T[]): Univariate<T> {
    const { field } = this;
    const result: T[] = [];
    const vanishing = [field.one];
    for (let k = 0; k < points.length; k++) {
      const error = field.sub(values[k], this.evaluate(result, points[k]));
      const step = field.div(error, this.evaluate(vanishing, points[k]));
      for (let j = 0; j < k; j++) result[j] = field.add(result[j], field.mul(step, vanishing[j]));
      result.push(step);
      this.addRoot(vanishing, points[k]);
    }
    return this.trim(result);
  }
}
