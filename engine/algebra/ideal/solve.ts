import { rowReduce } from "../arithmetic/linear-algebra.ts";
import { QQ, rational } from "../arithmetic/rational.ts";
import { isZeroDimensional, standardMonomials } from "../groebner/staircase.ts";
import { type Polynomial, variablesOf } from "../polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../polynomial/rational-function.ts";
import { genericImage, saturate } from "./basis.ts";
import type { Computation } from "./computation.ts";
import { degreeIn, type Ideal, type Search } from "./ideal.ts";

/** With multiplicity, away from the zeros of `nonzero`; Infinity if the dimension is positive. */
function solutionCount(ideal: Ideal, nonzero: readonly Polynomial[], search: Search): number {
  const { leads, kept } = genericImage(ideal, search, { nonzero });
  return isZeroDimensional(leads, kept.length) ? standardMonomials(leads, kept.length).length : Infinity;
}

/** The number of points with the same values of the functions as a random one: the degree of a field extension. */
export function fibreDegree(
  functions: readonly RationalFunction[],
  variables: readonly string[],
  search: Search,
): number {
  const point = new Map(variablesOf(functions).map((name) => [name, rational(search.random.seed())]));
  const others = new Map([...point].filter(([name]) => !variables.includes(name)));
  const generators = functions.map(({ numerator, denominator }) =>
    numerator
      .scale(denominator.evaluate(point))
      .sub(denominator.scale(numerator.evaluate(point)))
      .specialize(others),
  );
  const nonzero = functions.map(({ denominator }) => denominator.specialize(others));
  return solutionCount({ variables, generators }, nonzero, search);
}

function solveLinear({ variables, generators }: Ideal): RationalFunction[] {
  const origin = new Map(variables.map((name) => [name, QQ.zero]));
  const rows = generators
    .toSorted((a, b) => a.termCount - b.termCount)
    .map((g) => [...variables.map((name) => g.derivative(name)), g.specialize(origin).neg()])
    .map((row) => row.map((entry: Polynomial) => RationalFunction.of(entry)));
  return rowReduce(fractionField(QQ), rows).rows.map((row) => row[variables.length]);
}

/** The values of the unknowns at which all the functions vanish, or null unless there is exactly one such point. */
export function* solveUniquely(
  equations: readonly RationalFunction[],
  unknowns: readonly string[],
  search: Search,
): Computation<RationalFunction[] | null> {
  const ideal = { variables: unknowns, generators: equations.map((f) => f.numerator) };
  const nonzero = equations.map((f) => f.denominator);
  if (solutionCount(ideal, nonzero, search) !== 1) return null;
  const isLinear = ideal.generators.every((generator) => degreeIn(generator, unknowns) <= 1);
  return solveLinear(isLinear ? ideal : yield* saturate(ideal, nonzero, search));
}
