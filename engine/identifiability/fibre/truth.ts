// The trajectory of the point whose fibre is sought.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Recorded } from "../../algebra/arithmetic/tape.ts";
import type { Expression, Model } from "../../model/types.ts";
import { inputCoefficient } from "./input-parts.ts";
import type { Equation, FibreSystem } from "./system.ts";
import { type Coefficients, TaylorExpansion } from "./taylor.ts";

export interface Truth<V = Equation> {
  leaf(name: string, order: number): V;
  coefficient(node: Expression, order: number): V;
}

interface Values<V> extends Pick<Coefficients<V>, "add" | "sub" | "mul" | "inverse"> {
  of(value: Recorded): V;
  input(name: string, order: number): V;
}

/** The inputs' Taylor coefficients are random integers. */
export function underRandomInputs(system: FibreSystem, model: Model, random: Random): Truth {
  const { tape } = system;
  const values: Values<Recorded> = {
    add: (a, b) => tape.add(a, b),
    sub: (a, b) => tape.sub(a, b),
    mul: (a, b) => tape.mul(a, b),
    inverse: (a) => tape.inv(a),
    of: (value) => value,
    input: () => tape.fromInteger(tape.field.random(random)),
  };
  const truth = trajectory(system, model, values, random);
  return {
    leaf: (name, order) => system.constant(truth.leaf(name, order)),
    coefficient: (node, order) => system.constant(truth.coefficient(node, order)),
  };
}

/** The inputs' Taylor coefficients are variables. No divisor of the model may hold an input. */
export function underAllInputs(system: FibreSystem, model: Model, random: Random): Truth {
  const values: Values<Equation> = {
    add: (a, b) => a.add(b),
    sub: (a, b) => a.sub(b),
    mul: (a, b) => a.mul(b),
    inverse: (a) => system.inverse(a),
    of: (value) => system.constant(value),
    input: (name, order) => inputCoefficient(system.tape, name, order),
  };
  return trajectory(system, model, values, random);
}

/** Initial values that the point lacks are random integers. */
function trajectory<V>({ tape, point }: FibreSystem, model: Model, values: Values<V>, random: Random): Truth<V> {
  const leaves = new Map<string, V>();
  const compute = (name: string, order: number): V => {
    if (model.inputs.includes(name)) return values.input(name, order);
    if (order === 0) return values.of(point.get(name) ?? tape.fromInteger(tape.field.random(random)));
    const rate = expansion.coefficient(model.states.get(name) as Expression, order - 1);
    return values.mul(rate, values.of(tape.inv(tape.fromInteger(order))));
  };
  const leaf = (name: string, order: number): V => {
    const key = `${order} ${name}`;
    if (!leaves.has(key)) leaves.set(key, compute(name, order));
    return leaves.get(key) as V;
  };
  const expansion: TaylorExpansion<V> = new TaylorExpansion(model, {
    ...values,
    zero: values.of(tape.zero),
    constant: (value) => values.of(tape.fromRational(value)),
    divide: (a, divisor) => values.mul(a, values.inverse(divisor)),
    leaf,
  });
  return { leaf, coefficient: (node, order) => expansion.coefficient(node, order) };
}
