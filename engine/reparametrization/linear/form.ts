// A linear model in new states, whose coefficients are to be its parameters.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../../identifiability/points.ts";
import type { Slice } from "../../identifiability/slice/slice.ts";
import { fromWhole } from "../../identifiability/subfield/pool.ts";
import { tidiedFactor } from "../../identifiability/subfield/simplicity.ts";
import { sumPositiveFirst } from "../../model/arrange.ts";
import { product, symbol } from "../../model/expression.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import { dependsOn, variable } from "../../model/rational-model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import type { Model } from "../../model/types.ts";
import { type Naming, nameInOrder, nameParameters } from "../names.ts";
import type { Rewritten } from "../search/merit.ts";

/** A coefficient times a new state (by its index), an input (by its name), or 1 (null). */
export interface Term {
  readonly coefficient: RationalFunction;
  readonly of: number | string | null;
}

export interface LinearForm {
  /** In the old states and parameters. */
  readonly states: readonly RationalFunction[];
  /** The terms of each state's rate, and then of each output. */
  readonly rows: readonly (readonly Term[])[];
  /** Those that hold an unknown parameter, without their numeric factors and without repeats. */
  readonly coefficients: readonly RationalFunction[];
  /** Whether they obey no relation, so that they can be the new parameters. */
  readonly isIndependent: boolean;
}

const ratioOf = (f: RationalFunction, g: RationalFunction) =>
  QQ.div(f.numerator.leadingCoefficient(), g.numerator.leadingCoefficient());
const areProportional = (f: RationalFunction, g: RationalFunction) => g.scale(ratioOf(f, g)).equals(f);

export function linearForm(
  states: readonly RationalFunction[],
  allRows: readonly (readonly Term[])[],
  known: readonly string[],
  random: Random,
): LinearForm {
  const rows = allRows.map((row) => row.filter(({ coefficient }) => !coefficient.isZero()));
  // The states' coefficients get the first names.
  const terms = rows.flat().sort((a, b) => Number(typeof b.of === "number") - Number(typeof a.of === "number"));
  const unknown = variablesOf(terms.map((term) => term.coefficient)).filter((name) => !known.includes(name));
  const coefficients = terms
    .filter(({ coefficient }) => dependsOn(coefficient, unknown))
    .map(({ coefficient: f }) => RationalFunction.ofCoprime(tidiedFactor(f.numerator), f.denominator))
    // A volume is a better parameter than its reciprocal.
    .map((f) => (f.numerator.isConstant() ? f.inv() : f))
    .filter((f, index, all) => all.findIndex((other) => areProportional(f, other)) === index);
  const isIndependent = new Jacobian(unknown, random).span(coefficients).rank === coefficients.length;
  return { states, rows, coefficients, isIndependent };
}

/** An independent form as a new model for `old`. */
export function modelOfForm(form: LinearForm, old: Model, slice: Slice, naming: Naming): Rewritten {
  const generators = (functions: readonly RationalFunction[]) => functions.map((f) => fromWhole(f, slice));
  const parameters = nameParameters(generators([...old.known.map(variable), ...form.coefficients]), naming);
  const states = nameInOrder(generators(form.states), naming);
  const names = [...states.keys()];
  const written = ({ coefficient, of }: Term) => {
    const factors = [...parameters].flatMap(([name, { whole }]) =>
      [1, -1].flatMap((power) =>
        areProportional(coefficient, whole.pow(power))
          ? variable(name)
              .pow(power)
              .scale(ratioOf(coefficient, whole.pow(power)))
          : [],
      ),
    );
    const factor = factors[0] ?? coefficient;
    return product([
      fromRationalFunction(factor),
      ...(of === null ? [] : [symbol(typeof of === "number" ? names[of] : of)]),
    ]);
  };
  const sides = form.rows.map((row) => sumPositiveFirst(row.map(written)));
  return { model: withRightSides(old, names, sides), parameters, states };
}
