// Models that are affine in their states and inputs.

import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { fractionField, type RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { rightSidesOf } from "../../model/model.ts";
import { expandModel, type RationalModel, variable } from "../../model/rational-model.ts";
import { isLinear } from "../../model/right-sides.ts";
import { expandsWithin, termCount } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";

/** The coefficients' terms about double with each compartment. Beyond this, nobody could use or check the map. */
const MAX_TERMS = 30_000;
const MAX_STATES = 24;

/** The variable of the Laplace transform. */
export const S = "#s";
export const FRACTIONS = fractionField(QQ);

/** Null if the model is not linear, or too large. */
export function expandLinear(model: Model): RationalModel | null {
  const isSmall = model.states.size <= MAX_STATES && expandsWithin(rightSidesOf(model), MAX_TERMS);
  return isSmall && isLinear(model) ? expandModel(model) : null;
}

/** det(S - A), by the recurrence of Faddeev and LeVerrier, which needs no division. Null if it has too many terms. */
export function characteristicPolynomial({ states }: RationalModel): RationalFunction | null {
  const names = [...states.keys()];
  const matrix = [...states.values()].map((rate) => names.map((name) => rate.derivative(name)));
  const sum = (parts: readonly RationalFunction[]) => parts.reduce((total, part) => total.add(part), FRACTIONS.zero);
  let polynomial = FRACTIONS.one;
  let power = matrix;
  for (let k = 1; ; k++) {
    const coefficient = sum(power.map((row, i) => row[i])).scale(rational(-1, k));
    polynomial = polynomial.mul(variable(S)).add(coefficient);
    if (k === names.length) return polynomial;
    const adjugate = power.map((row, i) => row.with(i, row[i].add(coefficient)));
    if (adjugate.flat().reduce((total, entry) => total + termCount(entry), 0) > MAX_TERMS) return null;
    power = matrix.map((row) =>
      names.map((_, j) => sum(row.flatMap((entry, i) => (entry.isZero() ? [] : entry.mul(adjugate[i][j]))))),
    );
  }
}
