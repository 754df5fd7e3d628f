import type { PrimeField } from "../arithmetic/prime-field.ts";
import type { Random } from "../arithmetic/random.ts";
import type { Polynomial } from "./polynomial.ts";

/** Throws DivisionByZero if the prime divides a denominator. */
export function reduceModulo(polynomial: Polynomial, field: PrimeField): Polynomial<number> {
  return polynomial.mapCoefficients(field, (value) => field.fromRational(value));
}

export function randomPoint(field: PrimeField, names: readonly string[], random: Random): Map<string, number> {
  return new Map(names.map((name) => [name, field.random(random)]));
}
