// Equations that hold for all inputs, as polynomials in the inputs' Taylor coefficients.
import type { Tape } from "../../algebra/arithmetic/tape.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { Equation } from "./system.ts";

const MARK = "#input ";

export function inputCoefficient(tape: Tape, name: string, order: number): Equation {
  return Polynomial.variable(tape, `${MARK}${order} ${name}`);
}

const inputsIn = ({ variables }: Equation) => variables.filter((name) => name.startsWith(MARK));

/** The coefficients of the monomials in the inputs. */
export function partsOf(equation: Equation): Equation[] {
  const names = inputsIn(equation);
  return names.length === 0 ? [equation] : equation.collect(names).map(({ coefficient }) => coefficient);
}

/** With each such coefficient replaced. */
export function mapParts(equation: Equation, replace: (part: Equation) => Equation): Equation {
  const { field } = equation;
  const names = inputsIn(equation);
  if (names.length === 0) return replace(equation);
  const terms = equation.collect(names).map(({ exponents, coefficient }) => {
    const monomial = Polynomial.fromTerms(field, names, [{ exponents, coefficient: field.one }]);
    return replace(coefficient).mul(monomial);
  });
  return Polynomial.sum(field, terms);
}
