// The model over the identifiable field, given its new parameters.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { type Effort, FULL_EFFORT, LIGHT_EFFORT } from "../../identifiability/fibre/interpolate.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { rightSidesOf } from "../../model/model.ts";
import { printedLength, sizeOf } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";
import { numberedNames } from "../names.ts";
import { ModelOverField } from "./change-parameters.ts";
import { changeStates } from "./change-states.ts";
import { derivativeStates, keptStates, simpleStates } from "./new-states.ts";
import type { ObservableField } from "./observable-field.ts";

/** Above this degree the fibre with the states in it is costly, and short states are unlikely. */
const MAX_DEGREE_FOR_SIMPLE_STATES = 12;
/** An answer up to this many times the old model's length ends the search for a shorter one. */
const GOOD_LENGTH_RATIO = 1.3;
/** When the parameters need no change, the old model is an answer, so merging its unobservable states gets little work. */
const MAX_MERGING_WORK = 5e7;
/** Equations are read and fitted, while the map is only looked up. So a symbol of the map counts for this much less. */
const MAP_DISCOUNT = 6;
/** A sum below the line of a map may vanish, which a modeller must then keep in mind. */
const DIVISOR_PENALTY = 4;

/** A new model, with each of its names as a function of the old ones. */
export interface Rewritten {
  readonly model: Model;
  readonly parameters: ReadonlyMap<string, Generator>;
  readonly states: ReadonlyMap<string, Generator>;
}

interface Search {
  readonly field: ObservableField;
  readonly parameters: ReadonlyMap<string, Generator>;
  readonly taken: ReadonlySet<string>;
  readonly random: Random;
}

/** The shortest model that the search finds, or null. `taken` holds the names that a new state may not have. */
export function descend(
  field: ObservableField,
  parameters: ReadonlyMap<string, Generator>,
  taken: ReadonlySet<string>,
  random: Random,
): Rewritten | null {
  const search = { field, parameters, taken, random };
  const { model, slice, degree, observableDimension } = field.identified;
  const mayStay = slice.size === 0 && degree === 1;
  if (mayStay && (observableDimension === model.states.size || !hasCheapFibres(field))) return withOldStates(search);
  for (const round of rounds(search, mayStay)) {
    const best = bestOf(round, model);
    if (best) return best;
  }
  return mayStay ? withOldStates(search) : null;
}

function withOldStates({ field, parameters, taken, random }: Search): Rewritten {
  const { model } = field.identified;
  const written = new ModelOverField(model, field, parameters, random).writtenIn(parameters, FULL_EFFORT);
  return { model: written as Model, parameters, states: nameStates(keptStates(model.states.keys()), model, taken) };
}

/** The cheapest round first. An answer is computed only when it is asked for. */
function* rounds(search: Search, isOptional: boolean): Iterable<Iterable<Rewritten>> {
  const { field, random } = search;
  let derivatives: Generator[] | null | undefined;
  function* simple(effort: Effort) {
    yield* answersWith(simpleStates(field, effort, random), false, effort, search);
  }
  function* companion(effort: Effort) {
    if (derivatives === undefined) derivatives = derivativeStates(field, random);
    yield* answersWith(derivatives, true, effort, search);
  }
  function* light() {
    yield* simple(LIGHT_EFFORT);
    yield* companion(LIGHT_EFFORT);
  }
  if (field.identified.degree <= MAX_DEGREE_FOR_SIMPLE_STATES) yield light();
  if (!isOptional) yield* [companion(FULL_EFFORT), simple(FULL_EFFORT)];
}

/** The model in these states: with the given parameters, and with its own coefficients as parameters. */
function* answersWith(
  found: readonly Generator[] | null,
  isCompanion: boolean,
  effort: Effort,
  search: Search,
): Iterable<Rewritten> {
  const { field, parameters, taken, random } = search;
  const { model, degree } = field.identified;
  const states = found && nameStates(found, model, taken);
  const inNewStates = states && changeStates(model, field.slice, states, effort, random);
  if (!states || !inNewStates) return;
  const overField = new ModelOverField(inNewStates, field, parameters, random);
  const choices = [() => parameters, () => degree > 1 && overField.coefficientsAsParameters(parameters, effort)];
  // A companion form is shortest in its own coefficients, so the other choice is only its fallback.
  for (const choose of isCompanion ? choices.reverse() : choices) {
    const chosen = choose();
    const written = chosen && overField.writtenIn(chosen, effort);
    if (written) yield { model: written, parameters: chosen, states };
    if (written && isCompanion) return;
  }
}

/** The first answer that is about as short as the old model, or else the shortest. */
function bestOf(answers: Iterable<Rewritten>, old: Model): Rewritten | undefined {
  const totalLength = (answer: Rewritten) => lengthOf(answer.model) + mapLength(answer);
  let best: Rewritten | undefined;
  for (const answer of answers) {
    if (lengthOf(answer.model) <= GOOD_LENGTH_RATIO * lengthOf(old) && mapLength(answer) <= lengthOf(old))
      return answer;
    if (!best || totalLength(answer) < totalLength(best)) best = answer;
  }
  return best;
}

const lengthOf = (model: Model) => printedLength(rightSidesOf(model));

function mapLength({ parameters, states }: Rewritten): number {
  const weighted = ({ whole }: Generator) => sizeOf(whole) * (whole.denominator.termCount > 1 ? DIVISOR_PENALTY : 1);
  return [...parameters.values(), ...states.values()].reduce((sum, each) => sum + weighted(each), 0) / MAP_DISCOUNT;
}

function hasCheapFibres(field: ObservableField): boolean {
  try {
    return field.fibres([], MAX_MERGING_WORK).sample.degree > 0;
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
