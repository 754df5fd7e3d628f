import { nullSpace } from "../../arithmetic/linear-algebra.ts";
import { QQ } from "../../arithmetic/rational.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { overFractions } from "../../polynomial/factor/fractions.ts";
import type { Polynomial } from "../../polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../polynomial/rational-function.ts";
import type { Conic } from "../../reparametrization/first-order/conic/reduce.ts";
import { conicFormOf, onConic } from "../../reparametrization/first-order/conic-form.ts";
import { flatten, variable } from "../../reparametrization/first-order/nested.ts";
import { STATE } from "../../reparametrization/first-order/one-state.ts";
import { parametrizeBranch } from "./branch.ts";
import { A, B, type Germ } from "./germ.ts";
import { Resolution } from "./resolution.ts";

/** The adjoints are a linear system with about half the square of the degree in unknowns. */
const MAX_CURVE_DEGREE = 40;

export type CurveForm =
  /** The first coordinate in a proper parametrization by STATE. */
  | { readonly kind: "line"; readonly first: RationalFunction }
  /** The curve is birational to the conic, and `first` is in its coordinates. */
  | { readonly kind: "conic"; readonly first: RationalFunction; readonly conic: Conic }
  /** With r components of genus g, `genus` is r*(g - 1) + 1. */
  | { readonly kind: "not-rational"; readonly genus: number };

/** For a plane curve in which `second` occurs, irreducible over the rational functions of all its other names. */
export function parametrizeCurve(polynomial: Polynomial, first: string, second: string): CurveForm {
  if (polynomial.degreeIn(second) === 1) return { kind: "line", first: variable(STATE) };
  if (polynomial.degreeIn(first) === 1) {
    const [constant, slope] = polynomial.rename(new Map([[second, STATE]])).coefficientsIn(first);
    return { kind: "line", first: RationalFunction.of(constant.neg(), slope) };
  }
  if (overFractions(polynomial, [first, second]).totalDegree() > MAX_CURVE_DEGREE) {
    throw new WorkLimitExceeded(`a curve of degree above ${MAX_CURVE_DEGREE}`);
  }
  const names = new Map([
    [first, A],
    [second, B],
  ]);
  const resolution = new Resolution(polynomial.rename(names));
  if (resolution.genus !== 0) return { kind: "not-rational", genus: resolution.genus };
  const adjoints = nullSpace(fractionField(QQ), resolution.conditions, resolution.monomialCount);
  const degrees = [polynomial.degreeIn(second), polynomial.degreeIn(first)];

  return resolution.smallPlace().visit(<T>(germ: Germ<T>): CurveForm => {
    const { field, coordinates, embed, degree } = germ.tower;
    const express = (value: T) => coordinates(value)[0];
    const functions = parametrizeBranch(germ, adjoints, degree === 1 ? degrees.slice(0, 1) : degrees);
    if (degree === 1) return { kind: "line", first: flatten(functions[0], express) };
    // The parametrization is over the field of the place, from which the curve descends as any first-order model does.
    const form = conicFormOf({ field, functions, rates: [] }, { express, embed });
    return { kind: "conic", conic: form.conic, first: onConic(functions[0], form, { express, embed }) };
  });
}
