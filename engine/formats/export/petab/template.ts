import { number, product, splitCoefficient, sum, symbol, symbolsOf, ZERO } from "../../../model/expression.ts";
import type { Expression } from "../../../model/types.ts";

export interface Template {
  readonly formula: Expression;
  readonly placeholders: readonly string[];
  /** For each of the formulas, the values of the placeholders that give it. Each is a number or a parameter. */
  readonly overrides: readonly (readonly Expression[])[];
}

/**
 * One formula with placeholders for several outputs, so that they stay one observable. Each term of each output is a
 * coefficient times a rest. The formula is the sum of the distinct rests, with a placeholder where coefficients differ.
 */
export function templateOf(
  outputs: readonly Expression[],
  isParameter: (name: string) => boolean,
  placeholderName: (position: number) => string,
): Template {
  if (outputs.length === 1) return { formula: outputs[0], placeholders: [], overrides: [[]] };
  const names = outputs.map((output) => new Set(symbolsOf([output])));
  const isOwn = (factor: Expression) =>
    factor.kind === "symbol" && isParameter(factor.name) && !names.every((used) => used.has(factor.name));
  const columns: { rest: Expression; coefficients: Expression[] }[] = [];
  for (const [index, output] of outputs.entries()) {
    for (const term of output.kind === "sum" ? output.terms : [output]) {
      const [size, factors] = splitCoefficient(term);
      const own = factors.find(isOwn);
      const rest = product(own ? [number(size), ...factors.filter((factor) => factor !== own)] : factors);
      let column = columns.find((candidate) => candidate.rest === rest && candidate.coefficients[index] === ZERO);
      if (!column) {
        column = { rest, coefficients: outputs.map(() => ZERO) };
        columns.push(column);
      }
      column.coefficients[index] = own ?? number(size);
    }
  }
  const varying = columns.filter(({ coefficients }) => new Set(coefficients).size > 1);
  const placeholders = varying.map((_, index) => placeholderName(index + 1));
  const terms = columns.map((column) => {
    const position = varying.indexOf(column);
    return product([position < 0 ? column.coefficients[0] : symbol(placeholders[position]), column.rest]);
  });
  const overrides = outputs.map((_, index) => varying.map(({ coefficients }) => coefficients[index]));
  return { formula: sum(terms), placeholders, overrides };
}
