// PEtab's mathematical expressions, which are SymPy's with C's logical operators.
import { rational } from "../../algebra/arithmetic/rational.ts";
import { InputError, type Place } from "../../errors.ts";
import { MAX_NESTING } from "../../model/parse.ts";
import { decimalFormula, type Formula, operatorFormula } from "../sbml/formula.ts";

const TOKEN = /[\p{L}_][\p{L}\p{Nd}_]*|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\*\*|&&|\|\||[<>=!]=|\S/gu;
const CONSTANTS = new Map(
  Object.entries({ time: "time", true: "true", false: "false", inf: "infinity", infinity: "infinity", pi: "pi" }),
);
const FUNCTION_NAMES = new Map(Object.entries({ pow: "power", ceil: "ceiling", Abs: "abs", Min: "min", Max: "max" }));
/** From the loosest to the tightest. */
const BINARY = [
  { "&&": "and", "||": "or" },
  { "<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq" },
  { "+": "plus", "-": "minus" },
  { "*": "times", "/": "divide" },
].map((level) => new Map(Object.entries(level)));

/** `meaningOf` knows the problem's names; they come before constants such as `time`. */
export function parseFormula(text: string, place: Place, meaningOf: (name: string) => Formula | undefined): Formula {
  const tokens = [...text.replaceAll("−", "-").matchAll(TOKEN)];
  let position = 0;
  let depth = 0;
  const peek = () => tokens.at(position)?.[0] ?? "";
  const accept = (sign: string) => peek() === sign && ++position > 0;
  const apply = (name: string, ...operands: Formula[]) => operatorFormula(name, operands, place);
  const integer = (value: number): Formula => ({ kind: "number", value: rational(value), place });
  const expected = (what: string) => {
    const found = peek() === "" ? "the end" : `"${peek()}" at character ${tokens[position].index + 1}`;
    return new InputError("invalid", `expected ${what}, but found ${found}`);
  };

  const binary = (level: number): Formula => {
    if (level === BINARY.length) return unary();
    let left = binary(level + 1);
    for (let name = BINARY[level].get(peek()); name; name = BINARY[level].get(peek())) {
      const sign = tokens[position++][0];
      const operands = [left, binary(level + 1)];
      // A long sum stays one level deep.
      while ((name === "plus" || name === "times") && accept(sign)) operands.push(binary(level + 1));
      left = operatorFormula(name, operands, place);
    }
    return left;
  };
  const unary = (): Formula => {
    if (++depth > MAX_NESTING) throw new InputError("unsupported", `it nests deeper than the limit of ${MAX_NESTING}`);
    let result: Formula;
    if (accept("-")) result = apply("minus", unary());
    else if (accept("!")) result = apply("not", unary());
    else if (accept("+")) result = unary();
    else {
      const base = atom();
      result = accept("^") || accept("**") ? apply("power", base, unary()) : base;
    }
    depth--;
    return result;
  };
  const bracketed = (): Formula[] => {
    const operands = [binary(0)];
    while (accept(",")) operands.push(binary(0));
    if (!accept(")")) throw expected('")"');
    return operands;
  };
  const atom = (): Formula => {
    if (accept("(")) {
      const inner = binary(0);
      if (!accept(")")) throw expected('")"');
      return inner;
    }
    const token = peek();
    const literal = decimalFormula(token, place);
    if (!literal && !/^[\p{L}_]/u.test(token)) throw expected('a name, a number or "("');
    position++;
    if (literal) return literal;
    if (accept("(")) return call(token, bracketed());
    const meaning = meaningOf(token);
    if (meaning) return meaning;
    const constant = CONSTANTS.get(token.toLowerCase()) ?? (token === "t" ? "time" : undefined);
    if (constant) return apply(constant);
    throw new InputError("invalid", `${token} is neither in the model nor in the parameter table`);
  };
  const call = (name: string, operands: Formula[]): Formula => {
    const [x, base] = operands;
    if (name === "log" && operands.length === 2) return apply("log", base, x);
    if (operands.length === 1) {
      if (name === "log") return apply("ln", x);
      if (name === "log10" || name === "log2") return apply("log", integer(Number(name.slice(3))), x);
      if (name === "sqrt") return apply("root", integer(2), x);
      if (name === "sign") return apply("minus", apply("gt", x, integer(0)), apply("lt", x, integer(0)));
    }
    return operatorFormula(FUNCTION_NAMES.get(name) ?? name.replace(/^a(?=sin|cos|tan)/, "arc"), operands, place);
  };

  const formula = binary(0);
  if (peek() !== "") throw expected("an operator");
  return formula;
}
