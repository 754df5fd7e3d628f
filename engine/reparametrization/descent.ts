// The model over the identifiable field, given its new parameters.
import type { Random } from "../arithmetic/random.ts";
import { WorkLimitExceeded } from "../errors.ts";
import type { Generator } from "../identifiability/pool.ts";
import { onSlice, type Slice } from "../identifiability/slice.ts";
import { plainVariable } from "../identifiability/subfield.ts";
import type { Expression, Model } from "../model/types.ts";
import type { RationalFunction } from "../polynomial/rational-function.ts";
import { expandedRates, lieDerivative } from "./lie-invariants.ts";
import { numberedNames } from "./names.ts";
import { keptStates, newStates } from "./new-states.ts";
import type { ObservableField } from "./observable-field.ts";
import { NotRewritable, Rewriter } from "./rewrite.ts";

/** Merging unobservable states is a courtesy when the parameters need no change, so it gets little work. */
const COURTESY_WORK = 5e7;

/** A new model, with each of its names as a function of the old ones. */
export interface Rewritten {
  readonly model: Model;
  readonly parameters: ReadonlyMap<string, Generator>;
  readonly states: ReadonlyMap<string, Generator>;
}

/** Null if the search finds no states. `taken` holds the names that a new state may not have. */
export function descend(
  field: ObservableField,
  parameters: ReadonlyMap<string, Generator>,
  taken: ReadonlySet<string>,
  random: Random,
): Rewritten | null {
  const { model, slice, degree, observableDimension } = field.identified;
  const attempt = (states: readonly Generator[] | null, fixed: Slice) =>
    states && rewriteModel(model, fixed, parameters, nameStates(states, model, taken), random);
  const given = [...parameters.values()].map((generator) => generator.onSlice);
  if (slice.size > 0 || degree > 1) return attempt(newStates(field, given, random), field.slice);
  if (observableDimension < model.states.size && hasCheapFibres(field)) {
    const merged = attempt(newStates(field, given, random), field.slice);
    if (merged) return merged;
  }
  return attempt(keptStates(model.states.keys()), slice);
}

function hasCheapFibres(field: ObservableField): boolean {
  try {
    return field.fibres([], COURTESY_WORK).sample.degree > 0;
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return false;
    throw error;
  }
}

/** Each new state takes the place, in the order of the old ones, of the first that it holds and no other has taken. */
function nameStates(states: readonly Generator[], model: Model, taken: ReadonlySet<string>): Map<string, Generator> {
  const old = [...model.states.keys()];
  const places = new Map<Generator, number>();
  for (const state of states.toSorted((a, b) => a.onSlice.variables.length - b.onSlice.variables.length)) {
    const used = new Set(places.values());
    const place = old.findIndex((name, index) => !used.has(index) && state.onSlice.variables.includes(name));
    places.set(state, place < 0 ? old.length : place);
  }
  const fresh = numberedNames("state", taken);
  const ordered = states.toSorted((a, b) => (places.get(a) as number) - (places.get(b) as number));
  return new Map(ordered.map((state) => [plainVariable(state.whole) ?? fresh(), state]));
}

function rewriteModel(
  model: Model,
  slice: Slice,
  parameters: ReadonlyMap<string, Generator>,
  states: ReadonlyMap<string, Generator>,
  random: Random,
): Rewritten | null {
  const restricted = onSlice(model, slice);
  const generators = new Map([...parameters, ...states].map(([name, generator]) => [name, generator.onSlice]));
  const rewriter = new Rewriter(generators, model.inputs, [...states.keys(), ...model.inputs], random);
  const rateOf = expandedRates(restricted.states);
  const rate = ({ whole, onSlice: f }: Generator): Expression => {
    // The flow leaves the slice in the direction of a fixed state, unless the new state ignores those.
    const leavesSlice = whole.variables.some((name) => slice.has(name) && model.states.has(name));
    const restrict = (g: RationalFunction) => g.specialize(slice);
    if (leavesSlice) return rewriter.function(lieDerivative(whole, rateOf, restrict));
    const old = plainVariable(f);
    if (old === undefined) return rewriter.function(lieDerivative(f, rateOf));
    return rewriter.expression(restricted.states.get(old) as Expression);
  };
  try {
    const rates = new Map([...states].map(([name, state]) => [name, rate(state)]));
    const outputs = new Map([...restricted.outputs].map(([name, output]) => [name, rewriter.expression(output)]));
    return { model: { states: rates, outputs, inputs: model.inputs, known: model.known }, parameters, states };
  } catch (error) {
    if (error instanceof NotRewritable) return null;
    throw error;
  }
}
