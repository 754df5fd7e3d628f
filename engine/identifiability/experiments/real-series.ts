// Series in t whose exponents are real, and may hold parameters: x^n is one where x starts at zero.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import {
  call,
  divide,
  negate,
  number,
  ONE,
  product,
  realPower,
  subtract,
  sum,
  symbolsOf,
  topologicalOrder,
  ZERO,
} from "../../model/expression.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Expression, FunctionName } from "../../model/types.ts";
import { FunctionTables, randomValues, Slopes } from "./slopes.ts";

/** Exponents that are closer than this are the same. Those that differ do so by a random real number. */
const SAME_EXPONENT = 1e-9;

export interface Term {
  readonly coefficient: Expression;
  readonly exponent: Expression;
  /** The exponent at some values of the parameters. It decides the order of the terms. */
  readonly size: number;
}

export interface RealSeries {
  /** By increasing size, none with the coefficient 0. */
  readonly terms: readonly Term[];
  /** What is left out is O(t^error). */
  readonly error: number;
}

/** Nothing is known, not even a bound. */
export const UNKNOWN: RealSeries = { terms: [], error: -Infinity };

export const orderOf = ({ terms, error }: RealSeries) => terms[0]?.size ?? error;

/** Arithmetic that keeps the first terms. Coefficients are formulas, and are tested for zero modulo a prime. */
export class RealSeriesRing {
  private readonly residues = new Map<Expression, number>();
  private readonly sizes = new Map<string, number>();
  private readonly functions: FunctionTables;
  private readonly free;

  constructor(
    private readonly length: number,
    private workLeft: number,
    private readonly random: Random,
  ) {
    this.functions = new FunctionTables(randomPrimeField(random), random);
    this.free = randomValues(this.functions.field, random);
  }

  polynomial(coefficients: readonly Expression[], error = Infinity): RealSeries {
    const terms = coefficients.map((coefficient, size) => ({ coefficient, exponent: number(size), size }));
    return { terms: terms.filter(({ coefficient }) => this.residue(coefficient) !== 0), error };
  }

  sum(parts: readonly RealSeries[]): RealSeries {
    const terms = parts.flatMap((part) => part.terms);
    return this.collect(terms, Math.min(...parts.map(({ error }) => error)), (term) => term);
  }

  product(a: RealSeries, b: RealSeries): RealSeries {
    if (orderOf(a) === -Infinity || orderOf(b) === -Infinity) return UNKNOWN;
    const pairs = a.terms.flatMap((left) => b.terms.map((right) => ({ left, right, size: left.size + right.size })));
    return this.collect(pairs, Math.min(a.error + orderOf(b), b.error + orderOf(a)), ({ left, right, size }) => ({
      coefficient: product([left.coefficient, right.coefficient]),
      exponent: sum([left.exponent, right.exponent]),
      size,
    }));
  }

  /** From 0 to t. Every term must have a size above -1. */
  integral({ terms, error }: RealSeries): RealSeries {
    const raised = terms.map(({ coefficient, exponent, size }) => {
      const next = sum([exponent, ONE]);
      return { coefficient: divide(coefficient, next), exponent: next, size: size + 1 };
    });
    return { terms: raised, error: error + 1 };
  }

  /** The exponent is constant in time. */
  power(base: RealSeries, exponent: Expression): RealSeries {
    const size = this.sizeOf(exponent);
    const [first] = base.terms;
    if (!first) return size > 0 ? { terms: [], error: base.error * size } : UNKNOWN;
    const inverse = {
      coefficient: divide(ONE, first.coefficient),
      exponent: negate(first.exponent),
      size: -first.size,
    };
    const ratio = this.product(
      { terms: base.terms.slice(1), error: base.error },
      { terms: [inverse], error: Infinity },
    );
    const binomials = [ONE];
    for (let k = 0; k < this.length; k++)
      binomials.push(divide(product([binomials[k], subtract(exponent, number(k))]), number(k + 1)));
    const leading = {
      coefficient: realPower(first.coefficient, exponent),
      exponent: product([first.exponent, exponent]),
      size: first.size * size,
    };
    return this.product({ terms: [leading], error: Infinity }, this.compose(binomials, ratio));
  }

