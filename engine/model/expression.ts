// Builders for the shared expression graph. Equal structure means the same object, so nodes compare with ===.
// They keep the order of terms and factors, and simplify only in ways that cannot make a graph larger.
import { DivisionByZero } from "../algebra/arithmetic/field.ts";
import { QQ, type Rational, rational } from "../algebra/arithmetic/rational.ts";
import { InputError } from "../errors.ts";
import { childrenOf, topologicalOrder } from "./graph.ts";
import { idOf, intern } from "./intern.ts";
import type { Expression, FunctionName } from "./types.ts";

export { childrenOf, evaluate, isRational, symbolsOf, topologicalOrder } from "./graph.ts";

export const MAX_EXPONENT = 10_000;
/** Each step with fractions takes a gcd, which is quadratic in their digits. */
export const MAX_DIGITS = 1000;
const TOO_MANY_DIGITS = 10n ** BigInt(MAX_DIGITS);

/** A longer sum or product stays one shared node, or a chain of n definitions would take n^2 space. */
const MAX_FLATTENED = 64;

export function number(value: Rational | number | bigint): Expression {
  const exact = typeof value === "object" ? value : rational(BigInt(value));
  return intern(`n${exact.num}/${exact.den}`, { kind: "number", value: exact });
}

export function symbol(name: string): Expression {
  return intern(`s${name}`, { kind: "symbol", name });
}

export const ZERO = number(0);
export const ONE = number(1);
const MINUS_ONE = number(-1);

/** A term as its numerical coefficient and its other factors. */
export function splitCoefficient(term: Expression): [Rational, readonly Expression[]] {
  const factors = term.kind === "product" ? term.factors : [term];
  const first = factors[0];
  return first.kind === "number" ? [first.value, factors.slice(1)] : [QQ.one, factors];
}

/** Whether every term has a minus sign, as in -n - 1. */
function isWrittenNegative(formula: Expression): boolean {
  return flattened([formula], "sum").every((term) => splitCoefficient(term)[0].num < 0n);
}

export function sum(terms: readonly Expression[]): Expression {
  const like = new Map<string, { coefficient: Rational; factors: readonly Expression[]; only?: Expression }>();
  for (const term of flattened(terms, "sum")) {
    if (term === ZERO) continue;
    const [coefficient, factors] = splitCoefficient(term);
    const key = keyOf(factors);
    const earlier = like.get(key);
    if (earlier) like.set(key, { coefficient: bounded(QQ.add(earlier.coefficient, coefficient)), factors });
    else like.set(key, { coefficient, factors, only: term });
  }
  const kept: Expression[] = [];
  like.forEach(({ coefficient, factors, only }) => {
    if (!QQ.isZero(coefficient)) kept.push(only ?? productNode(coefficient, factors));
  });
  return kept.length <= 1 ? (kept[0] ?? ZERO) : intern(`+${keyOf(kept)}`, { kind: "sum", terms: kept });
}

export function product(factors: readonly Expression[]): Expression {
  let coefficient = QQ.one;
  const exponents = new Map<Expression, number>();
  for (const factor of flattened(factors, "product")) {
    if (factor.kind === "number") {
      coefficient = coefficient === QQ.one ? factor.value : bounded(QQ.mul(coefficient, factor.value));
    } else {
      const base = factor.kind === "power" ? factor.base : factor;
      exponents.set(base, (exponents.get(base) ?? 0) + (factor.kind === "power" ? factor.exponent : 1));
    }
  }
  if (QQ.isZero(coefficient)) return ZERO;
  const kept: Expression[] = [];
  exponents.forEach((exponent, base) => {
    if (exponent !== 0) kept.push(powerNode(base, exponent));
  });
  return productNode(coefficient, kept);
}

/** An integer power. Throws DivisionByZero for a negative power of 0. */
export function power(base: Expression, exponent: number): Expression {
  if (exponent === 0) return ONE;
  if (exponent === 1) return base;
  checkExponent(exponent);
  if (base.kind === "number") return number(numberPower(base.value, exponent));
  if (base.kind === "power") return power(base.base, base.exponent * exponent);
  if (base.kind === "product" && base.factors.length <= MAX_FLATTENED) {
    return product(base.factors.map((factor) => power(factor, exponent)));
  }
  return powerNode(base, exponent);
}

export function negate(operand: Expression): Expression {
  return product([MINUS_ONE, operand]);
}

export function subtract(left: Expression, right: Expression): Expression {
  return sum([left, negate(right)]);
}

/** Throws DivisionByZero if the denominator is the number 0. */
export function divide(numerator: Expression, denominator: Expression): Expression {
  return product([numerator, power(denominator, -1)]);
}

/** Any power: it is a `power` node if the exponent is an integer. */
export function realPower(base: Expression, exponent: Expression): Expression {
  if (exponent.kind === "number") {
    const { num, den } = exponent.value;
    if (den === 1n) return power(base, Number(num));
    const root = base.kind === "number" ? exactRoot(base.value, den) : null;
    if (root) return power(number(root), Number(num));
  }
  if (base === ZERO && isWrittenNegative(exponent)) throw new DivisionByZero();
  if (base === ONE || base === ZERO) return base;
  return intern(`r${keyOf([base, exponent])}`, { kind: "realPower", base, exponent });
}

/** Throws DivisionByZero for log(0), which is a pole like any other. */
export function call(name: FunctionName, argument: Expression): Expression {
  if (argument === ZERO) {
    if (name === "log") throw new DivisionByZero();
    return name === "sin" ? ZERO : ONE;
  }
  if (name === "log" && argument === ONE) return ZERO;
  return intern(`f${name}${idOf(argument)}`, { kind: "call", name, argument });
}

