// Equations can have several steady states. A simulation shows which of them the model runs to.
import { Random } from "../../algebra/arithmetic/random.ts";
import { symbolsOf } from "../../model/expression.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import { SimulationError, simulate } from "../../model/simulation/simulate.ts";
import type { Assignments } from "../../model/types.ts";

/** Enough to meet both sides of a threshold such as R0 = 1, most of the time. */
const DRAWS = 6;
/** With parameters near 1, a state that still falls tenfold between these times is on its way to zero. */
const TIMES = [0, 1e7, 1e10];
const TOLERANCES = { relativeTolerance: 1e-5, absoluteTolerance: 1e-14, maxSteps: 1500 };

export interface Branch {
  /** Of the parameters and the states, at the end of the simulation. */
  readonly values: ReadonlyMap<string, number>;
  readonly vanishing: readonly string[];
}

/**
 * Of the steady states reached with some positive parameters, the one with the fewest states at zero. Null if no
 * simulation settles. The draws are fixed, so that the branch does not depend on the seed.
 */
export function simulatedBranch(rates: Assignments, initial: Assignments): Branch | null {
  const random = new Random(1);
  const parameters = symbolsOf([...rates.values(), ...initial.values()]).filter((name) => !rates.has(name));
  let best: Branch | null = null;
  for (let draw = 0; draw < DRAWS && best?.vanishing.length !== 0; draw++) {
    const values = new Map(parameters.map((name) => [name, 4 ** (random.below(2001) / 1000 - 1)]));
    const found = settle(rates, initial, values);
    if (found && (!best || found.vanishing.length < best.vanishing.length)) best = found;
  }
  return best;
}

function settle(rates: Assignments, initial: Assignments, parameters: ReadonlyMap<string, number>): Branch | null {
  const starts = evaluateNumerically([...initial.values()], parameters);
  const values = new Map([...parameters, ...[...initial.keys()].map((name, index) => [name, starts[index]] as const)]);
  const vanishing: string[] = [];
  try {
    const model = { states: rates, outputs: new Map(), inputs: [], known: [] };
    for (const [name, [, early, late]] of simulate(model, { times: TIMES, values, ...TOLERANCES }).states) {
      const isZero = Math.abs(late) < Math.max(Math.abs(early) / 10, 100 * TOLERANCES.absoluteTolerance);
      if (isZero) vanishing.push(name);
      else if (Math.abs(late) > 2 * Math.abs(early)) return null;
      values.set(name, isZero ? 0 : late);
    }
  } catch (error) {
    if (error instanceof SimulationError) return null;
    throw error;
  }
  return { values, vanishing };
}
