import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import { integerGcd, integerSquareRoot } from "../../../algebra/arithmetic/integer.ts";
import { QQ, rational } from "../../../algebra/arithmetic/rational.ts";
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { childrenOf, symbolsOf, topologicalOrder } from "../../../model/expression.ts";
import type { NonRational } from "../../../model/graph.ts";
import { argumentOf } from "../../../model/series/program.ts";
import type { Expression } from "../../../model/types.ts";
import { refuse } from "./refusal.ts";

/** An irreducible polynomial or a prime. The variable `name` stands for the logarithm of its absolute value. */
export interface Base {
  readonly name: string;
  readonly polynomial: Polynomial;
}

/** A logarithm in the model says that its argument, `sign` times the bases and a square, is positive. */
export interface Positivity {
  readonly argument: Expression;
  readonly sign: number;
  readonly bases: readonly Base[];
}

/** Past these a subexpression is not expanded, but becomes an opaque variable. */
const MOST_TERMS = 2000;
const MOST_DEGREE = 48;
const MOST_TRIAL_DIVISOR = 10_000n;

export function isExponential(node: Expression): node is NonRational {
  return node.kind === "realPower" || (node.kind === "call" && node.name === "exp");
}

/**
 * Expressions as rational functions of three kinds of variables: the model's names, the logarithms of bases, and
 * opaque subexpressions. By unique factorization, only the opaque ones can hide a relation.
 */
export class Forms {
  readonly bases = new Map<string, Base>();
  readonly opaque = new Map<string, Expression>();
  readonly positivities: Positivity[] = [];
  private readonly forms = new Map<Expression, RationalFunction>();
  private readonly basesByText = new Map<string, Base>();
  private readonly largeIntegers: bigint[] = [];

  /** Throws DivisionByZero. */
  of(root: Expression): RationalFunction {
    for (const node of topologicalOrder([root], this.forms)) this.forms.set(node, this.translate(node));
    return this.forms.get(root) as RationalFunction;
  }

  /** The names of the model that a variable depends on. */
  namesIn(variable: string): string[] {
    const base = this.bases.get(variable);
    if (base) return base.polynomial.variables.flatMap((inner) => this.namesIn(inner));
    const hidden = this.opaque.get(variable);
    return hidden ? symbolsOf([hidden]) : [variable];
  }

  /** Whether a variable is opaque, or the logarithm of something with an opaque variable. */
  hidesAnything(variable: string): boolean {
    const inner = this.bases.get(variable)?.polynomial.variables ?? [];
    return this.opaque.has(variable) || inner.some((name) => this.hidesAnything(name));
  }

  private translate(node: Expression): RationalFunction {
    const operands = childrenOf(node).map((child) => this.forms.get(child) as RationalFunction);
    switch (node.kind) {
      case "number":
        return RationalFunction.constant(QQ, node.value);
      case "symbol":
        return RationalFunction.variable(QQ, node.name);
      case "sum":
        return this.combine(node, operands, (a, b) => (isSumTooLarge(a, b) ? null : a.add(b)));
      case "product":
        return this.combine(node, operands, (a, b) => (size(a) * size(b) > MOST_TERMS ? null : a.mul(b)));
      case "power": {
        const exponent = Math.abs(node.exponent);
        const isTooLarge = size(operands[0]) ** exponent > MOST_TERMS || degree(operands[0]) * exponent > MOST_DEGREE;
        return isTooLarge ? this.hide(node) : operands[0].pow(node.exponent);
      }
      default:
        return node.kind === "call" && node.name === "log" ? this.logarithm(node.argument) : this.hide(node);
    }
  }

  private combine(
    node: Expression,
    operands: readonly RationalFunction[],
    join: (a: RationalFunction, b: RationalFunction) => RationalFunction | null,
  ): RationalFunction {
    let total = operands[0];
    for (const operand of operands.slice(1)) {
      const next = join(total, operand);
      if (!next || degree(next) > MOST_DEGREE) return this.hide(node);
      total = next;
    }
    return total;
  }

  private hide(node: Expression): RationalFunction {
    const name = `#opaque${this.opaque.size}`;
    this.opaque.set(name, node);
    return RationalFunction.variable(QQ, name);
  }

  private logarithm(argument: Expression): RationalFunction {
    const positivity = { argument, sign: 1, bases: [] as Base[] };
    let total = RationalFunction.constant(QQ, QQ.zero);
    const include = (polynomial: Polynomial, multiplicity: number) => {
      const hidden = polynomial.termCount === 1 ? this.opaque.get(polynomial.variables[0]) : undefined;
      if (hidden && isExponential(hidden)) {
        total = total.add(this.of(argumentOf(hidden)).scale(rational(multiplicity)));
        return;
      }
      const base = this.baseOf(polynomial);
      total = total.add(RationalFunction.variable(QQ, base.name).scale(rational(multiplicity)));
      if (multiplicity % 2 !== 0) positivity.bases.push(base);
    };
    // Factor by factor, so that a product too large to expand still splits.
    for (const part of argument.kind === "product" ? argument.factors : [argument]) {
      const [inner, exponent] = part.kind === "power" ? [part.base, part.exponent] : [part, 1];
      const { numerator, denominator } = this.of(inner);
      if (numerator.isZero()) throw new DivisionByZero();
      for (const [polynomial, weight] of [[numerator, exponent] as const, [denominator, -exponent] as const]) {
        const { unit, factors } = factor(polynomial);
        for (const found of factors) include(found.factor, weight * found.multiplicity);
        if (unit.num < 0n && weight % 2 !== 0) positivity.sign *= -1;
        const constant = (prime: bigint) => Polynomial.constant(QQ, rational(prime));
        for (const prime of this.primesOf(unit.num, argument)) include(constant(prime), weight);
        for (const prime of this.primesOf(unit.den, argument)) include(constant(prime), -weight);
      }
    }
    this.positivities.push(positivity);
    return total;
  }

  private baseOf(polynomial: Polynomial): Base {
    const text = polynomial.toString();
    const base = this.basesByText.get(text) ?? { name: `#log${this.bases.size}`, polynomial };
    this.basesByText.set(text, base);
    this.bases.set(base.name, base);
    return base;
  }

  /** With repeats. A large factor serves as a prime if it is no square, and coprime to all the others. */
  private primesOf(integer: bigint, argument: Expression): bigint[] {
    const primes: bigint[] = [];
    let rest = integer < 0n ? -integer : integer;
    for (let divisor = 2n; divisor <= MOST_TRIAL_DIVISOR && divisor * divisor <= rest; divisor++) {
      for (; rest % divisor === 0n; rest /= divisor) primes.push(divisor);
    }
    if (rest === 1n) return primes;
    const root = integerSquareRoot(rest);
    if (root * root === rest) return [...primes, ...[root, root].flatMap((half) => this.primesOf(half, argument))];
    if (!this.largeIntegers.includes(rest)) {
      if (this.largeIntegers.some((other) => integerGcd(other, rest) > 1n)) {
        throw refuse(argument, `its factor ${rest} is too large to split into primes`);
      }
      this.largeIntegers.push(rest);
    }
    return [...primes, rest];
  }
}

function size({ numerator, denominator }: RationalFunction): number {
  return Math.max(numerator.termCount, denominator.termCount);
}

function degree({ numerator, denominator }: RationalFunction): number {
  return Math.max(0, ...numerator.degrees, ...denominator.degrees);
}

function isSumTooLarge(a: RationalFunction, b: RationalFunction): boolean {
  return size(a) * b.denominator.termCount + size(b) * a.denominator.termCount > MOST_TERMS;
}
