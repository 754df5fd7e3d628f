// A conserved total is a state that never moves. As a parameter, it leaves a model with one state fewer.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { substitute, symbol, symbolsOf, ZERO } from "../../../model/expression.ts";
import { claimName, cutToOutputs, namesOf, substituteInModel } from "../../../model/model.ts";
import type { Model } from "../../../model/types.ts";
import { linearRelations } from "../../experiments/invariants.ts";
import { directlyObserved } from "../../fibre/jets.ts";
import { analyseLocally } from "../../local/analyse.ts";

export interface Totals {
  /** The totals are among its parameters. */
  readonly model: Model;
  readonly totals: readonly string[];
}

/**
 * Equivalent parameter sets, with suitable totals, are then equivalent in the smaller model too. That needs one
 * experiment to show all that many do: otherwise the other set's totals could depend on another conserved quantity.
 */
export function withTotals(model: Model, random: Random): Totals {
  const found = withoutTiedStates(model, random);
  const isSafe = found.totals.length > 0 && analyseLocally(found.model, random).experiments <= 1;
  return isSafe ? found : { model, totals: [] };
}

/** Each linear conservation law takes out a state: one that is not observed, and that few rates hold. */
function withoutTiedStates(model: Model, random: Random): Totals {
  const observed = directlyObserved(model);
  const uses = (state: string) => [...model.states.values()].filter((rate) => symbolsOf([rate]).includes(state)).length;
  const states = [...model.states.keys()].sort(
    (a, b) => Number(observed.has(b)) - Number(observed.has(a)) || uses(b) - uses(a),
  );
  const taken = namesOf(model);
  const starts = new Map(states.map((state) => [state, claimName(`${state}_total`, taken)]));
  const startOf = (state: string) => starts.get(state) as string;
  const initial = new Map(states.map((state) => [state, symbol(startOf(state))]));
  const tied = linearRelations({ initial, changes: [model.states], signals: model.inputs }, random);
  // With the other states' initial values at 0, that of a state that is taken out is the total.
  const zeros = new Map(states.filter((state) => !tied.has(state)).map((state) => [startOf(state), ZERO]));
  const formulas = new Map([...tied].map(([state, formula]) => [state, substitute([formula], zeros)[0]]));
  const kept = { ...model, states: new Map([...model.states].filter(([state]) => !tied.has(state))) };
  return { model: cutToOutputs(substituteInModel(kept, formulas)), totals: [...tied.keys()].map(startOf) };
}
