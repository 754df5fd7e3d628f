import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { QuotientAlgebra } from "../../algebra/groebner/quotient.ts";
import { randomPoint, reduceModulo } from "../../algebra/polynomial/modular.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Point } from "../points.ts";

/** A function on a fibre, by its coefficients on the standard monomials, of which 1 is the first. */
export type Vector = Int32Array;

/** A polynomial modulo one prime, gathered by its monomials in the unknowns. */
type Prepared = { readonly monomial: readonly string[]; readonly coefficient: Polynomial<number> }[];

/** What the fibres of one family share at one prime. */
export interface FibreLayout {
  readonly field: PrimeField;
  readonly unknowns: ReadonlyMap<string, number>;
  /** The basis of the algebra. */
  readonly standardMonomials: readonly (readonly string[])[];
  readonly prepared: Map<Polynomial, Prepared>;
}

interface MonomialNode {
  readonly vector: Vector;
  readonly multiples: Map<string, MonomialNode>;
}

/** A monomial as the list of its variables, each as often as it occurs. */
export function spelledOut(names: readonly string[], exponents: ArrayLike<number>): string[] {
  const factors: string[] = [];
  for (let column = 0; column < names.length; column++) {
    for (let count = exponents[column]; count > 0; count--) factors.push(names[column]);
  }
  return factors;
}

/** The finitely many points that cannot be told from one given point, as an algebra modulo a prime. */
export class Fibre {
  readonly field: PrimeField;
  readonly one: Vector;
  private readonly layout: FibreLayout;
  private readonly constants: Point;
  private readonly algebra: QuotientAlgebra;
  private readonly monomials: MonomialNode;

  constructor(layout: FibreLayout, constants: Point, algebra: QuotientAlgebra) {
    this.field = layout.field;
    this.one = algebra.one;
    this.layout = layout;
    this.constants = constants;
    this.algebra = algebra;
    this.monomials = { vector: algebra.one, multiples: new Map() };
  }

  /** The number of points. */
  get degree(): number {
    return this.one.length;
  }

  /** The same points in a larger space, in which those of the names that are new have one value. */
  withRandomValues(names: readonly string[], random: Random): Fibre {
    const added = randomPoint(
      this.field,
      names.filter((name) => !this.layout.unknowns.has(name)),
      random,
    );
    return new Fibre(this.layout, new Map([...added, ...this.constants]), this.algebra);
  }

  times(vector: Vector, name: string): Vector {
    const variable = this.layout.unknowns.get(name);
    if (variable !== undefined) return this.algebra.multiplyByVariable(vector, variable);
    const value = this.constants.get(name);
    if (value === undefined) throw new RangeError(`${name} is not a coordinate of the fibre`);
    return vector.map((entry) => this.field.mul(entry, value));
  }

  /** The product of the coordinates. */
  monomial(names: readonly string[]): Vector {
    let node = this.monomials;
    for (const name of names) {
      let next = node.multiples.get(name);
      if (!next) {
        next = { vector: this.times(node.vector, name), multiples: new Map() };
        node.multiples.set(name, next);
      }
      node = next;
    }
    return node.vector;
  }

  /** The sum of the monomial's values over the points. */
  trace(names: readonly string[]): number {
    return this.layout.standardMonomials.reduce(
      (total, standard, index) => this.field.add(total, this.monomial([...standard, ...names])[index]),
      0,
    );
  }

  /** Whether the coordinate is the same at all the points. */
  isPinned(name: string): boolean {
    return this.constants.has(name) || this.monomial([name]).findLastIndex((entry) => entry !== 0) <= 0;
  }

  /** The function's value if it is the same wherever it is defined on the fibre, or else null. */
  value(f: RationalFunction): number | null {
    const { field } = this;
    const above = this.normalForm(f.numerator);
    const below = this.normalForm(f.denominator);
    const pivot = below.findIndex((entry) => entry !== 0);
    if (pivot < 0) return null;
    const ratio = below[pivot] === 1 ? above[pivot] : field.div(above[pivot], below[pivot]);
    return above.every((entry, index) => entry === field.mul(ratio, below[index])) ? ratio : null;
  }

  private normalForm(polynomial: Polynomial): Vector {
    const { field } = this;
    const total = new Int32Array(this.degree);
    for (const { monomial, coefficient } of this.prepare(polynomial)) {
      const factor = coefficient.evaluate(this.constants);
      const vector = this.monomial(monomial);
      for (let index = 0; index < total.length; index++) {
        total[index] = field.add(total[index], field.mul(factor, vector[index]));
      }
    }
    return total;
  }

  private prepare(polynomial: Polynomial): Prepared {
    const { field, unknowns, prepared } = this.layout;
    let terms = prepared.get(polynomial);
    if (!terms) {
      const names = polynomial.variables.filter((name) => unknowns.has(name));
      terms = reduceModulo(polynomial, field)
        .collect(names)
        .map(({ exponents, coefficient }) => ({
          monomial: spelledOut(names, exponents),
          coefficient,
        }));
      prepared.set(polynomial, terms);
    }
    return terms;
  }
}
