import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Effort } from "../../identifiability/fibre/interpolate.ts";
import { onSlice, type Slice } from "../../identifiability/slice/slice.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { product } from "../../model/expression.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import { lieDerivative, mapValues } from "../../model/rational-model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import type { Expression, Model } from "../../model/types.ts";
import { expandedRates } from "./lie-invariants.ts";
import { Outliner } from "./outline.ts";

/** The model on the slice in its new states, and still in the old parameters. Null if that is too large. */
export function changeStates(
  model: Model,
  slice: Slice,
  states: ReadonlyMap<string, Generator>,
  effort: Effort,
  random: Random,
): Model | null {
  const restricted = onSlice(model, slice);
  const oldStates = [...model.states.keys()].filter((name) => !slice.has(name));
  const field = new GeneratedField(
    mapValues(states, (state) => state.onSlice),
    random,
    oldStates,
  );
  const outliner = new Outliner(field.blocks, random);
  const rates = expandedRates(restricted.states);
  const rate = ({ whole, onSlice: f }: Generator): Expression => {
    // The flow leaves the slice in the direction of a fixed state, unless the new state ignores those.
    const leavesSlice = whole.variables.some((name) => slice.has(name) && model.states.has(name));
    if (leavesSlice) return outliner.part(lieDerivative(whole, rates, (g: RationalFunction) => g.specialize(slice)));
    const [old, ...others] = f.variables.filter((name) => model.states.has(name));
    if (others.length > 0) return outliner.part(lieDerivative(f, rates));
    const slope = fromRationalFunction(f.derivative(old));
    return outliner.outline(product([slope, restricted.states.get(old) as Expression]));
  };
  const outlines = [
    ...[...states.values()].map(rate),
    ...[...restricted.outputs.values()].map((output) => outliner.outline(output)),
  ];
  const order = [...states.keys(), ...model.inputs];
  const rightSides = outliner.fill(outlines, field, { independent: model.inputs, order, effort });
  return rightSides && withRightSides(model, [...states.keys()], rightSides);
}
