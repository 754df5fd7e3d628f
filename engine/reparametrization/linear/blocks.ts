// The companion forms of the linear parts of any model.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { sum } from "../../model/expression.ts";
import { cutToOutputs } from "../../model/model.ts";
import { mapValues } from "../../model/rational-model.ts";
import { isLinear } from "../../model/right-sides.ts";
import type { Expression, Model } from "../../model/types.ts";
import { companionForm } from "./companion.ts";

/**
 * For each linear head, the states of the companion form of what feeds it linearly. The terms that are not linear act
 * on such a block as inputs do, and so are left out. Whether the outputs determine these states must be tested.
 */
export function blockStates(model: Model, heads: readonly Expression[], random: Random): RationalFunction[] {
  const signals = { ...model, states: new Map(), inputs: [...model.states.keys(), ...model.inputs] };
  const isLinearTerm = (term: Expression) => isLinear({ ...signals, outputs: new Map([["#term", term]]) });
  const states = mapValues(model.states, (rate) =>
    sum((rate.kind === "sum" ? rate.terms : [rate]).filter(isLinearTerm)),
  );
  return [...new Set(heads)].filter(isLinearTerm).flatMap((head) => {
    const block = cutToOutputs({ ...model, states, outputs: new Map([["#head", head]]) });
    return (block.states.size > 1 && companionForm(block, block.states.size, random)?.states) || [];
  });
}
