import { QQ, type Rational } from "../algebra/arithmetic/rational.ts";
import { splitCoefficient, topologicalOrder } from "./expression.ts";
import type { Expression, FunctionName } from "./types.ts";

/** How tightly a piece of text holds together. A leading minus counts as a sum. */
export const Binding = { sum: 0, product: 1, power: 2, atom: 3 } as const;

export interface Printed {
  readonly text: string;
  readonly binding: number;
  /** What follows the minus, if the text starts with one. */
  readonly afterMinus?: string;
}

/** What differs between the languages that expressions are written in. */
export interface Notation {
  /** When a number with a finite decimal expansion is written as one, rather than as a fraction. */
  readonly decimals: "never" | "shorter" | "always";
  name(name: string): string;
  /** From unsigned text such as `12`, `0.5` or `3e-7`. */
  literal(text: string): Printed;
  bracket(text: string): string;
  /** Neither list has a sign, and only `below` may be empty. */
  quotient(above: readonly Printed[], below: readonly Printed[]): string;
  power(base: string, exponent: Printed): string;
  squareRoot(argument: string): string;
  call(name: FunctionName, argument: string): string;
}

function bracketed({ text, binding }: Printed, least: number): string {
  return binding >= least ? text : `(${text})`;
}

/**
 * Unlike Array.join, this shares the parts instead of copying them, as long as nothing reads the result's characters.
 * The texts of all the nodes of a deep expression then take linear space together.
 */
function joined(parts: readonly string[], sign: string): string {
  return parts.reduce((text, part, index) => (index === 0 ? part : text + sign + part), "");
}

export const PLAIN: Notation = {
  decimals: "shorter",
  name: (name) => name,
  literal: (text) => ({ text, binding: Binding.atom }),
  bracket: (text) => `(${text})`,
  quotient(above, below) {
    const [top, bottom] = [above, below].map((list) =>
      joined(
        list.map((part) => bracketed(part, Binding.power)),
        "*",
      ),
    );
    if (below.length === 0) return top;
    return below.length === 1 ? `${top}/${bottom}` : `${top}/(${bottom})`;
  },
  power: (base, exponent) => `${base}^${bracketed(exponent, Binding.atom)}`,
  squareRoot: (argument) => `sqrt(${argument})`,
  call: (name, argument) => `${name}(${argument})`,
};

/** The absolute value as a decimal, in the shorter of its two notations, or null if the expansion does not end. */
export function formatDecimal({ num, den }: Rational): string | null {
  const places = den === 1n ? 0 : den.toString(2).length;
  const scaled = (num < 0n ? -num : num) * 10n ** BigInt(places);
  if (scaled % den !== 0n) return null;
  if (scaled === 0n) return "0";
  const all = String(scaled / den);
  let end = all.length;
  while (all[end - 1] === "0") end--;
  const digits = all.slice(0, end);
  const magnitude = all.length - places - 1;
  if (magnitude < -4 || magnitude >= digits.length + 5) {
    return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${magnitude}`;
  }
  if (magnitude < 0) return `0.${"0".repeat(-magnitude - 1)}${digits}`;
  const whole = magnitude + 1;
  return whole >= digits.length ? digits.padEnd(whole, "0") : `${digits.slice(0, whole)}.${digits.slice(whole)}`;
}

/** The absolute value of a coefficient as a numerator and a denominator. */
function coefficientParts(value: Rational, decimals: Notation["decimals"]): [string, string] {
  const fraction: [string, string] = [String(value.num < 0n ? -value.num : value.num), String(value.den)];
  const decimal = decimals === "never" ? null : formatDecimal(value);
  if (decimal === null) return fraction;
  const isPlainer = value.den === 1n || value.den % 10n === 0n || decimal.length < fraction.join("/").length;
  return decimals === "always" || isPlainer ? [decimal, "1"] : fraction;
}

export interface Printer {
  print(expression: Expression): string;
  /** Like `print`, but a named expression is written out rather than named. */
  define(expression: Expression): string;
}

/** `names` stand for subexpressions that the caller defines elsewhere. */
export function createPrinter(notation: Notation, names: ReadonlyMap<Expression, string> = new Map()): Printer {
  const bodies = new Map<Expression, Printed>();
  const printed = (node: Expression): Printed => {
    const name = names.get(node);
    return name === undefined ? (bodies.get(node) as Printed) : { text: notation.name(name), binding: Binding.atom };
  };
  const raised = (base: Expression, exponent: Printed): Printed => {
    const { text, binding } = printed(base);
    const safeBase = binding === Binding.atom ? text : notation.bracket(text);
    return { text: notation.power(safeBase, exponent), binding: Binding.power };
  };
  const integerPower = (base: Expression, exponent: number): Printed =>
    exponent === 1 ? printed(base) : raised(base, { text: String(exponent), binding: Binding.atom });

  const term = (node: Expression): Printed => {
    const [coefficient, factors] = splitCoefficient(node);
    const [above, below] = coefficientParts(coefficient, notation.decimals).map((part) =>
      part === "1" ? [] : [notation.literal(part)],
    );
    for (const factor of factors) {
      if (factor.kind !== "power" || (factor !== node && names.has(factor))) above.push(printed(factor));
      else (factor.exponent < 0 ? below : above).push(integerPower(factor.base, Math.abs(factor.exponent)));
    }
    if (above.length === 0) above.push(notation.literal("1"));
    const isSingle = above.length === 1 && below.length === 0 && above[0].binding >= Binding.power;
    const unsigned = isSingle ? above[0] : { text: notation.quotient(above, below), binding: Binding.product };
    if (coefficient.num >= 0n) return unsigned;
    return { text: `-${unsigned.text}`, binding: Binding.sum, afterMinus: unsigned.text };
  };

  const body = (node: Expression): Printed => {
    switch (node.kind) {
      case "symbol":
        return { text: notation.name(node.name), binding: Binding.atom };
      case "sum": {
        const [first, ...others] = node.terms.map(printed);
        const tail = joined(
          others.map(({ text, afterMinus }) => (afterMinus === undefined ? ` + ${text}` : ` - ${afterMinus}`)),
          "",
        );
        const afterMinus = first.afterMinus === undefined ? undefined : first.afterMinus + tail;
        return { text: first.text + tail, binding: Binding.sum, afterMinus };
      }
      case "realPower":
        return isOneHalf(node.exponent)
          ? { text: notation.squareRoot(printed(node.base).text), binding: Binding.atom }
          : raised(node.base, printed(node.exponent));
      case "call":
        return { text: notation.call(node.name, printed(node.argument).text), binding: Binding.atom };
      default:
        return term(node);
    }
  };

  const prepare = (root: Expression) => {
    for (const node of topologicalOrder([root], bodies)) bodies.set(node, body(node));
    return root;
  };
  return {
    print: (root) => printed(prepare(root)).text,
    define: (root) => (bodies.get(prepare(root)) as Printed).text,
  };
}

function isOneHalf(node: Expression): boolean {
  return node.kind === "number" && QQ.equals(node.value, { num: 1n, den: 2n });
}

/** Text that parseExpression reads back. It is as long as the expression's tree: for whole models, see modelToJson. */
export function formatExpression(expression: Expression, notation: Notation = PLAIN): string {
  return createPrinter(notation).print(expression);
}
