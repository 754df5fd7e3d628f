import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { symbol } from "../../../model/expression.ts";
import { compile } from "../../../model/series/program.ts";
import { SeriesSolution } from "../../../model/series/solution.ts";
import { startAt } from "../../../model/series/start.ts";
import type { Model } from "../../../model/types.ts";
import { derivativeOf, outputVariable } from "./system.ts";

/**
 * The parameters, and the derivatives up to `order` of every state, input and output at the start of a random
 * trajectory. Throws DivisionByZero at a pole.
 */
export function randomJet(
  model: Model,
  field: PrimeField,
  parameterValues: ReadonlyMap<string, number>,
  order: number,
  random: Random,
): Map<string, number> {
  const names = [...model.states.keys(), ...model.inputs];
  const program = compile(model, [...names.map(symbol), ...model.outputs.values()]);
  const solution = new SeriesSolution(program, field, startAt(field, parameterValues, random));
  const jet = new Map(parameterValues);
  [...names, ...[...model.outputs.keys()].map(outputVariable)].forEach((signal, position) => {
    for (let k = 0, factorial = 1; k <= order; k++, factorial = field.mul(factorial, k)) {
      jet.set(derivativeOf(signal, k), field.mul(solution.watched(position, k), factorial));
    }
  });
  return jet;
}
