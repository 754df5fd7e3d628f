import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { rank, solve } from "../../algebra/arithmetic/linear-algebra.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import { ChineseRemainders } from "../../algebra/arithmetic/reconstruction.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { randomPoint, reduceModulo } from "../../algebra/polynomial/modular.ts";
import { Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { gradientAt } from "../../identifiability/points.ts";
import { monomialsUpTo } from "../../identifiability/subfield/ansatz.ts";
import { fieldContains } from "../../identifiability/subfield/subfield.ts";
import { variable } from "../../model/rational-model.ts";
import { flatten, nest } from "./nested.ts";

const DEGREES = [1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 36];
const MAX_MONOMIALS = 1500;
const MAX_PRIMES = 200;

/** A monomial in the generators, in the numerator or the denominator. */
interface Column {
  readonly exponents: readonly number[];
  readonly isBelow: boolean;
}

/** The field of some independent functions of the parameters, each with a new name. */
export class GeneratedField {
  readonly generators: ReadonlyMap<string, RationalFunction>;
  private readonly random: Random;
  /** Parameters that are a generator and occur in no other, with their new names. */
  private readonly kept = new Map<string, string>();

  constructor(generators: ReadonlyMap<string, RationalFunction>, random: Random) {
    this.generators = generators;
    this.random = random;
    const all = [...generators.values()];
    for (const [name, generator] of generators) {
      const [only] = generator.variables;
      const isAlone = all.filter(({ variables }) => variables.includes(only)).length === 1;
      if (isAlone && generator.equals(variable(only))) this.kept.set(only, name);
    }
  }

  /** True is a proof: the Jacobian has full rank at a point. */
  isIndependent(): boolean {
    const field = randomPrimeField(this.random);
    return rank(field, this.gradients([...this.generators.values()], field)) === this.generators.size;
  }

  /** Decided at a random point. */
  seemsToContain(functions: readonly RationalFunction[]): boolean {
    const varying = functions.filter((f) => !f.isConstant());
    return varying.length === 0 || fieldContains([...this.generators.values()], varying, this.random).every(Boolean);
  }

  /** From the new names to the old. */
  embed(f: RationalFunction): RationalFunction {
    return f.substitute(this.generators);
  }

  /** From the old names to the new, checked exactly. Throws WorkLimitExceeded if no form is found. */
  express(f: RationalFunction): RationalFunction {
    if (f.isConstant()) return f;
    const kept = f.variables.filter((name) => this.kept.has(name));
    if (kept.length > 0) {
      const nested = nest(f, kept).rename(this.kept);
      return flatten(nested, (coefficient) => this.express(coefficient));
    }
    const names = this.generatorsIn(f);
    for (const degree of names.length > 0 ? DEGREES : []) {
      const monomials = monomialsUpTo(names, degree);
      if (monomials.length > MAX_MONOMIALS || monomials[monomials.length - 1].length < degree) break;
      const columns = monomials
        .map((monomial) => names.map((name) => monomial.filter((factor) => factor === name).length))
        .flatMap((exponents) => [false, true].map((isBelow) => ({ exponents, isBelow })));
      const [relation] = this.relations(f, names, columns, randomPrimeField(this.random));
      const found =
        relation &&
        this.lift(
          f,
          names,
          columns.filter((_, column) => relation[column] !== 0),
        );
      if (found) return found;
    }
    throw new WorkLimitExceeded("writing a coefficient in the identifiable functions");
  }

  /** Those whose gradients make up that of f. */
  private generatorsIn(f: RationalFunction): string[] {
    const field = randomPrimeField(this.random);
    const [target, ...rows] = this.gradients([f, ...this.generators.values()], field);
    const matrix = target.map((_, column) => rows.map((row) => row[column]));
    const weights = solve(field, matrix, target);
    return [...this.generators.keys()].filter((_, index) => weights?.[index]);
  }

  private gradients(functions: readonly RationalFunction[], field: PrimeField): number[][] {
    const variables = variablesOf(functions);
    const point = randomPoint(field, variables, this.random);
    return functions.map((f) => gradientAt(f, field, point, variables));
  }

  /** The solutions of numerator - f * denominator = 0, lowest degree first. */
  private relations(f: RationalFunction, names: readonly string[], columns: readonly Column[], field: PrimeField) {
    const functions = [f, ...names.map((name) => this.generators.get(name) as RationalFunction)];
    const images = functions.map(({ numerator, denominator }) => [
      reduceModulo(numerator, field),
      reduceModulo(denominator, field),
    ]);
    const variables = variablesOf(functions);
    const space = new RowSpace(field, columns.length);
    for (let idle = 0; idle < 2; ) {
      const point = randomPoint(field, variables, this.random);
      try {
        const [value, ...values] = images.map(([above, below]) =>
          field.div(above.evaluate(point), below.evaluate(point)),
        );
        const row = columns.map(({ exponents, isBelow }) =>
          exponents.reduce((all, k, at) => field.mul(all, field.pow(values[at], k)), isBelow ? field.neg(value) : 1),
        );
        if (!space.add(row)) idle++;
      } catch (error) {
        if (!(error instanceof DivisionByZero)) throw error;
      }
    }
    return space.nullSpace();
  }

  private lift(f: RationalFunction, names: readonly string[], columns: readonly Column[]): RationalFunction | null {
    const remainders = new ChineseRemainders();
    let previous: Rational[] | null = null;
    for (let count = 0; count < MAX_PRIMES; count++) {
      const field = randomPrimeField(this.random);
      const relations = this.relations(f, names, columns, field);
      if (relations.length !== 1) return null;
      remainders.add(field, relations[0]);
      const values = remainders.rationals();
      if (values && previous?.every((value, column) => QQ.equals(value, values[column]))) {
        const terms = columns.map((column, k) => ({ ...column, coefficient: values[k] }));
        const part = (below: boolean) =>
          Polynomial.fromTerms(
            QQ,
            names,
            terms.filter((term) => term.isBelow === below),
          );
        if (part(true).isZero()) return null;
        const found = RationalFunction.of(part(false), part(true));
        return this.embed(found).equals(f) ? found : null;
      }
      previous = values;
    }
    return null;
  }
}
