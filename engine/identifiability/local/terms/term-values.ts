import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import { repeatedProduct } from "../../../algebra/arithmetic/power.ts";
import { isPrime, PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ, type Rational } from "../../../algebra/arithmetic/rational.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { InputError } from "../../../errors.ts";
import { evaluate, symbolsOf } from "../../../model/expression.ts";
import type { NonRational } from "../../../model/graph.ts";
import type { Start } from "../../../model/series/start.ts";
import type { Expression } from "../../../model/types.ts";
import type { Generator, TermBasis } from "./basis.ts";
import { type Base, isExponential } from "./forms.ts";

/** Cosine and sine. */
type Turn = readonly [number, number];

/** Each even root that shares all its variables with others halves the chance of a draw. */
const MOST_DRAWS = 200_000;

/**
 * Random values of a model's names and terms modulo a prime, with exactly the relations of the real functions.
 * The prime is 2q + 1 with q prime. Its squares then stand in for the positive numbers: they form a group of order q,
 * in which every root exists and is unique, and -1 is not among them.
 */
export class TermValues {
  readonly field: PrimeField;
  /** The exponents of squares. */
  readonly exponents: PrimeField;
  /** What depends on the parameters alone, and so is the same in every experiment. */
  private readonly steadyValues = new Map<string | Generator, number>();
  private readonly steadiness = new Map<string, boolean>();
  private readonly radicands: readonly Base[];

  constructor(
    readonly basis: TermBasis,
    private readonly parameters: ReadonlySet<string>,
    readonly random: Random,
    field?: PrimeField,
  ) {
    this.radicands = basis.radicands();
    this.field = field ?? this.drawField();
    this.exponents = new PrimeField((this.field.prime - 1) / 2);
    this.makeSquares(this.steadyValues, true);
  }

  withOtherParameters(): TermValues {
    return new TermValues(this.basis, this.parameters, this.random, this.field);
  }

  /**
   * The start of one more experiment with the same parameters. `given` has values for states and inputs.
   * Throws DivisionByZero if with these an even root does not exist.
   */
  experiment(given: ReadonlyMap<string, number> = new Map()): TermStart {
    const values = new Map<string | Generator, number>(given);
    this.makeSquares(values, false);
    return new TermStart(this, (key) => this.freeValue(key, values));
  }

  isSteady(variable: string): boolean {
    return getOrCompute(this.steadiness, variable, () =>
      this.basis.forms.namesIn(variable).every((name) => this.parameters.has(name)),
    );
  }

  private freeValue(key: string | Generator, varying: Map<string | Generator, number>): number {
    const variables = typeof key === "string" ? [key] : key.form.variables;
    const values = variables.every((name) => this.isSteady(name)) ? this.steadyValues : varying;
    return getOrCompute(values, key, () => this.field.pow(this.field.random(this.random), 2));
  }

  private isSquare(field: PrimeField, base: Base, lookUp: (name: string) => number): boolean {
    const value = field.mul(field.fromInteger(this.basis.signOf(base)), evaluateAt(base.polynomial, field, lookUp));
    return field.pow(value, (field.prime - 1) / 2) === 1;
  }

  private drawField(): PrimeField {
    const numbers = this.radicands.filter((base) => base.polynomial.isConstant());
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const field = randomPrimeField(this.random);
      if (isPrime((field.prime - 1) / 2) && numbers.every((base) => this.isSquare(field, base, () => 0))) return field;
    }
    throw tooManyRoots(numbers.length);
  }

  /** Redraws a variable of a radicand that is no square, one that few others have, until all are squares. */
  private makeSquares(values: Map<string | Generator, number>, steady: boolean): void {
    const radicands = this.radicands.filter((base) => this.isSteady(base.name) === steady);
    const users = (name: string) => radicands.filter((base) => base.polynomial.variables.includes(name));
    const given = new Set(values.keys());
    const isFree = (name: string) => this.isSteady(name) === steady && !given.has(name);
    const unchecked = new Set(radicands);
    let draws = 0;
    // A Set's iterator also visits what is added on the way.
    for (const base of unchecked) {
      unchecked.delete(base);
      if (this.isSquare(this.field, base, (name) => this.freeValue(name, values))) continue;
      if (++draws > MOST_DRAWS) throw tooManyRoots(radicands.length);
      const free = this.random.shuffle(base.polynomial.variables.filter(isFree));
      if (free.length === 0) throw new DivisionByZero();
      const [name] = free.sort((a, b) => users(a).length - users(b).length);
      values.delete(name);
      for (const user of users(name)) unchecked.add(user);
    }
  }
}

