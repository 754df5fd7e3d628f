import { QQ, type Rational, rational, splitContent } from "../../../algebra/arithmetic/rational.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { call, realPower, substitute, topologicalOrder } from "../../../model/expression.ts";
import type { NonRational } from "../../../model/graph.ts";
import { fromRationalFunction } from "../../../model/rational.ts";
import { argumentOf } from "../../../model/series/program.ts";
import type { Expression } from "../../../model/types.ts";
import { type Base, Forms, isExponential } from "./forms.ts";
import { excerpt, refuse } from "./refusal.ts";

/** One direction in the vector space, over Q, of exponents or of angles. */
export interface Generator {
  readonly kind: "exponent" | "angle";
  readonly form: RationalFunction;
  /** Where the form is the logarithm of a base: the exponentials of its multiples are that base's roots. */
  readonly base: Base | undefined;
  /** Every term holds a whole multiple of `unit` times the form. */
  unit: Rational;
  /** The first term that needs it. */
  readonly term: NonRational;
}

export type Coordinates = ReadonlyMap<Generator, Rational>;

/**
 * The terms of a model that are not rational, written in generators. Exponentials and logarithms are algebraically
 * dependent only where exponents and logarithms are linearly dependent over Q (Risch's structure theorem; for constants
 * such as e and log(2), Schanuel's conjecture). So every exponent and angle is split into monomials, and every
 * logarithm into those of irreducible factors: x^(n+1) is exp(n*log x) * x, and exp(a + 2*b) is exp(a) * exp(b)^2.
 */
export class TermBasis {
  readonly forms = new Forms();
  readonly generators: Generator[] = [];
  private readonly generatorsByText = new Map<string, Generator>();
  private readonly coordinates = {
    exponent: new Map<Expression, Coordinates>(),
    angle: new Map<Expression, Coordinates>(),
  };
  private readonly signs = new Map<Base, number>();

  /** Throws InputError for terms whose relations depend on a choice of branch, and DivisionByZero. */
  constructor(roots: readonly Expression[]) {
    for (const node of topologicalOrder(roots)) {
      if (node.kind === "call" && node.name === "log") this.forms.of(node);
      else if (node.kind === "call" || node.kind === "realPower") this.coordinatesOf(node);
    }
    this.settleSigns();
    for (const generator of this.generators) this.checkRoot(generator);
  }

  /** Of the exponent of a power or an exponential, or of the angle of a sine or a cosine. */
  coordinatesOf(term: NonRational): Coordinates {
    const kind = isExponential(term) ? "exponent" : "angle";
    const argument = argumentOf(term);
    const known = this.coordinates[kind].get(argument);
    if (known) return known;
    const coordinates = new Map<Generator, Rational>();
    for (const part of monomialsOf(this.forms.of(argument))) {
      const coefficient = QQ.div(part.numerator.leadingCoefficient(), part.denominator.leadingCoefficient());
      const generator = this.generatorOf(kind, part.scale(QQ.inv(coefficient)), term);
      generator.unit = splitContent([generator.unit, coefficient]).content;
      coordinates.set(generator, coefficient);
    }
    this.coordinates[kind].set(argument, coordinates);
    return coordinates;
  }

  /** The sign of a base where the model is real and its names are positive, or 0 if that does not settle it. */
  signOf(base: Base): number {
    return this.signs.get(base) ?? 0;
  }

  /** A logarithm comes back as that of its base, taken with the sign that makes it positive. */
  toExpression(form: RationalFunction): Expression {
    const images = new Map<string, Expression>();
    for (const name of form.variables) {
      const base = this.forms.bases.get(name);
      const image = base ? call("log", this.absolute(base)) : this.forms.opaque.get(name);
      if (image) images.set(name, image);
    }
    return substitute([fromRationalFunction(form)], images)[0];
  }