/** The node with each child replaced by its image. */
export function mapChildren(node: Expression, image: (child: Expression) => Expression): Expression {
  if (childrenOf(node).every((child) => image(child) === child)) return node;
  switch (node.kind) {
    case "sum":
      return sum(node.terms.map(image));
    case "product":
      return product(node.factors.map(image));
    case "power":
      return power(image(node.base), node.exponent);
    case "realPower":
      return realPower(image(node.base), image(node.exponent));
    case "call":
      return call(node.name, image(node.argument));
    default:
      return node;
  }
}

/** Replaces all the symbols at once. Throws DivisionByZero if a denominator becomes the number 0. */
export function substitute(roots: readonly Expression[], values: ReadonlyMap<string, Expression>): Expression[] {
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) as Expression;
  for (const node of topologicalOrder(roots)) {
    images.set(node, node.kind === "symbol" ? (values.get(node.name) ?? node) : mapChildren(node, image));
  }
  return roots.map(image);
}

/**
 * The partial derivatives of the roots by one name. Given a map instead, the derivation that sends each name to its
 * rate and the other names to 0: with a model's `states`, the Lie derivative.
 */
export function differentiate(
  roots: readonly Expression[],
  by: string | ReadonlyMap<string, Expression>,
): Expression[] {
  const rates = typeof by === "string" ? new Map([[by, ONE]]) : by;
  const derivatives = new Map<Expression, Expression>();
  const derivative = (node: Expression) => derivatives.get(node) as Expression;
  for (const node of topologicalOrder(roots)) {
    derivatives.set(node, node.kind === "symbol" ? (rates.get(node.name) ?? ZERO) : chainRule(node, derivative));
  }
  return roots.map(derivative);
}

function chainRule(node: Expression, derivative: (child: Expression) => Expression): Expression {
  if (childrenOf(node).every((child) => derivative(child) === ZERO)) return ZERO;
  switch (node.kind) {
    case "sum":
      return sum(node.terms.map(derivative));
    case "product":
      return sum(
        node.factors.flatMap((factor, index) =>
          derivative(factor) === ZERO ? [] : [product(node.factors.with(index, derivative(factor)))],
        ),
      );
    case "power":
      return product([number(node.exponent), power(node.base, node.exponent - 1), derivative(node.base)]);
    case "realPower": {
      const { base, exponent } = node;
      const byExponent = derivative(exponent) === ZERO ? ZERO : product([derivative(exponent), call("log", base)]);
      return product([node, sum([divide(product([exponent, derivative(base)]), base), byExponent])]);
    }
    case "call":
      return product([outerDerivative(node.name, node.argument), derivative(node.argument)]);
    default:
      return ZERO;
  }
}

function outerDerivative(name: FunctionName, argument: Expression): Expression {
  if (name === "exp") return call("exp", argument);
  if (name === "log") return power(argument, -1);
  return name === "sin" ? call("cos", argument) : negate(call("sin", argument));
}

function keyOf(nodes: readonly Expression[]): string {
  return nodes.map(idOf).join();
}

function flattened(nodes: readonly Expression[], kind: "sum" | "product"): readonly Expression[] {
  const parts: Expression[] = [];
  for (const node of nodes) {
    if (node.kind === kind && childrenOf(node).length <= MAX_FLATTENED) parts.push(...childrenOf(node));
    else parts.push(node);
  }
  return parts;
}

function productNode(coefficient: Rational, others: readonly Expression[]): Expression {
  const factors = QQ.equals(coefficient, QQ.one) ? others : [number(coefficient), ...others];
  return factors.length <= 1 ? (factors[0] ?? ONE) : intern(`*${keyOf(factors)}`, { kind: "product", factors });
}

function powerNode(base: Expression, exponent: number): Expression {
  checkExponent(exponent);
  return exponent === 1 ? base : intern(`^${idOf(base)},${exponent}`, { kind: "power", base, exponent });
}

function checkExponent(exponent: number): void {
  if (Math.abs(exponent) > MAX_EXPONENT) {
    throw new InputError("unsupported", `an exponent is larger than the limit of ${MAX_EXPONENT}`);
  }
}

export function tooManyDigits(): InputError {
  return new InputError("unsupported", `a number has more digits than the limit of ${MAX_DIGITS}`);
}

function bounded(value: Rational): Rational {
  const { num, den } = value;
  if (num >= TOO_MANY_DIGITS || -num >= TOO_MANY_DIGITS || den >= TOO_MANY_DIGITS) throw tooManyDigits();
  return value;
}

function numberPower(value: Rational, exponent: number): Rational {
  // A cheap lower bound first, so that a huge power is never computed.
  const digits = Math.max(String(value.num).length - 2, String(value.den).length - 1);
  if (digits * Math.abs(exponent) > MAX_DIGITS) throw tooManyDigits();
  return bounded(QQ.pow(value, exponent));
}

function exactRoot({ num, den }: Rational, index: bigint): Rational | null {
  if (num < 0n || index > 64n) return null;
  const [top, bottom] = [num, den].map((part) => Math.round(Number(part) ** (1 / Number(index))));
  if (!Number.isFinite(top + bottom)) return null;
  return BigInt(top) ** index === num && BigInt(bottom) ** index === den ? rational(BigInt(top), BigInt(bottom)) : null;
}
