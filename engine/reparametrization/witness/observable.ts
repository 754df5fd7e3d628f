import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { rational } from "../../algebra/arithmetic/rational.ts";
import type { Computation } from "../../algebra/ideal/computation.ts";
import type { Search } from "../../algebra/ideal/ideal.ts";
import { fibreDegree, solveUniquely } from "../../algebra/ideal/solve.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { dependsOn, type Functions, lieDerivative, mapValues, type RationalModel } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import { withoutRepeats } from "./functions.ts";

/** Zero comes first, since it takes terms out of the model. */
const SLICE_VALUES = [0, 1, 2, -1];

export interface Observations {
  /** With the identifiable field they generate everything that the outputs determine. */
  readonly functions: readonly RationalFunction[];
  /** Their rank in the states. */
  readonly rank: number;
}

/**
 * The paper's parametrization P: the outputs and their Lie derivatives, with the inputs split off at each step.
 * One that depends algebraically on the earlier ones is kept, but its derivative would add nothing to the field.
 */
export function observe(system: RationalModel, search: Search): Observations {
  const states = [...system.states.keys()];
  const jacobian = new Jacobian(states, search.random);
  const span = jacobian.span();
  const functions = [...system.outputs.values()].flatMap(
    (output) => coefficientsIn(output, system.inputs).coefficients,
  );
  // The loop also visits what it appends.
  for (const f of functions) {
    if (termCount(f) > (search.limits?.terms ?? Infinity)) throw new WorkLimitExceeded("a Lie derivative");
    if (!span.add(jacobian.row(f))) continue;
    functions.push(...coefficientsIn(lieDerivative(f, system.states), system.inputs).coefficients);
  }
  return { functions: withoutRepeats(functions.filter((f) => dependsOn(f, states))), rank: span.rank };
}

export interface Quotient {
  readonly system: RationalModel;
  /** Its states in those of the whole system. */
  readonly projection: Functions;
}

/** Sets of states that the observations leave free, those late in the model first. */
function freeStates(states: readonly string[], { functions }: Observations, search: Search): string[][] {
  const choices = states.map((_, shift) => {
    const order = [...states.slice(shift), ...states.slice(0, shift)];
    const free = new Jacobian(order, search.random).freeNames(functions);
    return states.filter((name) => free.includes(name));
  });
  return [...new Map(choices.map((choice) => [choice.join(), choice])).values()];
}

/**
 * An observable system with the same outputs, on a slice that almost every class of indistinguishable states meets
 * exactly once. Null if no slice by coordinates is found.
 */
export function* observableQuotient(
  system: RationalModel,
  seen: Observations,
  search: Search,
): Computation<Quotient | null> {
  const states = [...system.states.keys()];
  const choices = freeStates(states, seen, search);
  for (const value of SLICE_VALUES) {
    for (const free of choices) {
      const slice = new Map(free.map((name) => [name, rational(value)]));
      const restrict = (f: RationalFunction) => f.specialize(slice);
      const kept = states.filter((name) => !slice.has(name));
      const copies = new Map(kept.map((name) => [name, `#slice ${name}`]));
      try {
        if (fibreDegree(seen.functions.map(restrict), kept, search) !== 1) continue;
        const equations = seen.functions.map((f) => restrict(f).rename(copies).sub(f));
        const solution = yield* solveUniquely(equations, [...copies.values()], search);
        if (!solution) continue;
        const projection = new Map(kept.map((name, index) => [name, solution[index]]));
        const rates = mapValues(projection, (f) => restrict(lieDerivative(f, system.states)));
        return {
          system: { states: rates, outputs: mapValues(system.outputs, restrict), inputs: system.inputs },
          projection,
        };
      } catch (error) {
        // The slice lies in a pole.
        if (!(error instanceof DivisionByZero)) throw error;
      }
    }
  }
  return null;
}
