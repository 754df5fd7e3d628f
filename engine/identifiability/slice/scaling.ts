import { QQ, type Rational, splitContent } from "../../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { addMultiple, type Weights } from "../../model/units/weights.ts";
import { scalingSymmetries } from "../../model/units.ts";
import { exponentDivisors } from "./deflation.ts";

/**
 * Scalings in echelon form, each under a parameter that it moves with weight 1 and that no other moves. All weights are
 * integers, so fixing these parameters needs no root and leaves the degree of the fibre as it is.
 */
export function removableScalings(model: Model): Map<string, Weights> {
  const position = new Map(parametersOf(model).map((name, index) => [name, index]));
  const divisors = exponentDivisors(model);
  const chosen = new Map<string, Weights>();
  let pending = [...scalingSymmetries(model)];
  for (let index = 0; index < pending.length; index++) {
    const row = primitive(pending[index]);
    const pivot = bestPivot(row, position, divisors);
    if (pivot === undefined) continue;
    const scaling = addMultiple(new Map(), row.get(pivot) as Rational, row);
    const cleared = (other: Weights) => {
      const weight = other.get(pivot);
      return weight ? addMultiple(other, QQ.neg(weight), scaling) : other;
    };
    for (const [name, other] of chosen) chosen.set(name, cleared(other));
    chosen.set(pivot, scaling);
    pending = pending.toSpliced(index, 1).map(cleared);
    // A row that was passed over may have gained a unit weight.
    index = -1;
  }
  return chosen;
}

/** For each name that moves, its value once the scalings have taken their parameters to `values`. */
export function scaledCoordinates(
  scalings: ReadonlyMap<string, Weights>,
  values: ReadonlyMap<string, Rational>,
): Map<string, RationalFunction> {
  const coordinates = new Map<string, RationalFunction>();
  for (const [parameter, scaling] of scalings) {
    const step = RationalFunction.variable(QQ, parameter)
      .inv()
      .scale(values.get(parameter) as Rational);
    for (const [name, weight] of scaling) {
      if (name === parameter) continue;
      const sofar = coordinates.get(name) ?? RationalFunction.variable(QQ, name);
      coordinates.set(name, sofar.mul(step.pow(Number(weight.num))));
    }
  }
  return coordinates;
}

function primitive(row: Weights): Weights {
  return addMultiple(new Map(), QQ.inv(splitContent([...row.values()]).content), row);
}

/**
 * Of the parameters with weight 1 or -1, the last of those that put themselves in the fewest denominators. One that
 * occurs only as a power is the last resort: fixing it would leave the roots of unity to the others.
 */
function bestPivot(
  row: Weights,
  position: ReadonlyMap<string, number>,
  divisors: ReadonlyMap<string, number>,
): string | undefined {
  const rising = [...row.values()].filter(({ num }) => num > 0n).length;
  const candidates = [...row].flatMap(([name, { num }]) => {
    const place = position.get(name);
    if (place === undefined || num * num !== 1n) return [];
    return [{ name, place, divisor: divisors.get(name) ?? 1, denominators: num > 0n ? rising : row.size - rising }];
  });
  return candidates.sort((a, b) => a.divisor - b.divisor || a.denominators - b.denominators || b.place - a.place)[0]
    ?.name;
}
