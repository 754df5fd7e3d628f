// Expansions that give up when they grow. Unlike an estimate beforehand, they profit from what cancels on the way.
import type { Field } from "../../algebra/arithmetic/field.ts";
import { repeatedProduct } from "../../algebra/arithmetic/power.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { evaluate, symbol, symbolsOf } from "../../model/expression.ts";
import type { Expression } from "../../model/types.ts";
import { Slopes, type Values } from "./slopes.ts";
import { TermNames } from "./term-names.ts";

/** For the terms of two factors multiplied. With numbers for the parameters, that takes some milliseconds. */
const MAX_MODULAR_TERMS = 200_000;

export function longerPart<T>({ numerator, denominator }: RationalFunction<T>): number {
  return Math.max(numerator.termCount, denominator.termCount);
}

/** A rational expression in lowest terms, with some names given. Null if a step would multiply more terms than allowed. */
export function expandWithin<T>(
  expression: Expression,
  base: Field<T>,
  maxTerms: number,
  given: (name: string) => T | undefined = () => undefined,
): RationalFunction<T> | null {
  const plain = fractionField(base);
  const check = (terms: number) => {
    if (terms > maxTerms) throw new WorkLimitExceeded("an expansion");
  };
  const field: Field<RationalFunction<T>> = {
    ...plain,
    add(a, b) {
      check(longerPart(a) * b.denominator.termCount + longerPart(b) * a.denominator.termCount);
      return a.add(b);
    },
    mul(a, b) {
      check(longerPart(a) * longerPart(b));
      return a.mul(b);
    },
    pow: (a, exponent) => repeatedProduct(exponent < 0 ? a.inv() : a, Math.abs(exponent), plain.one, field.mul),
  };
  const values = symbolsOf([expression]).map((name) => {
    const value = given(name);
    return [
      name,
      value === undefined ? RationalFunction.variable(base, name) : RationalFunction.constant(base, value),
    ] as const;
  });
  try {
    return evaluate([expression], field, new Map(values))[0];
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}

/** Rational functions of the unknowns, with values for all other names. Null if one is too large, or not rational. */
export function expandAt(roots: readonly Expression[], unknowns: readonly string[], { functions, value }: Values) {
  const names = new TermNames();
  const lifted = names.lift(roots);
  if (symbolsOf(names.terms.values()).some((name) => unknowns.includes(name))) return null;
  const evaluated = (root: Expression) => new Slopes([root], functions).at((name) => [value(name), 0]).values[0];
  const given = (name: string) => (unknowns.includes(name) ? undefined : evaluated(names.restore(symbol(name))));
  const fractions = lifted.map((root) => expandWithin(root, functions.field, MAX_MODULAR_TERMS, given));
  return fractions.every((f) => f !== null) ? fractions : null;
}
