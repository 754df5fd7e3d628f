import type { Random } from "../../algebra/arithmetic/random.ts";
import { interpolateValues } from "../../identifiability/fibre/interpolate.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { modelFromJson } from "../../model/json.ts";
import { parseRationalFunction } from "../../model/rational.ts";
import type { Reparametrization } from "../../result.ts";
import type { Rewritten } from "./descent.ts";
import type { ObservableField } from "./observable-field.ts";

/**
 * Extends the states of a reparametrization of the specialized model to all parameter values. Null if the outputs do
 * not determine one of them, since then it need have no extension.
 */
export function carryBack(
  field: ObservableField,
  parameters: ReadonlyMap<string, Generator>,
  found: Reparametrization,
  random: Random,
): Rewritten | null {
  const states = new Map<string, Generator>();
  for (const name of Object.keys(found.model.states)) {
    const onSlice = parseRationalFunction(found.states[name]);
    const isWhole = field.identified.slice.size === 0;
    const [whole] = isWhole
      ? [onSlice]
      : interpolateValues(field.fibres([]), [onSlice.specialize(field.slice)], random);
    // A state that is not observable has a value on the slice of the states too, but that is another function.
    if (!whole?.specialize(field.identified.slice).equals(onSlice)) return null;
    states.set(name, { onSlice, whole });
  }
  return { model: modelFromJson(found.model), parameters, states };
}
