// Rational functions over Q, at points modulo a prime.

import { type PrimeField, randomPrimeField } from "../algebra/arithmetic/prime-field.ts";
import type { Random } from "../algebra/arithmetic/random.ts";
import { RowSpace } from "../algebra/arithmetic/row-space.ts";
import { reduceModulo } from "../algebra/polynomial/modular.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";

export type Point = ReadonlyMap<string, number>;

/** The partial derivatives by the names. Throws DivisionByZero at a pole. */
export function gradientAt(f: RationalFunction, field: PrimeField, point: Point, names: readonly string[]): number[] {
  const parts = [f.numerator, f.denominator].map((part) => reduceModulo(part, field));
  const [above, below] = parts.map((part) => part.evaluate(point));
  const reciprocal = field.inv(below);
  const value = field.mul(above, reciprocal);
  const used = new Set(f.variables);
  return names.map((name) => {
    if (!used.has(name)) return 0;
    const [top, bottom] = parts.map((part) => part.derivative(name).evaluate(point));
    return field.mul(field.sub(top, field.mul(value, bottom)), reciprocal);
  });
}

/**
 * Derivatives by `names` at one random point modulo a prime. A rank found there is never too large, so independence is
 * proved, and dependence is very likely. Every method throws DivisionByZero if the point is a pole.
 */
export class Jacobian {
  readonly field: PrimeField;
  private readonly names: readonly string[];
  private readonly random: Random;
  private readonly point: Map<string, number>;
  private readonly rows = new Map<RationalFunction, number[]>();

  /** `at` may give the prime and some coordinates of the point. The others are drawn when they are first needed. */
  constructor(names: readonly string[], random: Random, at?: { field: PrimeField; point: Point }) {
    this.names = names;
    this.random = random;
    this.field = at?.field ?? randomPrimeField(random);
    this.point = new Map(at?.point);
  }

  row(f: RationalFunction): number[] {
    const { field, point } = this;
    for (const name of f.variables) if (!point.has(name)) point.set(name, field.random(this.random));
    if (!this.rows.has(f)) this.rows.set(f, gradientAt(f, field, point, this.names));
    return this.rows.get(f) as number[];
  }

  span(functions: readonly RationalFunction[] = []): RowSpace {
    const space = new RowSpace(this.field, this.names.length);
    for (const f of functions) space.add(this.row(f));
    return space;
  }

  /** Those functions that are independent of all before them. */
  basis(functions: readonly RationalFunction[]): RationalFunction[] {
    const space = this.span();
    return functions.filter((f) => space.rank < space.width && space.add(this.row(f)));
  }

  /** The names that may be chosen freely on a level set of the functions. Late names are preferred. */
  freeNames(functions: readonly RationalFunction[]): string[] {
    const bound = new Set(this.span(functions).pivots);
    return this.names.filter((_, column) => !bound.has(column));
  }
}
