import { QQ } from "../../arithmetic/rational.ts";
import { fractionField, type RationalFunction } from "../../polynomial/rational-function.ts";
import { centroid, degreeOf, invariantDivisors, type LineStructure } from "./divisors.ts";
import { integer, nest, sizeOf, smallest, variable } from "./nested.ts";
import { changeState, compose, type LinePoint, moveToInfinity, rateOf, STATE, structureOf } from "./one-state.ts";
import type { RationalModel } from "./rational-model.ts";

export function lineOf(model: RationalModel): LineStructure<RationalFunction> {
  const { functions, rates } = structureOf(model);
  const nested = (list: readonly RationalFunction[]) => list.map((f) => nest(f, [STATE]));
  return { field: fractionField(QQ), functions: nested(functions), rates: nested(rates) };
}

/** A point that its orders tell from all others, and that is therefore defined over the identifiable field. */
export function distinguishedPoint(model: RationalModel): { point: LinePoint } | null {
  const singles = invariantDivisors(lineOf(model)).filter((divisor) => degreeOf(divisor) === 1);
  if (singles.length === 0) return null;
  return { point: singles.some(({ hasInfinity }) => hasInfinity) ? null : smallest(singles.map(centroid), sizeOf) };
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
