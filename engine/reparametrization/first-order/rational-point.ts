import { QQ } from "../../algebra/arithmetic/rational.ts";
import { gcd } from "../../algebra/polynomial/gcd.ts";
import { fractionField, type RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { type RationalModel, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import { centroid, degreeOf, invariantDivisors, type LineStructure, orderAtInfinity } from "./divisors.ts";
import { integer, nest, smallest } from "./nested.ts";
import { changeState, compose, type LinePoint, moveToInfinity, rateOf, STATE, structureOf } from "./one-state.ts";

export function lineOf(model: RationalModel): LineStructure<RationalFunction> {
  const { functions, rates } = structureOf(model);
  const nested = (list: readonly RationalFunction[]) => list.map((f) => nest(f, [STATE]));
  return { field: fractionField(QQ), functions: nested(functions), rates: nested(rates) };
}

/** A point over the identifiable field that is found without the conic. Null proves nothing. */
export function evidentPoint(model: RationalModel, identifiable: GeneratedField): { point: LinePoint } | null {
  // Conjugation keeps orders of vanishing, so it fixes a point whose orders no other has.
  const singles = invariantDivisors(lineOf(model)).filter((divisor) => degreeOf(divisor) === 1);
  if (singles.some(({ hasInfinity }) => hasInfinity)) return { point: null };
  if (singles.length > 0) return { point: smallest(singles.map(centroid), sizeOf) };
  const point = [null, ...[0, 1, -1].map(integer)].find((candidate) =>
    hasIdentifiableValues(model, candidate, identifiable),
  );
  return point === undefined ? null : { point };
}

/** Conjugation also fixes the only point at which some observable functions take certain identifiable values. */
function hasIdentifiableValues(model: RationalModel, point: LinePoint, identifiable: GeneratedField): boolean {
  const { functions, rates } = structureOf(changeState(model, moveToInfinity(point)));
  const observed = [...functions, ...rates.map((rate) => rate.mul(functions[0].derivative(STATE)))];
  const levels = observed
    .map((f) => nest(f, [STATE]))
    .filter((f) => !f.isConstant())
    .map((f) => {
      const order = orderAtInfinity(f, 0);
      const value = order === 0 ? f.numerator.leadingCoefficient() : integer(0);
      return { value, others: order < 0 ? f.denominator : f.numerator.sub(f.denominator.scale(value)) };
    });
  const isAlone = levels
    .map(({ others }) => others)
    .reduce((a, b) => gcd(a, b))
    .isConstant();
  return isAlone && identifiable.seemsToContain(levels.map(({ value }) => value));
}

/**
 * For an observable model and a point over its identifiable field: the state as a function of a new one in which the
 * model has coefficients in that field. The point goes to infinity, and the centroid of an invariant set to 0.
 */
export function stateThrough(model: RationalModel, point: LinePoint): RationalFunction {
  const toInfinity = moveToInfinity(point);
  const divisors = invariantDivisors(lineOf(changeState(model, toInfinity)));
  const origin = smallest(divisors.filter(({ finite }) => !finite.isConstant()).map(centroid), sizeOf);
  const centred = compose(toInfinity, variable(STATE).add(origin));
  return compose(centred, variable(STATE).mul(identifiableScale(changeState(model, centred))));
}

/**
 * Scaling the state by s multiplies each coefficient by a power of s, and the right s makes them all identifiable.
 * The exponents are coprime, since no root of unity leaves an observable model as it is, so Euclid's algorithm finds s.
 */
function identifiableScale(model: RationalModel): RationalFunction {
  const names = [STATE, ...model.inputs];
  const coefficients = [rateOf(model).div(variable(STATE)), ...model.outputs.values()]
    .flatMap((f) => {
      const { numerator, denominator } = nest(f, names);
      const [reference] = denominator.terms(names);
      return [...numerator.terms(names), ...denominator.terms(names)].map(({ exponents, coefficient }) => {
        const exponent = exponents[0] - reference.exponents[0];
        return { exponent: Math.abs(exponent), value: exponent < 0 ? coefficient.inv() : coefficient };
      });
    })
    .sort((a, b) => a.exponent - b.exponent || sizeOf(a.value) - sizeOf(b.value));
  let best = { exponent: 0, value: integer(1) };
  for (let next of coefficients) {
    if (best.exponent > 0 && next.exponent % best.exponent === 0) continue;
    while (next.exponent > 0) {
      const quotient = Math.floor(best.exponent / next.exponent);
      [best, next] = [
        next,
        { exponent: best.exponent % next.exponent, value: best.value.div(next.value.pow(quotient)) },
      ];
    }
  }
  return best.value.inv();
}
