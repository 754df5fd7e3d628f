import { overFractions } from "../../../algebra/polynomial/factor/fractions.ts";
import type { Tower } from "../../../algebra/polynomial/factor/tower.ts";
import { linearRoot } from "../../../algebra/polynomial/linear-root.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { variable } from "../../../model/rational-model.ts";
import { CONIC_COORDINATES, conicEquation } from "../../first-order/conic/parametrize.ts";
import type { Conic } from "../../first-order/conic/reduce.ts";
import { conicFormOf, onConic } from "../../first-order/conic-form.ts";
import { flatten, integer } from "../../first-order/nested.ts";
import { STATE } from "../../first-order/one-state.ts";
import { simplifyState } from "../../first-order/simplify.ts";
import { A, B } from "./germ.ts";
import { interpolateParametrization } from "./interpolate.ts";
import { Resolution } from "./resolution.ts";

/** The adjoints are a linear system with about half the square of the degree in unknowns. */
const MAX_CURVE_DEGREE = 40;

export interface CurveCoordinates {
  /** A proper parametrization by STATE or, if there is a conic, by its coordinates. */
  readonly coordinates: readonly RationalFunction[];
  readonly conic?: Conic;
}

/** A curve that is not rational. With r components of genus g, `genus` is r*(g - 1) + 1. */
export interface NotRational {
  readonly genus: number;
}

/** For a plane curve in which `second` occurs, irreducible over the rational functions of all its other names. */
export function parametrizeCurve(
  polynomial: Polynomial,
  first: string,
  second: string,
): CurveCoordinates | NotRational {
  for (const [free, solved] of [
    [first, second],
    [second, first],
  ]) {
    if (polynomial.degreeIn(solved) !== 1) continue;
    const solution = linearRoot(polynomial.rename(new Map([[free, STATE]])), solved);
    return { coordinates: [first, second].map((name) => (name === free ? variable(STATE) : solution)) };
  }
  if (overFractions(polynomial, [first, second]).totalDegree() > MAX_CURVE_DEGREE) {
    throw new WorkLimitExceeded(`a curve of degree above ${MAX_CURVE_DEGREE}`);
  }
  const names = new Map([
    [first, A],
    [second, B],
  ]);
  const curve = polynomial.rename(names);
  const resolution = new Resolution(curve);
  if (resolution.genus !== 0) return { genus: resolution.genus };
  const degrees = [curve.degreeIn(B), curve.degreeIn(A)];
  const { coordinates, conic } = resolution.smallPlace().visit((germ) => {
    const functions = interpolateParametrization(resolution, germ, degrees);
    return germ.tower.degree === 1 ? onLine(functions, germ.tower) : descend(functions, germ.tower);
  });

  const { numerator } = RationalFunction.of(curve).substitute(new Map([A, B].map((name, k) => [name, coordinates[k]])));
  const relation = conic && conicEquation(conic, CONIC_COORDINATES.map(variable)).numerator;
  if (relation ? numerator.divideExactly(relation) === null : !numerator.isZero()) {
    throw new Error("the parametrization that was found does not lie on the curve");
  }
  return { coordinates, conic };
}

function onLine<T>(functions: readonly RationalFunction<T>[], tower: Tower<T>): CurveCoordinates {
  const outputs = new Map(functions.map((f, k) => [`${k}`, flatten(f, (value) => tower.coordinates(value)[0])]));
  const { model } = simplifyState({ states: new Map([[STATE, integer(0)]]), outputs, inputs: [] });
  return { coordinates: [...model.outputs.values()] };
}

/** From the field of the place, the curve descends as any first-order model does. */
function descend<T>(
  functions: readonly RationalFunction<T>[],
  { field, coordinates, embed }: Tower<T>,
): CurveCoordinates {
  const subfield = { express: (value: T) => coordinates(value)[0], embed };
  const form = conicFormOf({ field, functions, rates: [] }, subfield);
  return { conic: form.conic, coordinates: functions.map((f) => onConic(f, form, subfield)) };
}
