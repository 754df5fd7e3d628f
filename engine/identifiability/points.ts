// Rational functions over Q, at points modulo a prime.
import type { PrimeField } from "../algebra/arithmetic/prime-field.ts";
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
