import { QQ } from "../../algebra/arithmetic/rational.ts";
import { flattenPolynomial, overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import { adjoinRoot, type Extension, RATIONAL_FUNCTIONS } from "../../algebra/polynomial/factor/tower.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Univariate } from "../../algebra/polynomial/univariate.ts";
import { claimName } from "../../model/model.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import { flatten, univariateIn } from "./nested.ts";

export const CONSTANT = "#constant";

export type Scalar = Univariate<RationalFunction>;

/** The parameters' field with one algebraic constant. Functions over it are functions over Q that hold CONSTANT. */
export class Constants {
  static readonly NONE = new Constants(Polynomial.variable(QQ, CONSTANT));

  readonly minimalPolynomial: Polynomial;
  readonly tower: Extension<RationalFunction>;

  constructor(minimalPolynomial: Polynomial) {
    this.minimalPolynomial = minimalPolynomial;
    this.tower = adjoinRoot(RATIONAL_FUNCTIONS, univariateIn(minimalPolynomial, CONSTANT), CONSTANT);
  }

  get degree(): number {
    return this.tower.degree;
  }

  nest(polynomial: Polynomial, variables: readonly string[]): Polynomial<Scalar> {
    return this.tower.field.absorbGenerator(overFractions(polynomial, [...variables, CONSTANT]));
  }

  univariate(polynomial: Polynomial, name: string): Univariate<Scalar> {
    const nested = this.nest(polynomial, [name]);
    return nested.isZero() ? [] : nested.coefficientsIn(name).map((c) => c.leadingCoefficient());
  }

  toScalar({ numerator, denominator }: RationalFunction): Scalar {
    const [above, below] = [numerator, denominator].map((part) => this.nest(part, []).leadingCoefficient());
    return this.tower.field.div(above, below);
  }

  toFunction(value: Scalar): RationalFunction {
    return flattenPolynomial(this.tower.field.ring.toPolynomial(value, CONSTANT));
  }

  fromUnivariate(polynomial: Univariate<Scalar>, name: string): RationalFunction {
    const coefficients = polynomial.map((value) => this.toFunction(value));
    return flattenPolynomial(this.tower.field.ring.toPolynomial(coefficients, name));
  }

  /** Lowest terms in the given variables, which the minimal polynomial must not hold. */
  reduce(f: RationalFunction, variables: readonly string[]): RationalFunction {
    if (!f.variables.includes(CONSTANT)) return f;
    const reduced = RationalFunction.of(this.nest(f.numerator, variables), this.nest(f.denominator, variables));
    return flatten(reduced, (value) => this.toFunction(value));
  }

  vanishes(f: RationalFunction): boolean {
    return f.numerator.divideExactly(this.minimalPolynomial) !== null;
  }

  /** The constant as a result names it. The name is added to `taken`. */
  describe(taken: Set<string>): { name: string; polynomial: string } {
    const isImaginaryUnit = this.minimalPolynomial.equals(Polynomial.variable(QQ, CONSTANT, 2).add(Polynomial.one(QQ)));
    const name = claimName(isImaginaryUnit ? "i" : "r", taken);
    const renamed = RationalFunction.of(this.minimalPolynomial.rename(new Map([[CONSTANT, name]])));
    return { name, polynomial: formatRationalFunction(renamed, [name]) };
  }
}
