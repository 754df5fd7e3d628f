// What experiments show, as finitely many rational functions. Any other parameter set with the same outputs gives them
// the same values, so whatever they determine is identifiable.
import type { Field } from "../../../algebra/arithmetic/field.ts";
import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import { solve } from "../../../algebra/arithmetic/linear-algebra.ts";
import { differentiate, evaluate } from "../../../model/expression.ts";
import type { Expression, Model } from "../../../model/types.ts";

/** The Taylor coefficients of some outputs at one instant. Each state is its change since then, so it starts at 0. */
export interface Window {
  readonly model: Model;
  /** How many coefficients can be of use. Without it, there is no bound. */
  readonly length?: number;
  /** The outputs are rates that a steady state makes zero. They are never left out. */
  readonly isBalance?: boolean;
}

/** Equations that are affine in these names, as many as those. */
export interface Balance {
  readonly equations: readonly Expression[];
  readonly solvedFor: readonly string[];
}

export interface Evidence {
  readonly windows: readonly Window[];
  /** Unknowns that are no parameters: states at a later time or at rest, and the derivatives of unknown inputs. */
  readonly hidden: readonly string[];
  /** Each holds no name for which a later one is solved. */
  readonly balances: readonly Balance[];
  /** Whether every coefficient is to be used, since no certificate will show that a choice of them was enough. */
  readonly isAllNeeded?: boolean;
}

/** The point with those names changed that make the hidden steady states true ones. Throws DivisionByZero. */
export function balanced<T>({ balances }: Evidence, field: Field<T>, point: ReadonlyMap<string, T>): Map<string, T> {
  const values = new Map(point);
  for (const { equations, solvedFor } of balances) {
    for (const name of solvedFor) values.set(name, field.zero);
    const columns = solvedFor.map((name) => evaluate(differentiate(equations, name), field, values));
    const matrix = equations.map((_, row) => columns.map((column) => column[row]));
    const solution = solve(
      field,
      matrix,
      evaluate(equations, field, values).map((rest) => field.neg(rest)),
    );
    if (!solution) throw new DivisionByZero();
    for (const [index, name] of solvedFor.entries()) values.set(name, solution[index]);
  }
  return values;
}
