import { QQ } from "../../algebra/arithmetic/rational.ts";
import { type Ideal, irreducibleFactors, type Search } from "../../algebra/ideal/ideal.ts";
import { contentIn } from "../../algebra/polynomial/gcd.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { resultant } from "../../algebra/polynomial/resultant.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { dependsOn, variable } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import type { ParameterField } from "./extension.ts";
import { dot, withoutRepeats } from "./functions.ts";

/** For each state, the names of its coefficients of 1, alpha, alpha^2, ... */
export type Coordinates = ReadonlyMap<string, readonly string[]>;

export interface WitnessIdeal {
  readonly ideal: Ideal;
  /** The norms of the irreducible denominators: the paper's delta, factored. */
  readonly denominators: readonly Polynomial[];
}

/** Terms of a product mostly coincide, so it may have this many times more pairs of terms than the limit allows terms. */
const MAX_PRODUCT_SHARE = 100;

const termsIn = (entries: readonly RationalFunction[]) => entries.reduce((sum, entry) => sum + termCount(entry), 0);

/** z10, z11, ..., as in the paper, with more letters if a name is taken. */
export function nameCoordinates(states: readonly string[], degree: number, taken: ReadonlySet<string>): Coordinates {
  const separator = states.length < 10 && degree <= 10 ? "" : "_";
  for (let stem = "z"; ; stem += "z") {
    const rows = states.map((_, i) => Array.from({ length: degree }, (_, j) => `${stem}${i + 1}${separator}${j}`));
    if (!rows.flat().some((name) => taken.has(name))) return new Map(states.map((name, i) => [name, rows[i]]));
  }
}

/** A state in its coordinates, as the paper writes it. */
export function formatExpansion(names: readonly string[], alpha: string): string {
  return names
    .map((name, power) => (power === 0 ? name : `${name}*${Polynomial.variable(QQ, alpha, power)}`))
    .join(" + ");
}

/**
 * The conditions for all the functions to take values in F .
 * Where q has an inverse, p/q lies in F exactly if the coordinates of p and q are proportional. These minors have
 * a far lower degree than the paper's numerators, which are multiplied by all conjugates of q, and the same saturation.
 */
export function witnessIdeal(
  functions: readonly RationalFunction[],
  coordinates: Coordinates,
  field: ParameterField,
  { limits }: Search,
): WitnessIdeal {
  const states = [...coordinates.keys()];
  const variables = [...coordinates.values()].flat();
  const expansions = new Map([...coordinates].map(([state, names]) => [state, names.map(variable)]));
  const maxTerms = (limits?.terms ?? Infinity) / field.element.degree;
  const expand = (polynomial: Polynomial) => field.coordinates(polynomial, expansions, maxTerms);
  const primitive = (polynomial: Polynomial) => normalize(polynomial.quotient(contentIn(polynomial, variables)));
  const minors = functions.flatMap(({ numerator, denominator }) => {
    const [p, q] = [expand(numerator), expand(denominator)];
    if (limits && termsIn(p) * termsIn(q) > limits.terms * MAX_PRODUCT_SHARE)
      throw new WorkLimitExceeded("the witness ideal");
    const nonzero = [...q.keys()].filter((j) => !q[j].isZero()).sort((i, j) => termCount(q[i]) - termCount(q[j]));
    const pivots = dependsOn(denominator, states) ? nonzero : nonzero.slice(0, 1);
    return pivots.flatMap((j) => p.map((_, i) => p[i].mul(q[j]).sub(p[j].mul(q[i])).numerator));
  });
  const poles = withoutRepeats(functions.flatMap((f) => irreducibleFactors(f.denominator, states)));
  const powers = field.basis.map((_, power) => variable(field.element.name).pow(power));
  const norms = poles.map((pole) =>
    resultant(field.minimalPolynomial, dot(expand(pole), powers).numerator, field.element.name),
  );
  return {
    ideal: { variables, generators: withoutRepeats(minors.filter((minor) => !minor.isZero()).map(primitive)) },
    denominators: withoutRepeats(norms.map(primitive)),
  };
}