  /** exp(n*log(x)) is written x^n. */
  exponentialOf(form: RationalFunction): Expression {
    for (const name of form.numerator.variables) {
      const base = this.forms.bases.get(name);
      const exponent = form.derivative(name);
      if (base && form.equals(exponent.mul(RationalFunction.variable(QQ, name)))) {
        return realPower(this.absolute(base), this.toExpression(exponent));
      }
    }
    return call("exp", this.toExpression(form));
  }

  absolute(base: Base): Expression {
    return this.toExpression(RationalFunction.of(base.polynomial.scale(rational(this.signOf(base) || 1))));
  }

  /** The bases of which the model takes an even root. */
  radicands(): Base[] {
    return this.generators.flatMap(({ base, unit }) => (base && unit.den % 2n === 0n ? [base] : []));
  }

  private generatorOf(kind: Generator["kind"], form: RationalFunction, term: NonRational): Generator {
    const text = `${kind} ${form}`;
    let generator = this.generatorsByText.get(text);
    if (!generator) {
      const base = kind === "exponent" ? this.forms.bases.get(`${form}`) : undefined;
      generator = { kind, form, base, unit: QQ.zero, term };
      this.generatorsByText.set(text, generator);
      this.generators.push(generator);
    }
    return generator;
  }

  private settleSigns(): void {
    const { bases, opaque, positivities } = this.forms;
    const isPositive = (name: string) => {
      const hidden = opaque.get(name);
      return hidden ? isExponential(hidden) : (bases.get(name)?.polynomial.isConstant() ?? true);
    };
    for (const base of bases.values()) {
      const { coefficients, variables } = base.polynomial;
      if (coefficients.every(({ num }) => num > 0n) && variables.every(isPositive)) this.signs.set(base, 1);
    }
    for (let settled = -1; settled < this.signs.size; ) {
      settled = this.signs.size;
      for (const { argument, sign, bases } of positivities) {
        const open = bases.filter((base) => !this.signs.has(base));
        const others = bases.reduce((total, base) => total * (this.signs.get(base) ?? 1), sign);
        if (open.length === 1) this.signs.set(open[0], others);
        if (open.length === 0 && others < 0) {
          const cause = "it is negative where the model's names, and what is under its other roots, are positive";
          throw refuse(argument, `the model takes its root, power or logarithm, but ${cause}`);
        }
      }
    }
  }

  private checkRoot({ base, unit, term }: Generator): void {
    if (!base) return;
    const text = () => excerpt(this.absolute(base));
    const isEven = unit.den === 1n && unit.num % 2n === 0n;
    if (this.signOf(base) === 0 && !isEven) throw refuse(term, `it depends on the sign of ${text()}`);
    if (unit.den % 2n === 0n && this.forms.hidesAnything(base.name)) {
      throw refuse(term, `it takes an even root of ${text()}, which may be a square in disguise`);
    }
  }
}

/** Past this many steps of long division, the rest stays whole. */
const MOST_QUOTIENT_TERMS = 100;

/** A form as a sum: its terms over a denominator that is a monomial, or else those of its quotient, and a remainder. */
function monomialsOf({ numerator, denominator }: RationalFunction): RationalFunction[] {
  const termsOf = (polynomial: Polynomial) =>
    polynomial.terms().map((term) => Polynomial.fromTerms(QQ, polynomial.variables, [term]));
  if (denominator.termCount === 1) return termsOf(numerator).map((term) => RationalFunction.of(term, denominator));
  const [leading] = termsOf(denominator);
  const parts: RationalFunction[] = [];
  let rest = numerator;
  while (parts.length < MOST_QUOTIENT_TERMS) {
    // The largest divisible term falls with every step, so no monomial comes twice.
    const quotient = termsOf(rest)
      .map((term) => term.divideExactly(leading))
      .find((one) => one !== null);
    if (!quotient) break;
    parts.push(RationalFunction.of(quotient));
    rest = rest.sub(quotient.mul(denominator));
  }
  return [...parts, RationalFunction.ofCoprime(rest, denominator)];
}
