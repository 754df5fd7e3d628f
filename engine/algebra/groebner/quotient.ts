import { LazyRow } from "../arithmetic/lazy-row.ts";
import type { PrimeField } from "../arithmetic/prime-field.ts";
import { type DivisionPlan, flatRemainders, planDivision } from "../kernel/compute.ts";
import {
  type FlatSupport,
  type FlatSystem,
  type KernelOptions,
  leadingExponents,
  supportOf,
} from "../kernel/system.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { flatten, unflatten } from "./flatten.ts";
import type { BasisOptions } from "./modular.ts";
import { type MonomialOrder, orderedTerms } from "./order.ts";
import { standardMonomials } from "./staircase.ts";

/** A basis as the kernel divides by it: monic, with leading terms first. */
export function flattenBasis(
  basis: readonly Polynomial<number>[],
  field: PrimeField,
  order: MonomialOrder,
): FlatSystem {
  const polynomials = basis.filter((element) => !element.isZero()).map((element) => orderedTerms(element, order));
  const exponents = polynomials.map((terms) => terms.map((term) => term.exponents));
  const coefficients = polynomials.flatMap((terms) => {
    const inverse = field.inv(terms[0].coefficient);
    return terms.map((term) => field.mul(term.coefficient, inverse));
  });
  return { ...supportOf(order.variables.length, exponents), coefficients: Int32Array.from(coefficients) };
}

/** By a Gröbner basis for this order. */
export function normalForms(
  polynomials: readonly Polynomial<number>[],
  basis: readonly Polynomial<number>[],
  field: PrimeField,
  options: BasisOptions,
): Polynomial<number>[] {
  const dividends = flatten(polynomials, options.variables);
  const remainders = flatRemainders(flattenBasis(basis, field, options), dividends, field.prime, options);
  return unflatten(remainders, remainders.coefficients, field, options.variables);
}

/** An element is the vector of its coefficients on the standard monomials. */
export interface QuotientAlgebra {
  readonly one: Int32Array;
  /** The variable is given by its place in the order. */
  multiplyByVariable(vector: ArrayLike<number>, variable: number): Int32Array;
}

/** What the quotients by all zero-dimensional bases with one support share. Leading terms come first in it. */
export class QuotientShape {
  readonly standardMonomials: readonly (readonly number[])[];
  private readonly support: FlatSupport;
  private readonly options: KernelOptions;
  private readonly plans: DivisionPlan[] = [];
  /** Room to work in, for each plan. */
  private readonly rows: LazyRow[] = [];

  /** Throws WorkLimitExceeded past `maxDegree`. */
  constructor(support: FlatSupport, options: KernelOptions & { readonly maxDegree?: number } = {}) {
    this.standardMonomials = standardMonomials(leadingExponents(support), support.variableCount, options.maxDegree);
    this.support = support;
    this.options = options;
  }

  /** The number of solutions, with multiplicity. */
  get degree(): number {
    return this.standardMonomials.length;
  }

  /** The quotient by the monic basis with these coefficients. Making it takes no computation. */
  algebra(field: PrimeField, coefficients: ArrayLike<number>): QuotientAlgebra {
    const one = new Int32Array(this.degree).fill(1, 0, 1);
    const basis = coefficients instanceof Int32Array ? coefficients : Int32Array.from(coefficients);
    return { one, multiplyByVariable: (vector, variable) => this.multiply(field, basis, vector, variable) };
  }

  /** Its dividends are the standard monomials times the variable, and the standard monomials. */
  private planFor(variable: number): DivisionPlan {
    const shifted = this.standardMonomials.map((monomial) => monomial.with(variable, monomial[variable] + 1));
    const dividends = supportOf(this.support.variableCount, [shifted, this.standardMonomials]);
    return planDivision(this.support, dividends, this.options);
  }

  private multiply(field: PrimeField, basis: Int32Array, vector: ArrayLike<number>, variable: number) {
    this.plans[variable] ??= this.planFor(variable);
    const { columnCount, dividends, reducers } = this.plans[variable];
    const [shifted, standard] = dividends;
    this.rows[variable] ??= new LazyRow(columnCount);
    const row = this.rows[variable].reset(field);
    for (let index = 0; index < shifted.length; index++) row.set(shifted[index], vector[index]);
    for (const { element, columns } of reducers) {
      const entry = row.at(columns[0]);
      if (entry !== 0) row.addSparse(field.neg(entry), columns, basis, this.support.starts[element]);
    }
    const product = new Int32Array(standard.length);
    for (let index = 0; index < product.length; index++) product[index] = row.at(standard[index]);
    return product;
  }
}
