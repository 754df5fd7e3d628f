// The reference trajectory: that of the point whose fibre is sought.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Recorded } from "../../algebra/arithmetic/tape.ts";
import { mapValues } from "../../model/rational-model.ts";
import { TaylorExpansion } from "../../model/series/expansion.ts";
import { genericStart } from "../../model/series/start.ts";
import type { Expression, Model } from "../../model/types.ts";
import { inputCoefficient } from "./input-parts.ts";
import type { Equation, FibreSystem } from "./system.ts";

/** A Taylor coefficient of one of the model's right sides, states or inputs. */
export type Reference = (node: Expression, order: number) => Equation;

/** The inputs' Taylor coefficients are random integers, and so are the initial values that the point and `zeros` lack. */
export function underRandomInputs(
  system: FibreSystem,
  model: Model,
  zeros: readonly string[],
  random: Random,
): Reference {
  const { tape } = system;
  const point = new Map([...system.point, ...zeros.map((state) => [state, tape.zero] as const)]);
  const expansion = new TaylorExpansion<Recorded>(
    model,
    {
      zero: tape.zero,
      constant: (value) => tape.fromRational(value),
      add: (a, b) => tape.add(a, b),
      sub: (a, b) => tape.sub(a, b),
      mul: (a, b) => tape.mul(a, b),
      inverse: (a) => tape.inv(a),
      divide: (a, divisor) => tape.div(a, divisor),
    },
    genericStart(point, () => tape.fromInteger(tape.field.random(random))),
  );
  return (node, order) => system.constant(expansion.coefficient(node, order));
}

/** The inputs' Taylor coefficients are variables. No divisor of the model may hold an input. */
export function underAllInputs(system: FibreSystem, model: Model, random: Random): Reference {
  const { tape } = system;
  const point = mapValues(system.point, (value) => system.constant(value));
  const start = genericStart(point, () => system.constant(tape.fromInteger(tape.field.random(random))));
  const expansion = new TaylorExpansion<Equation>(
    model,
    {
      zero: system.constant(tape.zero),
      constant: (value) => system.constant(tape.fromRational(value)),
      add: (a, b) => a.add(b),
      sub: (a, b) => a.sub(b),
      mul: (a, b) => a.mul(b),
      inverse: (a) => system.inverse(a),
      divide: (a, divisor) => a.mul(system.inverse(divisor)),
    },
    { ...start, input: (name, order) => inputCoefficient(tape, name, order) },
  );
  return (node, order) => expansion.coefficient(node, order);
}
