import { determinant, nullSpace } from "../../algebra/arithmetic/linear-algebra.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { findConicPoint } from "../first-order/conic/point.ts";
import { dot, FRACTIONS, sumOf } from "./functions.ts";

type Vector = readonly RationalFunction[];
/** The symmetric matrix of a quadratic form over F. */
export type Gram = readonly Vector[];

/** All the coordinate planes of a quadric in five unknowns. Each takes a decision for a conic. */
const MAX_PLANE_SECTIONS = 20;

/** Twice the form of an equation of degree 2 in the names, with a last coordinate that makes it homogeneous. */
export function gramMatrix(equation: Polynomial, names: readonly string[]): Gram {
  const size = names.length + 1;
  const gram = Array.from({ length: size }, () => new Array<RationalFunction>(size).fill(FRACTIONS.zero));
  for (const { exponents, coefficient } of equation.collect(names)) {
    const [i = size - 1, j = size - 1] = exponents.flatMap((power, column) => new Array<number>(power).fill(column));
    gram[i][j] = gram[i][j].add(RationalFunction.of(coefficient));
    gram[j][i] = gram[j][i].add(RationalFunction.of(coefficient));
  }
  return gram;
}

function apply(gram: Gram, vector: Vector): Vector {
  return gram.map((row) => dot(row, vector));
}

/** A point in the span of the vectors, which are made orthogonal one by one, for a form that is regular there. */
function pointInPlane(gram: Gram, vectors: readonly Vector[]): Vector | null {
  const orthogonal: Vector[] = [];
  const values: RationalFunction[] = [];
  const combine = (weights: Vector, parts: readonly Vector[]) =>
    gram.map((_, i) => sumOf(parts.map((part, k) => part[i].mul(weights[k]))));
  for (const vector of vectors) {
    const image = apply(gram, vector);
    const shares = orthogonal.map((earlier, k) => dot(earlier, image).div(values[k]).neg());
    const next = combine([...shares, FRACTIONS.one], [...orthogonal, vector]);
    const value = dot(next, apply(gram, next));
    if (value.isZero()) return next;
    orthogonal.push(next);
    values.push(value);
  }
  const point = findConicPoint([values[0], values[1], values[2]]);
  return point && combine(point, orthogonal);
}

/** A smooth point over F. The search covers the coordinate planes, so it is complete for a conic. */
function findSmoothPoint(gram: Gram): Vector | null {
  const indices = [...gram.keys()];
  const unit = (k: number) => indices.map((i) => (i === k ? FRACTIONS.one : FRACTIONS.zero));
  const axis = indices.find((i) => gram[i][i].isZero() && gram[i].some((entry) => !entry.isZero()));
  if (axis !== undefined) return unit(axis);
  const planes = indices.flatMap((k) => indices.slice(0, k).flatMap((j) => indices.slice(0, j).map((i) => [i, j, k])));
  for (const plane of planes.slice(0, MAX_PLANE_SECTIONS)) {
    const section = plane.map((i) => plane.map((j) => gram[i][j]));
    const point = determinant(FRACTIONS, section).isZero() ? null : pointInPlane(gram, plane.map(unit));
    if (point) return point;
  }
  return null;
}

/**
 * The coordinates of the projection from a point of the quadric, which is birational: the ratios of the linear
 * forms that vanish there. `position` gives the homogeneous coordinates as functions, and `ascend` brings F into
 * their field. Empty if no point is found.
 */
export function projectQuadric(
  gram: Gram,
  position: Vector,
  ascend: (f: RationalFunction) => RationalFunction,
): RationalFunction[] {
  const point = findSmoothPoint(gram);
  if (!point) return [];
  const forms = nullSpace(FRACTIONS, [point]).map((form) => dot(form.map(ascend), position));
  return forms.flatMap((below) => forms.filter((above) => above !== below).map((above) => above.div(below)));
}
