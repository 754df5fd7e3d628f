// Blows up every singular point of a plane curve over Q(h), one of each set of conjugates, until none is left.
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { overFractions } from "../../../algebra/polynomial/factor/fractions.ts";
import { RATIONAL_FUNCTIONS, univariateFactors } from "../../../algebra/polynomial/factor/tower.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { resultant } from "../../../algebra/polynomial/resultant.ts";
import { type Univariate, UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { integer, univariateIn } from "../../first-order/nested.ts";
import { A, atRoot, B, blowUp, type Germ, type GermVisitor, multiplicityOf, swapAxes, translate } from "./germ.ts";
import { looksLikeNodes } from "./nodes.ts";
import { promisingAbscissas } from "./small-points.ts";

/** Lines on which to look for a point of low degree. Later ones are used only until one is met transversally. */
const SEARCHED_LINES = 5;

/** A set of conjugate smooth points of the resolved curve. */
export interface Place {
  readonly degree: number;
  visit<Result>(visitor: GermVisitor<Result>): Result;
}

export class Resolution {
  /**
   * If the curve is irreducible over Q(h), this is 0 exactly when it is absolutely irreducible and rational.
   * An unlucky prime can only make it too small.
   */
  genus: number;
  /** A curve is adjoint if it has multiplicity m - 1 at each point of multiplicity m: one row for each condition. */
  readonly conditions: RationalFunction[][] = [];
  /** Polynomials in A with one node or cusp above each root. Their conditions are only ever needed modulo primes. */
  readonly nodes: Univariate<RationalFunction>[] = [];
  private readonly places: Place[] = [];
  private readonly curve: Polynomial;
  readonly affine: Germ<RationalFunction>;

  /** The curve is a squarefree polynomial in A and B, of degree at least 2, with parameters. */
  constructor(curve: Polynomial) {
    const nested = overFractions(curve, [A, B]);
    const degree = nested.totalDegree();
    this.genus = ((degree - 1) * (degree - 2)) / 2;
    this.curve = curve;
    this.affine = chart(nested, 0, 1);

    const corner = chart(nested, 0, 2);
    if (multiplicityOf(corner) > 0) this.resolve(corner);
    this.resolveOnAxis(chart(nested, 2, 1));

    const discriminant = factor(resultant(curve, curve.derivative(B), B));
    let secondEliminant: Polynomial | undefined;
    for (const { factor: polynomial, multiplicity } of discriminant.factors) {
      if (multiplicity < 2 || !polynomial.variables.includes(A)) continue;
      const monic = new UnivariateRing(nested.field).monic(univariateIn(polynomial, A));
      if (monic.length > 2) {
        // Each unit that the genus loses above a root takes two from the discriminant.
        if (multiplicity < 4 && looksLikeNodes(nested, monic)) {
          this.nodes.push(monic);
          this.genus -= monic.length - 1;
          continue;
        }
        secondEliminant ??= resultant(curve, curve.derivative(A), B);
        if (secondEliminant.divideExactly(polynomial) === null) continue;
      }
      atRoot(this.affine, A, monic, (germ) => this.resolveSingularPoints(germ));
    }
  }

  /** The place of least degree among those met and those on a few lines. */
  smallPlace(): Place {
    const isFound = () => this.places.some(({ degree }) => degree === 1);
    for (let line = 0; !isFound() && (line < SEARCHED_LINES || this.places.length === 0); line++) {
      const origin = integer(line % 2 === 0 ? -line / 2 : (line + 1) / 2);
      for (const germ of [this.affine, swapAxes(this.affine)]) this.addPlacesOnLine(germ, origin);
    }
    for (const origin of isFound() ? [] : promisingAbscissas(this.curve)) {
      this.addPlacesOnLine(this.affine, origin);
      if (isFound()) break;
    }
    return this.places.reduce((best, place) => (place.degree < best.degree ? place : best));
  }

  private addPlacesOnLine(germ: Germ<RationalFunction>, abscissa: RationalFunction): void {
    const moved = translate(germ, A, abscissa);
    for (const found of univariateFactors(moved.tower, onAxis(moved.curve))) {
      if (found.multiplicity === 1) this.addPlace(moved, found.factor);
    }
  }

  private addPlace<T>(germ: Germ<T>, monic: Univariate<T>): void {
    this.places.push({
      degree: germ.tower.degree * (monic.length - 1),
      visit: (visitor) => atRoot(germ, B, monic, visitor),
    });
  }

  /** Every point with A = 0. A simple root is a smooth point. */
  private resolveOnAxis<T>(germ: Germ<T>): void {
    for (const found of univariateFactors(germ.tower, onAxis(germ.curve))) {
      if (found.multiplicity === 1) this.addPlace(germ, found.factor);
      else atRoot(germ, B, found.factor, (moved) => this.resolve(moved));
    }
  }

  private resolveSingularPoints<T>(germ: Germ<T>): void {
    const { curve, tower } = germ;
    const ring = new UnivariateRing(tower.field);
    const common = [curve.derivative(B), curve.derivative(A), curve].map(onAxis).reduce((a, b) => ring.gcd(a, b));
    for (const found of univariateFactors(tower, common)) atRoot(germ, B, found.factor, (moved) => this.resolve(moved));
  }

  private resolve<T>(germ: Germ<T>): void {
    const { tower } = germ;
    const multiplicity = multiplicityOf(germ);
    if (multiplicity === 1) {
      this.places.push({ degree: tower.degree, visit: (visitor) => visitor(germ) });
      return;
    }
    this.genus -= (tower.degree * multiplicity * (multiplicity - 1)) / 2;
    const columns = germ.adjoints.map((adjoint) => adjoint.terms([A, B]));
    for (let i = 0; i < multiplicity - 1; i++) {
      for (let j = 0; i + j < multiplicity - 1; j++) {
        const entries = columns
          .map((terms) => terms.find(({ exponents }) => exponents[0] === i && exponents[1] === j))
          .map((term) => tower.coordinates(term?.coefficient ?? tower.field.zero));
        this.conditions.push(...entries[0].map((_, row) => entries.map((entry) => entry[row])));
      }
    }

    const blownUp = blowUp(germ, multiplicity);
    const ring = new UnivariateRing(tower.field);
    const tangents = onAxis(blownUp.curve);
    // Distinct tangents at conjugate points give nothing more, and factoring over the tower is slow.
    if (tower.degree === 1 || ring.gcd(tangents, ring.derivative(tangents)).length > 1) this.resolveOnAxis(blownUp);
    if (tangents.length <= multiplicity) this.resolve(blowUp(swapAxes(germ), multiplicity));
  }
}

function onAxis<T>(polynomial: Polynomial<T>): Univariate<T> {
  return new UnivariateRing(polynomial.field).fromPolynomial(polynomial.coefficientsIn(A)[0]);
}

/**
 * The chart in which two of the homogeneous coordinates are A and B, and the third is 1. Adjoints of degree d - 2 cut
 * a complete series of degree d - 2 on a rational curve; a conic takes lines instead.
 */
function chart(curve: Polynomial<RationalFunction>, first: number, second: number): Germ<RationalFunction> {
  const { field } = curve;
  const term = (i: number, j: number, degree: number, coefficient = field.one) => {
    const exponents = [i, j, degree - i - j];
    return { exponents: [exponents[first], exponents[second]], coefficient };
  };
  const monomial = (i: number, j: number, degree: number) => Polynomial.fromTerms(field, [A, B], [term(i, j, degree)]);
  const degree = curve.totalDegree();
  const terms = curve.terms([A, B]).map(({ exponents: [i, j], coefficient }) => term(i, j, degree, coefficient));
  const top = Math.max(degree - 2, 1);
  const adjoints = Array.from({ length: top + 1 }, (_, total) =>
    Array.from({ length: total + 1 }, (_, j) => monomial(total - j, j, top)),
  );
  return {
    tower: RATIONAL_FUNCTIONS,
    curve: Polynomial.fromTerms(field, [A, B], terms),
    coordinates: [monomial(1, 0, 1), monomial(0, 1, 1), monomial(0, 0, 1)],
    adjoints: adjoints.flat(),
  };
}
