// An observed state's rate that holds only observed states is an input-output equation as it stands. Its poles and its
// partial fractions show the parameters one rate law at a time, where a common denominator would be huge.
import { type PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { RowSpace } from "../../../algebra/arithmetic/row-space.ts";
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { primitivePartIn } from "../../../algebra/polynomial/gcd.ts";
import { randomPoint, reduceModulo } from "../../../algebra/polynomial/modular.ts";
import { normalize } from "../../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { symbolsOf } from "../../../model/expression.ts";
import { parametersOf } from "../../../model/model.ts";
import type { Expression, Model } from "../../../model/types.ts";
import { directlyObserved } from "../../fibre/jets.ts";
import type { Pool } from "./pool.ts";
import { expandedSummands } from "./summands.ts";

/** The test of independence is cubic in this. */
const MAX_FRACTIONS = 400;

/** Terms over one denominator, whose coefficients, divided by `unit`, lie in the identifiable field. */
interface Fraction {
  readonly denominator: Polynomial;
  readonly unit: Polynomial;
  /** The terms' sum times the denominator: a polynomial in the signals. */
  numerator: RationalFunction;
}

export function rateMembers(model: Model, random: Random): Pool {
  const observed = directlyObserved(model);
  const signals = [...observed, ...model.inputs];
  const sides = [...[...observed].map((name) => model.states.get(name) as Expression), ...model.outputs.values()];
  const closed = sides.filter((side) =>
    symbolsOf([side]).every((name) => observed.has(name) || !model.states.has(name)),
  );
  const field = randomPrimeField(random);
  const reader = new RateReader(field, randomPoint(field, parametersOf(model), random), random);
  const wholes = closed.map((side) => {
    const used = new Set(symbolsOf([side]));
    const own = signals.filter((name) => used.has(name));
    const terms = expandedSummands(side, own);
    return terms !== null && reader.read(terms, own);
  });
  const isComplete = observed.size === model.states.size && wholes.every(Boolean);
  return { functions: reader.members, isComplete };
}

class RateReader {
  readonly members: RationalFunction[] = [];
  private readonly field: PrimeField;
  private readonly parameters: ReadonlyMap<string, number>;
  private readonly random: Random;
  private readonly factorizations = new Map<string, { factor: Polynomial; multiplicity: number }[]>();

  constructor(field: PrimeField, parameters: ReadonlyMap<string, number>, random: Random) {
    this.field = field;
    this.parameters = parameters;
    this.random = random;
  }

  /** Whether the members that it found determine the sum of the terms. */
  read(terms: readonly RationalFunction[], signals: readonly string[]): boolean {
    const factors = terms.map(({ denominator }) => this.factorsOf(denominator, signals));
    const poles = [...new Map(factors.flat().map((part) => [`${part.factor}`, part.factor])).values()];
    if (!this.arePoles(poles, terms, signals)) return false;

    const shapeOf = shapesAmong(poles, signals);
    const products = new Map<string, Polynomial>();
    for (const pole of poles) products.set(shapeOf(pole), products.get(shapeOf(pole))?.mul(pole) ?? pole);
    for (const product of products.values()) {
      const unit = simplestCoefficient(product, signals);
      for (const { coefficient } of product.collect(signals)) this.members.push(RationalFunction.of(coefficient, unit));
    }

    const fractions = new Map<string, Fraction>();
    for (const [index, term] of terms.entries()) {
      const powers = new Map<string, number>();
      for (const { factor: pole, multiplicity } of factors[index]) {
        powers.set(shapeOf(pole), Math.max(multiplicity, powers.get(shapeOf(pole)) ?? 0));
      }
      const denominator = [...powers].reduce(
        (total, [shape, exponent]) => total.mul((products.get(shape) as Polynomial).pow(exponent)),
        Polynomial.one(QQ),
      );
      const numerator = term.mul(RationalFunction.of(denominator));
      const earlier = fractions.get(`${denominator}`);
      if (earlier) earlier.numerator = earlier.numerator.add(numerator);
      else fractions.set(`${denominator}`, { denominator, numerator, unit: simplestCoefficient(denominator, signals) });
    }
    return this.readNumerators([...fractions.values()], signals);
  }

  /** A coefficient is determined if its fraction is no linear combination of the others. */
  private readNumerators(fractions: readonly Fraction[], signals: readonly string[]): boolean {
    const { field } = this;
    const columns = fractions.flatMap(({ numerator, unit }, index) =>
      numerator.numerator.collect(signals).map(({ exponents, coefficient }) => ({
        index,
        exponents,
        member: RationalFunction.of(coefficient, numerator.denominator.mul(unit)),
      })),
    );
    if (fractions.length === 1) {
      for (const { member } of columns) this.members.push(member);
      return true;
    }
    if (columns.length > MAX_FRACTIONS) return false;
    const denominators = fractions.map(({ denominator }) => this.numeric(denominator));
    const space = new RowSpace(field, columns.length);
    for (let grew = true; grew && space.rank < columns.length; ) {
      const point = randomPoint(field, signals, this.random);
      const values = [...point.values()];
      const inverses = denominators.map((denominator) => field.inv(denominator.evaluate(point)));
      const row = columns.map(({ index, exponents }) =>
        values.reduce((total, value, signal) => field.mul(total, field.pow(value, exponents[signal])), inverses[index]),
      );
      grew = space.add(row);
    }
    const determined = columns.filter((_, column) =>
      space.contains(columns.map((__, other) => Number(other === column))),
    );
    for (const { member } of determined) this.members.push(member);
    return determined.length === columns.length;
  }

  /** Whether no pole of a term cancels in the sum, as seen on a random line. */
  private arePoles(
    poles: readonly Polynomial[],
    terms: readonly RationalFunction[],
    signals: readonly string[],
  ): boolean {
    if (poles.length === 0) return true;
    const { field } = this;
    const constant = () => Polynomial.constant(field, field.random(this.random));
    const line = new Map(
      signals.map((name) => [name, Polynomial.variable(field, "#t").mul(constant()).add(constant())]),
    );
    const onLine = (polynomial: Polynomial) => this.numeric(polynomial).substitute(line);
    const { denominator } = terms
      .map((term) => RationalFunction.of(onLine(term.numerator), onLine(term.denominator)))
      .reduce((total, term) => total.add(term));
    return poles.every((pole) => denominator.divideExactly(onLine(pole)) !== null);
  }

  private numeric(polynomial: Polynomial): Polynomial<number> {
    return reduceModulo(polynomial, this.field).specialize(this.parameters);
  }

  /** The irreducible factors that hold a signal. */
  private factorsOf(denominator: Polynomial, signals: readonly string[]) {
    if (!denominator.variables.some((name) => signals.includes(name))) return [];
    const moving = primitivePartIn(denominator, signals);
    const factors =
      this.factorizations.get(`${moving}`) ??
      factor(moving).factors.map((part) => ({ ...part, factor: normalize(part.factor) }));
    this.factorizations.set(`${moving}`, factors);
    return factors;
  }
}

/**
 * Another parameter set can exchange factors over the complex numbers only within a shape, so it keeps the product of
 * each. A pole that is linear in a signal stays irreducible, and its shape is its monomials. Any other may split, into
 * factors of which only the signals are known: a root of K + x + x^2 can change places with that of M + x.
 */
function shapesAmong(poles: readonly Polynomial[], signals: readonly string[]): (pole: Polynomial) => string {
  const signalsOf = (pole: Polynomial) => signals.filter((name) => pole.degreeIn(name) > 0).join();
  const maySplit = new Set(poles.filter((pole) => signals.every((name) => pole.degreeIn(name) !== 1)).map(signalsOf));
  return (pole) => {
    if (maySplit.has(signalsOf(pole))) return signalsOf(pole);
    const monomials = pole.collect(signals).map(({ exponents }) => exponents.join());
    return monomials.sort().join(" ");
  };
}

function simplestCoefficient(polynomial: Polynomial, signals: readonly string[]): Polynomial {
  const cost = (coefficient: Polynomial) => 100 * coefficient.termCount + coefficient.totalDegree();
  return polynomial
    .collect(signals)
    .map(({ coefficient }) => coefficient)
    .reduce((best, coefficient) => (cost(coefficient) < cost(best) ? coefficient : best));
}
