// Writes a sum of monomials the way a person would: positive terms first, and brackets where they save space.
import { QQ, type Rational, rational } from "../algebra/arithmetic/rational.ts";
import { number, power, product, splitCoefficient, sum, symbol, symbolsOf } from "./expression.ts";
import { formatExpression, PLAIN } from "./print.ts";
import type { Expression } from "./types.ts";

/** Exponents may be negative. */
export interface Monomial {
  readonly coefficient: Rational;
  readonly exponents: readonly number[];
}

/** The search for brackets is quadratic in the number of terms. */
export const MAX_ARRANGED_TERMS = 200;
/** A reader loses track of brackets that are nested more deeply. */
const MAX_BRACKET_DEPTH = 6;
/** With more terms, a bracket that takes out a name saves space, so the expanded form need not be built to compare. */
const ALWAYS_SHORTER_TERMS = 4;

export function formatExactly(expression: Expression): string {
  return formatExpression(expression, { ...PLAIN, decimals: "never" });
}

/** A fraction bar counts as four signs, which keeps fractions out of fractions. */
function lengthOnPage(expression: Expression): number {
  return formatExactly(expression).replaceAll("/", "////").length;
}

/** The first of the shortest. */
export function shortest(candidates: readonly Expression[]): Expression {
  if (candidates.every((candidate) => candidate === candidates[0])) return candidates[0];
  const lengths = candidates.map(lengthOnPage);
  return candidates[lengths.indexOf(Math.min(...lengths))];
}

export function sumPositiveFirst(parts: readonly Expression[]): Expression {
  const terms = parts.flatMap((part) => (part.kind === "sum" ? part.terms : [part]));
  const isNegative = (term: Expression) => splitCoefficient(term)[0].num < 0n;
  return sum([...terms.filter((term) => !isNegative(term)), ...terms.filter(isNegative)]);
}

export function monomialExpression({ coefficient, exponents }: Monomial, variables: readonly string[]): Expression {
  const factors = [number(coefficient)];
  for (let index = 0; index < exponents.length; index++) {
    if (exponents[index]) factors.push(power(symbol(variables[index]), exponents[index]));
  }
  return product(factors);
}

export function divideMonomials(terms: readonly Monomial[], divisor: Monomial): Monomial[] {
  return terms.map(({ coefficient, exponents }) => ({
    coefficient: QQ.div(coefficient, divisor.coefficient),
    exponents: exponents.map((exponent, index) => exponent - divisor.exponents[index]),
  }));
}

/** What all the terms share. Dividing by it leaves coprime integer coefficients, not all of them negative. */
export function commonFactor(terms: readonly Monomial[]): Monomial {
  const [first, ...others] = terms;
  const magnitude = (value: bigint) => (value < 0n ? -value : value);
  let content = rational(magnitude(first.coefficient.num), first.coefficient.den);
  let exponents = first.exponents;
  for (const term of others) {
    // With term / content = p / q in lowest terms, content / q is the greatest common divisor of the two.
    content = QQ.div(content, rational(QQ.div(term.coefficient, content).den));
    exponents = exponents.map((shared, index) => {
      const own = term.exponents[index];
      return shared * own <= 0 ? 0 : Math.sign(own) * Math.min(Math.abs(shared), Math.abs(own));
    });
  }
  const allNegative = terms.every(({ coefficient }) => coefficient.num < 0n);
  return { coefficient: allNegative ? QQ.neg(content) : content, exponents };
}

export function arrange(terms: readonly Monomial[], variables: readonly string[], depth = 0): Expression {
  const expanded = () => sumPositiveFirst(terms.map((term) => monomialExpression(term, variables)));
  if (terms.length < 2 || terms.length > MAX_ARRANGED_TERMS || depth > MAX_BRACKET_DEPTH) return expanded();

  const common = commonFactor(terms);
  const inside = divideMonomials(terms, common);
  const pulled = (bracket: Expression) => withBracket(common, bracket, variables);
  if (common.exponents.some(Boolean)) {
    const isFraction = ({ exponents }: Monomial) => exponents.some((exponent) => exponent < 0);
    if (isFraction(common) && inside.some(isFraction)) return expanded();
    const bracketed = pulled(arrange(inside, variables, depth + 1));
    return terms.length > ALWAYS_SHORTER_TERMS ? bracketed : shortest([expanded(), bracketed]);
  }
  const parts = grouped(terms, variables, depth);
  const hasBracket = parts.kind !== "sum" || parts.terms.length < terms.length;
  const candidates = terms.length > ALWAYS_SHORTER_TERMS && hasBracket ? [parts] : [expanded(), parts];
  if (!QQ.equals(common.coefficient, QQ.one)) candidates.push(pulled(grouped(inside, variables, depth)));
  return shortest(candidates);
}

/** The bracket stands where its last variable would: `(a + b)*x`, but `a*(x + y)`. */
function withBracket(factor: Monomial, bracket: Expression, variables: readonly string[]): Expression {
  const last = Math.max(...symbolsOf([bracket]).map((name) => variables.indexOf(name)));
  const part = (coefficient: Rational, keep: (index: number) => boolean) => {
    const exponents = factor.exponents.map((exponent, index) => (keep(index) ? exponent : 0));
    return monomialExpression({ coefficient, exponents }, variables);
  };
  return product([part(factor.coefficient, (index) => index <= last), bracket, part(QQ.one, (index) => index > last)]);
}

/** The most terms that have one variable on the same side of the line, or the first term if no two have. */
function commonestGroup(terms: readonly Monomial[]): Monomial[] {
  let [bestIndex, bestSign, most] = [-1, 0, 2];
  for (let index = 0; index < terms[0].exponents.length; index++) {
    for (let sign = 1; sign >= -1; sign -= 2) {
      let count = 0;
      for (let term = 0; term < terms.length; term++) if (terms[term].exponents[index] * sign > 0) count++;
      if (count >= most) [bestIndex, bestSign, most] = [index, sign, count];
    }
  }
  return bestIndex < 0 ? terms.slice(0, 1) : terms.filter(({ exponents }) => exponents[bestIndex] * bestSign > 0);
}

/** Takes out the terms with the commonest variable, again and again, and arranges each such group alone. */
function grouped(terms: readonly Monomial[], variables: readonly string[], depth: number): Expression {
  const parts: Expression[] = [];
  let rest = terms;
  while (rest.length > 0) {
    const group = commonestGroup(rest);
    parts.push(arrange(group, variables, depth));
    const taken = new Set(group);
    rest = rest.filter((term) => !taken.has(term));
  }
  return sumPositiveFirst(parts);
}
