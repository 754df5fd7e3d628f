import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { variable } from "../../../model/rational-model.ts";
import type { Constants } from "../constants.ts";
import { integer } from "../nested.ts";
import type { Point } from "./point.ts";
import { type Conic, othersThan } from "./reduce.ts";

/** The affine coordinates X/Z and Y/Z. */
export const CONIC_COORDINATES = ["#X", "#Y"];

/** The left side of the affine equation. */
export function conicEquation([a, b, c]: Conic, [x, y]: readonly RationalFunction[]): RationalFunction {
  return a
    .mul(x.pow(2))
    .add(b.mul(y.pow(2)))
    .add(c);
}

export interface ConicParametrization {
  /** Each of CONIC_COORDINATES as a function of the parameter. */
  readonly coordinates: ReadonlyMap<string, RationalFunction>;
  /** The parameter as a function of CONIC_COORDINATES. */
  readonly inverse: RationalFunction;
}

/**
 * The point P is at infinity. With Q the other point on a coordinate line through P, or P mirrored in an axis, and R
 * orthogonal to both, the conic is t^2*P + t*R + k*Q.
 */
export function parametrizeConic(conic: Conic, point: Point, name: string, constants: Constants): ConicParametrization {
  const product = (left: Point, right: Point) =>
    constants.reduce(
      conic.reduce((sum, coefficient, k) => sum.add(coefficient.mul(left[k]).mul(right[k])), integer(0)),
      [],
    );
  const axis = point.findIndex((coordinate) => !coordinate.isZero());
  const mirrored = point.with(axis, point[axis].neg());
  const [j, k] = othersThan(axis);
  const pole = [integer(0), integer(0), integer(0)]
    .with(j, point[k].div(conic[j]))
    .with(k, point[j].div(conic[k]).neg());
  const weight = product(pole, pole).div(product(point, mirrored).mul(integer(-2)));

  const t = variable(name);
  const [x, y, z] = point.map((_, at) => point[at].mul(t).add(pole[at]).mul(t).add(mirrored[at].mul(weight)));
  const [first, second] = CONIC_COORDINATES;
  const generic = [variable(first), variable(second), integer(1)];
  const pairing = (other: Point) =>
    conic.reduce((sum, c, at) => sum.add(c.mul(other[at]).mul(generic[at])), integer(0));
  return {
    coordinates: new Map([
      [first, constants.reduce(x.div(z), [name])],
      [second, constants.reduce(y.div(z), [name])],
    ]),
    inverse: constants.reduce(pairing(pole).div(pairing(point).mul(integer(-2))), CONIC_COORDINATES),
  };
}
