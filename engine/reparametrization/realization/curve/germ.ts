import { adjoinRoot, type Tower } from "../../../algebra/polynomial/factor/tower.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import type { Univariate } from "../../../algebra/polynomial/univariate.ts";

/** Local coordinates. */
export const A = "#a";
export const B = "#b";

/** A plane curve near the origin of a chart. */
export interface Chart<T> {
  readonly curve: Polynomial<T>;
  /** The plane's homogeneous coordinates. */
  readonly coordinates: readonly Polynomial<T>[];
  /** The transforms of the monomials that adjoint curves are made of. */
  readonly adjoints: readonly Polynomial<T>[];
}

/** Its origin stands for `tower.degree` conjugate points. */
export interface Germ<T> extends Chart<T> {
  readonly tower: Tower<T>;
}

export type GermVisitor<Result> = <T>(germ: Germ<T>) => Result;

export function mapChart<T, U>(chart: Chart<T>, change: (polynomial: Polynomial<T>) => Polynomial<U>): Chart<U> {
  const { curve, coordinates, adjoints } = chart;
  return { curve: change(curve), coordinates: coordinates.map(change), adjoints: adjoints.map(change) };
}

function mapGerm<T, U>(germ: Germ<T>, tower: Tower<U>, change: (polynomial: Polynomial<T>) => Polynomial<U>): Germ<U> {
  return { tower, ...mapChart(germ, change) };
}

export function swapAxes<T>(germ: Germ<T>): Germ<T> {
  const names = new Map([
    [A, B],
    [B, A],
  ]);
  return mapGerm(germ, germ.tower, (polynomial) => polynomial.rename(names));
}

export function translate<T>(germ: Germ<T>, name: string, origin: T): Germ<T> {
  const { field } = germ.tower;
  if (field.isZero(origin)) return germ;
  const image = new Map([[name, Polynomial.variable(field, name).add(Polynomial.constant(field, origin))]]);
  return mapGerm(germ, germ.tower, (polynomial) => polynomial.substitute(image));
}

/** Moves the origin along one axis to a root of a monic irreducible polynomial, in a larger field if need be. */
export function atRoot<T, Result>(
  germ: Germ<T>,
  name: string,
  monic: Univariate<T>,
  visit: GermVisitor<Result>,
): Result {
  if (monic.length === 2) return visit(translate(germ, name, germ.tower.field.neg(monic[0])));
  const tower = adjoinRoot(germ.tower, monic);
  const { field } = tower;
  const extended = mapGerm(germ, tower, (polynomial) =>
    polynomial.mapCoefficients(field, (value) => field.embed(value)),
  );
  return visit(translate(extended, name, field.generator));
}

/** 0 if the curve misses the origin. */
export function multiplicityOf<T>({ curve }: Germ<T>): number {
  return Math.min(...curve.terms([A, B]).map(({ exponents: [i, j] }) => i + j));
}

/** The chart B = A*B of the blow-up. Terms of an adjoint that its conditions make zero are left out. */
export function blowUp<T>(germ: Germ<T>, multiplicity: number): Germ<T> {
  const transform = (order: number) => (polynomial: Polynomial<T>) => {
    const terms = polynomial
      .terms([A, B])
      .map(({ exponents: [i, j], coefficient }) => ({ exponents: [i + j - order, j], coefficient }))
      .filter(({ exponents }) => exponents[0] >= 0);
    return Polynomial.fromTerms(polynomial.field, [A, B], terms);
  };
  return {
    tower: germ.tower,
    curve: transform(multiplicity)(germ.curve),
    coordinates: germ.coordinates.map(transform(0)),
    adjoints: germ.adjoints.map(transform(multiplicity - 1)),
  };
}
