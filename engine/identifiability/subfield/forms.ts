// What a modeller would object to in a generator, and other forms of it that avoid that.
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { hasPole, signOf } from "../../model/signs.ts";
import { sizeOf, termCount } from "../../model/size.ts";
import { homogeneousParts, isHomogeneous, type Units, unitOf } from "../../model/units.ts";
import { tidied } from "./simplicity.ts";

// In the measure of sizeOf, by which a usual generator has 3 to 15.
/** More than any generator that can be interpolated: mixed units are taken only if nothing else generates the field. */
const MIXED_UNITS_COST = 1e6;
/** A generator without a pole may be several times as long. */
const POLE_COST = 60;
/** Enough to put it behind its own negative, and behind short rivals. */
const NEGATIVE_COST = 10;
/** A generator that is always positive may be half as long again. */
const CHANGING_SIGN_FACTOR = 1.5;

/** Cancelling a pole takes a gcd with each multiplier, and a long product would not be chosen. */
const MAX_CANCELLED_TERMS = 200;

/** Each pair of generators takes a few gcds, which are quick only for short ones. */
const MAX_REDUCED_TERMS = 24;

export function isFit(f: RationalFunction, units: Units): boolean {
  return isHomogeneous(f, units) && !hasPole(f) && signOf(f) >= 0;
}

/** Whether it is a sum of positive terms, with no sum below the line. */
export function isPlain(f: RationalFunction): boolean {
  return f.denominator.termCount === 1 && signOf(f) > 0;
}

/** The cost of a generator, given the cost that its size alone has. */
export function withObjections(cost: number, f: RationalFunction, units: Units): number {
  const sign = signOf(f);
  const objections = [
    isHomogeneous(f, units) ? 0 : MIXED_UNITS_COST,
    hasPole(f) ? POLE_COST : 0,
    sign < 0 ? NEGATIVE_COST : 0,
  ];
  return objections.reduce((total, each) => total + each, cost * (sign === 0 ? CHANGING_SIGN_FACTOR : 1));
}

/** Members of every field that holds f and the multipliers, and may take the place of f. None if f is fit. */
export function betterForms(
  f: RationalFunction,
  multipliers: readonly RationalFunction[],
  units: Units,
): RationalFunction[] {
  if (isFit(f, units)) return [];
  const parts = homogeneousParts(f, units);
  const forms = parts.flatMap((part) => [part, ...(hasPole(part) ? withoutPole(part, multipliers) : [])]);
  return forms.filter((form) => !form.isConstant() && isHomogeneous(form, units)).map(tidied);
}

/** The reciprocal, and the product with multipliers that have the pole's factors above or below their line. */
function withoutPole(f: RationalFunction, multipliers: readonly RationalFunction[]): RationalFunction[] {
  if (termCount(f) > MAX_CANCELLED_TERMS) return [];
  const cancels = (part: Polynomial, g: RationalFunction) =>
    part.termCount > 1 &&
    part.termCount <= MAX_CANCELLED_TERMS &&
    signOf(RationalFunction.of(gcd(part, g.denominator))) === 0;
  const factors = multipliers.flatMap((g) => (g.equals(f) ? [] : [g, g.inv()])).filter((g) => !hasPole(g));
  let product = f;
  for (const factor of factors) {
    while (cancels(factor.numerator, product)) product = product.mul(factor);
  }
  return [f.inv(), product].filter((form) => !hasPole(form));
}

/**
 * Generators of the same field over the `constants`. Each is divided by, multiplied by or less another one, or a
 * constant, for as long as that makes it cheaper.
 */
export function interreduced(
  generators: readonly RationalFunction[],
  constants: readonly RationalFunction[],
  units: Units,
): RationalFunction[] {
  const cost = (f: RationalFunction) => withObjections(sizeOf(f), f, units);
  const unitText = (f: RationalFunction) => unitOf(f, units)?.map(QQ.format).join();
  const reduced = [...generators];
  const isShort = (f: RationalFunction) => termCount(f) <= MAX_REDUCED_TERMS;
  const improve = (index: number) => {
    const f = reduced[index];
    const others = [...reduced.toSpliced(index, 1), ...constants].filter(
      (g) => isShort(g) && !g.isConstant() && g.variables.every((name) => f.variables.includes(name)),
    );
    for (const g of isShort(f) ? others : []) {
      const forms = [f.div(g), f.mul(g), ...(unitText(f) === unitText(g) ? [f.sub(g), f.add(g)] : [])];
      const better = forms
        .map((form) => (form.isConstant() ? form : tidied(form)))
        .find((form) => form.isConstant() || cost(form) < cost(f));
      if (better) reduced[index] = better;
      if (better) return true;
    }
    return false;
  };
  for (let index = reduced.length - 1; index >= 0; index--) while (improve(index));
  return reduced.filter((f) => !f.isConstant());
}
