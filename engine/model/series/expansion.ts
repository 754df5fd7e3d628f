import type { Rational } from "../../algebra/arithmetic/rational.ts";
import { symbol, topologicalOrder } from "../expression.ts";
import { rightSidesOf } from "../model.ts";
import type { Expression, Model } from "../types.ts";
import type { Start } from "./start.ts";

/** What Taylor coefficients are made of: numbers on a known trajectory, polynomials on an unknown one. */
export interface Coefficients<V> {
  readonly zero: V;
  constant(value: Rational): V;
  add(a: V, b: V): V;
  sub(a: V, b: V): V;
  mul(a: V, b: V): V;
  /** Also records that the value is not zero. */
  inverse(a: V): V;
  /** Coefficient `order` of a quotient, whose divisor has passed through `inverse` factor by factor. */
  divide(a: V, divisor: V, order: number): V;
  /** What stands for a state's coefficient above order 0, given the value that its equation gives it. */
  state?(name: string, order: number, value: V): V;
}

interface Series<V> {
  /** Constant in time. */
  readonly steady: boolean;
  at(order: number): V;
}

/** The Taylor coefficients of a rational model's expressions along one solution, each computed when first needed. */
export class TaylorExpansion<V> {
  private readonly series = new Map<Expression, Series<V>>();

  constructor(
    private readonly model: Model,
    private readonly ring: Coefficients<V>,
    private readonly start: Start<V>,
  ) {
    const roots = [...rightSidesOf(model), ...[...model.states.keys(), ...model.inputs].map(symbol)];
    for (const node of topologicalOrder(roots)) this.series.set(node, this.expand(node));
  }

  coefficient(node: Expression, order: number): V {
    return this.of(node).at(order);
  }

  private of(node: Expression): Series<V> {
    return this.series.get(node) as Series<V>;
  }

  private lazy(steady: boolean, compute: (order: number) => V): Series<V> {
    const memo: V[] = [];
    const at = (order: number) => {
      if (steady && order > 0) return this.ring.zero;
      memo[order] ??= compute(order);
      return memo[order];
    };
    return { steady, at };
  }

  private expand(node: Expression): Series<V> {
    const { ring } = this;
    switch (node.kind) {
      case "number":
        return this.lazy(true, () => ring.constant(node.value));
      case "symbol":
        return this.named(node.name);
      case "sum": {
        const terms = node.terms.map((term) => this.of(term));
        const steady = terms.every((term) => term.steady);
        return this.lazy(steady, (order) => terms.reduce((total, term) => ring.add(total, term.at(order)), ring.zero));
      }
      case "product":
        return this.fraction(node.factors);
      case "power":
        return node.exponent < 0 ? this.fraction([node]) : this.power(this.of(node.base), node.exponent);
      default:
        throw new RangeError("Taylor coefficients are polynomials only in a rational model");
    }
  }

  private named(name: string): Series<V> {
    const { model, ring, start } = this;
    if (model.inputs.includes(name)) return this.lazy(false, (order) => start.input(name, order));
    const rate = model.states.get(name);
    return this.lazy(!rate, (order) => {
      if (!rate || order === 0) return start.value(name);
      const value = ring.mul(this.coefficient(rate, order - 1), ring.constant({ num: 1n, den: BigInt(order) }));
      return ring.state ? ring.state(name, order, value) : value;
    });
  }

  /** All divisors that move share one quotient, which keeps the degree of the equations low. */
  private fraction(factors: readonly Expression[]): Series<V> {
    const { ring } = this;
    const above: Series<V>[] = [];
    const below: Series<V>[] = [];
    const bases: Series<V>[] = [];
    for (const factor of factors) {
      if (factor.kind !== "power" || factor.exponent > 0) {
        above.push(this.of(factor));
        continue;
      }
      const base = this.of(factor.base);
      const part = base.steady ? this.lazy(true, () => ring.inverse(base.at(0))) : base;
      (base.steady ? above : below).push(this.power(part, -factor.exponent));
      bases.push(base);
    }
    const numerator = this.productOf(above);
    if (below.length === 0) return numerator;
    const divisor = this.productOf(below);
    const quotient: Series<V> = this.lazy(false, (order) => {
      if (order === 0) for (const base of bases) ring.inverse(base.at(0));
      let rest = numerator.at(order);
      for (let lower = 0; lower < order; lower++) {
        rest = ring.sub(rest, ring.mul(quotient.at(lower), divisor.at(order - lower)));
      }
      return ring.divide(rest, divisor.at(0), order);
    });
    return quotient;
  }

  private productOf(factors: readonly Series<V>[]): Series<V> {
    if (factors.length === 0) return this.lazy(true, () => this.ring.constant({ num: 1n, den: 1n }));
    return factors.toSorted((a, b) => Number(a.steady) - Number(b.steady)).reduce((a, b) => this.times(a, b));
  }

  private power(base: Series<V>, exponent: number): Series<V> {
    if (exponent === 1) return base;
    const half = this.power(base, exponent >> 1);
    const square = this.times(half, half);
    return exponent % 2 ? this.times(square, base) : square;
  }

  private times(a: Series<V>, b: Series<V>): Series<V> {
    const { ring } = this;
    if (b.steady) return this.lazy(a.steady, (order) => ring.mul(a.at(order), b.at(0)));
    return this.lazy(false, (order) => {
      let total = ring.zero;
      for (let low = 0; low <= order; low++) total = ring.add(total, ring.mul(a.at(low), b.at(order - low)));
      return total;
    });
  }
}
