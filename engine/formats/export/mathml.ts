import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import { splitCoefficient, topologicalOrder } from "../../model/expression.ts";
import { formatDecimal } from "../../model/print.ts";
import type { Expression } from "../../model/types.ts";

function apply(operator: string, ...operands: string[]): string {
  return `<apply><${operator}/>${operands.join("")}</apply>`;
}

function times(factors: readonly string[]): string {
  return factors.length > 1 ? apply("times", factors.join("")) : (factors[0] ?? "<cn>1</cn>");
}

function numeral(value: Rational): string {
  const decimal = formatDecimal(value);
  if (decimal === null) return apply("divide", ...[value.num, value.den].map((part) => numeral(QQ.fromInteger(part))));
  const [mantissa, exponent] = `${value.num < 0n ? "-" : ""}${decimal}`.split("e");
  return exponent ? `<cn type="e-notation">${mantissa}<sep/>${exponent}</cn>` : `<cn>${mantissa}</cn>`;
}

/** A writer of content MathML. A node in `references` is written as given there, unless it is the root to `define`. */
export function mathWriter(
  references: ReadonlyMap<Expression, string>,
): (root: Expression, define?: boolean) => string {
  const bodies = new Map<Expression, string>();
  const of = (node: Expression) => references.get(node) ?? (bodies.get(node) as string);
  const raised = (base: Expression, exponent: number) =>
    exponent === 1 ? of(base) : apply("power", of(base), `<cn type="integer">${exponent}</cn>`);
  const body = (node: Expression): string => {
    switch (node.kind) {
      case "number":
        return numeral(node.value);
      case "symbol":
        return `<ci>${node.name}</ci>`;
      case "sum":
        return apply("plus", node.terms.map(of).join(""));
      case "realPower":
        return apply("power", of(node.base), of(node.exponent));
      case "call":
        return apply(node.name === "log" ? "ln" : node.name, of(node.argument));
      default: {
        const [coefficient, factors] = splitCoefficient(node);
        const size = coefficient.num < 0n ? QQ.neg(coefficient) : coefficient;
        const [above, below]: string[][] = [QQ.equals(size, QQ.one) ? [] : [numeral(size)], []];
        for (const factor of factors) {
          if (factor.kind !== "power") above.push(of(factor));
          else (factor.exponent < 0 ? below : above).push(raised(factor.base, Math.abs(factor.exponent)));
        }
        const unsigned = below.length > 0 ? apply("divide", times(above), times(below)) : times(above);
        return coefficient.num < 0n ? apply("minus", unsigned) : unsigned;
      }
    }
  };
  return (root, define = false) => {
    for (const node of topologicalOrder([root], bodies)) bodies.set(node, body(node));
    return `<math xmlns="http://www.w3.org/1998/Math/MathML">${define ? bodies.get(root) : of(root)}</math>`;
  };
}
