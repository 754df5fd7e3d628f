import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import { negate, ONE, splitCoefficient, sum, topologicalOrder, ZERO } from "../../model/expression.ts";
import { formatDecimal } from "../../model/print.ts";
import type { Comparison, Expression, Switch, SwitchTable } from "../../model/types.ts";

export function apply(operator: string, ...operands: string[]): string {
  return `<apply><${operator}/>${operands.join("")}</apply>`;
}

/** The value of the first piece whose condition holds, or else `otherwise`. */
export function piecewise(pieces: readonly (readonly [value: string, condition: string])[], otherwise: string): string {
  if (pieces.length === 0) return otherwise;
  const cases = pieces.map(([value, condition]) => `<piece>${value}${condition}</piece>`);
  return `<piecewise>${cases.join("")}<otherwise>${otherwise}</otherwise></piecewise>`;
}

/** `and` or `or` of at least one condition. */
export function connect(operator: "and" | "or", conditions: readonly string[]): string {
  return conditions.length === 1 ? conditions[0] : apply(operator, conditions.join(""));
}

export const TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>';
const RELATIONS = { ">": "gt", ">=": "geq", "=": "eq" };

function times(factors: readonly string[]): string {
  return factors.length > 1 ? apply("times", factors.join("")) : (factors[0] ?? "<cn>1</cn>");
}

function numeral(value: Rational): string {
  const decimal = formatDecimal(value);
  if (decimal === null) return apply("divide", ...[value.num, value.den].map((part) => numeral(QQ.fromInteger(part))));
  const [mantissa, exponent] = `${value.num < 0n ? "-" : ""}${decimal}`.split("e");
  return exponent ? `<cn type="e-notation">${mantissa}<sep/>${exponent}</cn>` : `<cn>${mantissa}</cn>`;
}

/** Writes formulas as content MathML, in which `t` is time. */
export class MathWriter {
  private readonly definitions: ReadonlyMap<Expression, string>;
  private readonly switches: SwitchTable;
  private readonly bodies = new Map<Expression, string>();

  /** A node with a definition is written as its name. These `switches` are written out wherever they are used. */
  constructor(definitions: ReadonlyMap<Expression, string>, switches: SwitchTable) {
    this.definitions = definitions;
    this.switches = switches;
  }

  write(root: Expression): string {
    const name = this.definitions.get(root);
    return name === undefined ? this.define(root) : `<ci>${name}</ci>`;
  }

  /** The node itself, even if it has a name. */
  define(root: Expression): string {
    for (const node of topologicalOrder([root], this.bodies)) this.bodies.set(node, this.body(node));
    return this.bodies.get(root) as string;
  }

  /** The condition that a formula in the switches, which is 0 or 1, is 1. */
  condition(indicator: Expression): string {
    if (indicator.kind === "number") return indicator === ZERO ? "<false/>" : "<true/>";
    const tests = (indicator.kind === "product" ? indicator.factors : [indicator]).map((factor) => this.test(factor));
    return tests.includes(null)
      ? apply("gt", this.write(indicator), "<cn>0.5</cn>")
      : connect("and", tests as string[]);
  }

  valueOfSwitch(meaning: Switch): string {
    if (meaning.kind === "test") return piecewise([["<cn>1</cn>", this.allHold(meaning.all)]], "<cn>0</cn>");
    const operand = this.write(meaning.operand);
    return meaning.kind === "trunc" ? apply("quotient", operand, "<cn>1</cn>") : apply(meaning.kind, operand);
  }

  private allHold(all: readonly Comparison[]): string {
    return connect(
      "and",
      all.map(({ left, relation, right }) => apply(RELATIONS[relation], this.write(left), this.write(right))),
    );
  }

  /** The condition of a test, or of one minus a test. Null for any other node. */
  private test(node: Expression): string | null {
    const isNegated = node.kind === "sum" && node.terms.length === 2;
    const named = isNegated ? sum([ONE, ...node.terms.map(negate)]) : node;
    const meaning = named.kind === "symbol" ? this.switches.get(named.name) : undefined;
    if (meaning?.kind !== "test") return null;
    return isNegated ? apply("not", this.allHold(meaning.all)) : this.allHold(meaning.all);
  }

  private body(node: Expression): string {
    switch (node.kind) {
      case "number":
        return numeral(node.value);
      case "symbol": {
        const meaning = this.switches.get(node.name);
        if (meaning) return this.valueOfSwitch(meaning);
        return node.name === "t" ? TIME : `<ci>${node.name}</ci>`;
      }
      case "sum":
        return apply("plus", node.terms.map((term) => this.write(term)).join(""));
      case "realPower":
        return apply("power", this.write(node.base), this.write(node.exponent));
      case "call":
        return apply(node.name === "log" ? "ln" : node.name, this.write(node.argument));
      default:
        return this.product(node);
    }
  }

  /** A test among the factors becomes a condition, since the others may have no value where it fails. */
  private product(node: Expression): string {
    const [coefficient, factors] = splitCoefficient(node);
    const size = coefficient.num < 0n ? QQ.neg(coefficient) : coefficient;
    const [above, below, tests]: string[][] = [QQ.equals(size, QQ.one) ? [] : [numeral(size)], [], []];
    for (const factor of factors) {
      const test = this.test(factor);
      if (test) tests.push(test);
      else if (factor.kind !== "power") above.push(this.write(factor));
      else (factor.exponent < 0 ? below : above).push(this.raised(factor.base, Math.abs(factor.exponent)));
    }
    const unsigned = below.length > 0 ? apply("divide", times(above), times(below)) : times(above);
    const signed = coefficient.num < 0n ? apply("minus", unsigned) : unsigned;
    return tests.length > 0 ? piecewise([[signed, connect("and", tests)]], "<cn>0</cn>") : signed;
  }

  private raised(base: Expression, exponent: number): string {
    return exponent === 1 ? this.write(base) : apply("power", this.write(base), `<cn type="integer">${exponent}</cn>`);
  }
}