  /** UNKNOWN unless the function is analytic at the argument's limit. */
  call(name: FunctionName, argument: RealSeries): RealSeries {
    if (argument.error <= 0 || orderOf(argument) < -SAME_EXPONENT) return UNKNOWN;
    const hasLimit = orderOf(argument) < SAME_EXPONENT;
    if (name === "log" && !hasLimit) return UNKNOWN;
    const limit = hasLimit ? argument.terms[0].coefficient : ZERO;
    const derivative = (k: number) => {
      if (name === "exp" || k === 0) return call(name, limit);
      const turns = k + Number(name === "cos");
      return product([number(turns % 4 < 2 ? 1 : -1), call(turns % 2 === 0 ? "sin" : "cos", limit)]);
    };
    const taylor = [derivative(0)];
    for (let k = 1, factorial = 1n; k <= this.length; k++, factorial *= BigInt(k)) {
      taylor.push(
        name === "log"
          ? divide(realPower(negate(limit), number(-k)), number(-k))
          : divide(derivative(k), number(factorial)),
      );
    }
    return this.compose(taylor, { terms: argument.terms.slice(Number(hasLimit)), error: argument.error });
  }

  /** The power series with these first coefficients, at a series that tends to 0. */
  private compose(coefficients: readonly Expression[], small: RealSeries): RealSeries {
    let total = this.polynomial([coefficients[0]]);
    let power = small;
    for (let k = 1; k < coefficients.length && orderOf(power) < total.error; k++) {
      total = this.sum([total, this.product(this.polynomial([coefficients[k]]), power)]);
      power = this.product({ terms: power.terms, error: Math.min(power.error, total.error) }, small);
    }
    return this.sum([total, { terms: [], error: orderOf(power) }]);
  }

  /** Adds up the terms of each size. Only those that are kept are built. */
  private collect<T extends { size: number }>(parts: T[], bound: number, build: (part: T) => Term): RealSeries {
    const sorted = parts.filter(({ size }) => size < bound - SAME_EXPONENT).sort((a, b) => a.size - b.size);
    const terms: Term[] = [];
    for (let first = 0, next = 0; first < sorted.length; first = next) {
      if (terms.length === this.length) return { terms, error: sorted[first].size };
      while (next < sorted.length && sorted[next].size < sorted[first].size + SAME_EXPONENT) next++;
      this.workLeft -= next - first;
      if (this.workLeft < 0) throw new WorkLimitExceeded("a series with real exponents");
      const like = sorted.slice(first, next).map(build);
      const coefficient = sum(like.map((term) => term.coefficient));
      if (this.residue(coefficient) !== 0) terms.push({ ...like[0], coefficient });
    }
    return { terms, error: bound };
  }

  /** Parameters lie between 1 and 2, as Hill exponents mostly do. */
  private sizeOf(exponent: Expression): number {
    for (const name of symbolsOf([exponent])) {
      if (!this.sizes.has(name)) this.sizes.set(name, 1 + this.random.seed() / 2 ** 32);
    }
    return evaluateNumerically([exponent], this.sizes)[0];
  }

  private residue(root: Expression): number {
    const { residues, functions } = this;
    const { field } = functions;
    const of = (node: Expression) => residues.get(node) as number;
    for (const node of topologicalOrder([root], residues)) {
      if (node.kind === "sum")
        residues.set(
          node,
          node.terms.map(of).reduce((a, b) => field.add(a, b)),
        );
      else if (node.kind === "product")
        residues.set(
          node,
          node.factors.map(of).reduce((a, b) => field.mul(a, b)),
        );
      else if (node.kind === "power") residues.set(node, field.pow(of(node.base), node.exponent));
      else residues.set(node, new Slopes([node], functions).at(this.free).values[0]);
    }
    return of(root);
  }
}
