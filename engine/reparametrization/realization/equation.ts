import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { fieldOfDefinition, isIrreducible, randomPlane } from "../../algebra/polynomial/factor/absolute.ts";
import { factor } from "../../algebra/polynomial/factor/factor.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { InputError } from "../../errors.ts";
import { isRational, subtract, symbol } from "../../model/expression.ts";
import { invalidAt, parseTokens, unsupportedAt } from "../../model/parse.ts";
import { formatRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { tokenize } from "../../model/tokens.ts";
import type { Expression } from "../../model/types.ts";

export const OUTPUT = "y";
export const OUTPUT_RATE = "y'";
export const INPUT = "u";
export const INPUT_RATE = "u'";

/** One section that stays whole is a proof; a section of a whole hypersurface splits only by bad luck. */
const SECTIONS = 3;

export function isSignal(name: string): boolean {
  return /^[yu]'*$/.test(name);
}

/** `F` or `LEFT = RIGHT`, with primes or dy/dt, as an irreducible polynomial in which y' occurs. Throws InputError. */
export function readEquation(text: string): Polynomial {
  const expression = parseSides(text.replace(/\bd([yu])\/dt\b/g, "$1'   "));
  if (!isRational([expression])) throw new InputError("unsupported", "the equation must be rational in all its names");
  const polynomial = numeratorOf(expression);
  const order = Math.max(
    -1,
    ...polynomial.variables.filter((name) => /^y'*$/.test(name)).map(({ length }) => length - 1),
  );
  if (order < 0) throw new InputError("invalid", "the output y does not occur in the equation");
  if (order !== 1)
    throw new InputError("unsupported", `the equation has order ${order} in y, and only order 1 is realized`);

  // A factor free of the output is not zero for generic inputs and parameters.
  const factors = factor(polynomial).factors.filter(
    ({ factor }) => factor.degreeIn(OUTPUT) + factor.degreeIn(OUTPUT_RATE) > 0,
  );
  if (factors.length === 1 && factors[0].multiplicity === 1) return factors[0].factor;
  const listed = factors.map(({ factor, multiplicity }) => {
    const bracket = `(${formatRationalFunction(RationalFunction.of(factor))})`;
    return multiplicity > 1 ? `${bracket}^${multiplicity}` : bracket;
  });
  throw new InputError(
    "invalid",
    `the equation is reducible, with the factors ${listed.join("*")}; realize one of them`,
  );
}

function parseSides(text: string): Expression {
  const at = text.indexOf("=");
  if (at < 0) return parseSide(text);
  // Blanks in place of the left side keep the columns in a message right.
  return subtract(parseSide(text.slice(0, at)), parseSide(" ".repeat(at + 1) + text.slice(at + 1)));
}

function parseSide(text: string): Expression {
  const tokens = tokenize(text).filter(({ kind }) => kind !== "newline");
  return parseTokens(tokens, {
    name(token, primes, ofTime) {
      const name = token.text + "'".repeat(primes);
      if (name === "t") throw unsupportedAt(token, "the equation depends on the time t; give it as the input u");
      if (isSignal(name) || (primes === 0 && !ofTime)) return symbol(name);
      throw invalidAt(token, `${token.text} cannot vary: the output is y, the input is u, and the rest are parameters`);
    },
  });
}

function numeratorOf(expression: Expression): Polynomial {
  try {
    return toRationalFunction(expression).numerator;
  } catch (error) {
    throw error instanceof DivisionByZero ? new InputError("invalid", "a denominator of the equation is zero") : error;
  }
}

/** Into how many factors an irreducible polynomial in y' and `others` splits over its parameters' algebraic closure. */
export function countComplexFactors(polynomial: Polynomial, others: readonly string[]): number {
  const random = new Random(1);
  const parameters = polynomial.variables.filter((name) => name !== OUTPUT_RATE && !others.includes(name));
  let least = polynomial.degreeIn(OUTPUT_RATE);
  for (let taken = 0; taken < SECTIONS && least > 1; ) {
    const section = polynomial.substitute(randomPlane(others, parameters, random));
    if (section.degreeIn(OUTPUT_RATE) < polynomial.degreeIn(OUTPUT_RATE) || !isIrreducible(section)) continue;
    least = Math.min(least, fieldOfDefinition(section, OUTPUT_RATE, OUTPUT, random).totalDegree());
    taken++;
  }
  return least;
}
