// Finds a point on the equations of a steady state, by solving for its states or else for some rate constants.
import { rank } from "../../../algebra/arithmetic/linear-algebra.ts";
import { randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { randomPoint } from "../../../algebra/polynomial/modular.ts";
import { differentiate, evaluate, number, symbolsOf } from "../../../model/expression.ts";
import type { Expression } from "../../../model/types.ts";
import type { Balance } from "./evidence.ts";

/** Picks as many of the candidates as there are equations, in which these are affine and independent. Null if none do. */
export function balanceOf(
  equations: readonly Expression[],
  candidates: readonly string[],
  random: Random,
): Balance | null {
  const field = randomPrimeField(random);
  const point = randomPoint(field, symbolsOf(equations), random);
  const isAffineIn = (names: readonly string[]) => {
    const direction = new Map(names.map((name) => [name, number(field.random(random))]));
    const curvature = differentiate(differentiate(equations, direction), direction);
    return evaluate(curvature, field, point).every((value) => value === 0);
  };
  const solvedFor: string[] = [];
  const columns: number[][] = [];
  for (const name of candidates.filter((candidate) => point.has(candidate))) {
    const column = evaluate(differentiate(equations, name), field, point);
    if (rank(field, [...columns, column]) === columns.length || !isAffineIn([...solvedFor, name])) continue;
    solvedFor.push(name);
    columns.push(column);
  }
  return solvedFor.length === equations.length ? { equations, solvedFor } : null;
}