/** The values of names and terms at the start of one experiment. */
export class TermStart implements Start {
  private readonly computed = new Map<Expression, number>();

  constructor(
    private readonly sampler: TermValues,
    private readonly freeValue: (key: string | Generator) => number,
  ) {}

  value(name: string): number {
    const hidden = this.sampler.basis.forms.opaque.get(name);
    if (!hidden) return this.freeValue(name);
    return getOrCompute(this.computed, hidden, () => this.evaluate([hidden])[0]);
  }

  input(name: string, order: number): number {
    return order === 0 ? this.value(name) : this.sampler.field.random(this.sampler.random);
  }

  term(term: NonRational): number {
    return getOrCompute(this.computed, term, () => this.computeTerm(term));
  }

  /** Throws DivisionByZero. */
  evaluate(roots: readonly Expression[], given: ReadonlyMap<string, number> = new Map()): number[] {
    const values = new Map(symbolsOf(roots).map((name) => [name, given.get(name) ?? this.value(name)]));
    return evaluate(roots, this.sampler.field, values, (term) => this.term(term));
  }

  private computeTerm(term: NonRational): number {
    const { field, basis } = this.sampler;
    if (term.kind === "call" && term.name === "log") {
      const { numerator, denominator } = basis.forms.of(term);
      return field.div(this.at(numerator), this.at(denominator));
    }
    const coordinates = [...basis.coordinatesOf(term)];
    if (isExponential(term)) {
      return coordinates.reduce((total, [generator, times]) => field.mul(total, this.exponential(generator, times)), 1);
    }
    const turns = coordinates.map(([generator, times]) => this.turn(generator, times));
    const [cosine, sine] = turns.reduce((a, b) => addAngles(field, a, b), [1, 0]);
    return (term as Extract<Expression, { kind: "call" }>).name === "sin" ? sine : cosine;
  }

  private at(polynomial: Polynomial): number {
    return evaluateAt(polynomial, this.sampler.field, (name) => this.value(name));
  }

  private exponential(generator: Generator, times: Rational): number {
    const { field, exponents, basis } = this.sampler;
    const { base } = generator;
    const value = base
      ? field.mul(field.fromInteger(basis.signOf(base) || 1), this.at(base.polynomial))
      : this.freeValue(generator);
    if (field.pow(value, exponents.prime) === 1) return field.pow(value, exponents.fromRational(times));
    // Only odd roots are taken of what is not a square, and those keep the sign.
    const size = field.pow(field.neg(value), exponents.fromRational(times));
    return times.num % 2n === 0n ? size : field.neg(size);
  }

  /** The generator's free value is the tangent of half its unit angle. The circle has p + 1 points. */
  private turn(generator: Generator, times: Rational): Turn {
    const { field } = this.sampler;
    const tangent = this.freeValue(generator);
    const scale = field.div(2, field.add(1, field.mul(tangent, tangent)));
    const unit: Turn = [field.sub(scale, 1), field.mul(scale, tangent)];
    const order = BigInt(field.prime + 1);
    const count = ((QQ.div(times, generator.unit).num % order) + order) % order;
    return repeatedProduct<Turn>(unit, Number(count), [1, 0], (a, b) => addAngles(field, a, b));
  }
}

function getOrCompute<Key, Value>(map: Map<Key, Value>, key: Key, compute: () => Value): Value {
  const value = map.get(key) ?? compute();
  map.set(key, value);
  return value;
}

function addAngles(field: PrimeField, [a, b]: Turn, [c, d]: Turn): Turn {
  return [field.sub(field.mul(a, c), field.mul(b, d)), field.add(field.mul(a, d), field.mul(b, c))];
}

function evaluateAt(polynomial: Polynomial, field: PrimeField, lookUp: (name: string) => number): number {
  const values = new Map(polynomial.variables.map((name) => [name, lookUp(name)]));
  return polynomial.mapCoefficients(field, (coefficient) => field.fromRational(coefficient)).evaluate(values);
}

function tooManyRoots(count: number): InputError {
  return new InputError("unsupported", `no point was found at which all of the model's ${count} even roots exist`);
}
