import type { Rational } from "../../algebra/arithmetic/rational.ts";
import type { Place } from "../../errors.ts";
import { buildAt, parseDecimal } from "../../model/parse.ts";

/**
 * Mathematics as a file has it, before its names and switches mean anything. Operators have MathML's names. A constant
 * such as `pi` or `time` is an operator without operands; `piecewise` takes value, condition, ..., and the otherwise;
 * `root` and `log` take their degree or base first.
 */
export type Formula = { readonly place: Place } & (
  | { readonly kind: "number"; readonly value: Rational }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "operator" | "call"; readonly name: string; readonly operands: readonly Formula[] }
);

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** Undefined if the text is not a decimal numeral. */
export function decimalFormula(text: string, place: Place): Formula | undefined {
  return DECIMAL.test(text) ? { kind: "number", value: buildAt(place, () => parseDecimal(text)), place } : undefined;
}

export function operatorFormula(name: string, operands: readonly Formula[], place: Place): Formula {
  return { kind: "operator", name, operands, place };
}

export function nameFormula(name: string, place: Place): Formula {
  return { kind: "name", name, place };
}

/** The formula and all that is inside it. */
export function partsOf(formula: Formula): Formula[] {
  const parts = [formula];
  for (const part of parts) if ("operands" in part) for (const operand of part.operands) parts.push(operand);
  return parts;
}

export function namesIn(formula: Formula): string[] {
  return partsOf(formula).flatMap((part) => (part.kind === "name" ? [part.name] : []));
}
