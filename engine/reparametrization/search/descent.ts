// The model over the identifiable field, given its new parameters.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { type Effort, FULL_EFFORT, LIGHT_EFFORT } from "../../identifiability/fibre/interpolate.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { sizeOf } from "../../identifiability/subfield/simplicity.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { rightSidesOf } from "../../model/model.ts";
import { printedLength } from "../../model/right-sides.ts";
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
/** Merging unobservable states is a courtesy when the parameters need no change, so it gets little work. */
const COURTESY_WORK = 5e7;

/** A new model, with each of its names as a function of the old ones. */
export interface Rewritten {
  readonly model: Model;
  readonly parameters: ReadonlyMap<string, Generator>;
  readonly states: ReadonlyMap<string, Generator>;
}

type Answers = () => Iterable<Rewritten>;

/** The shortest model that the search finds, or null. `taken` holds the names that a new state may not have. */
export function descend(
  field: ObservableField,
  parameters: ReadonlyMap<string, Generator>,
  taken: ReadonlySet<string>,
  random: Random,
): Rewritten | null {
  const { model, slice, degree, observableDimension } = field.identified;
  const unchanged = (): Rewritten => {
    const states = nameStates(keptStates(model.states.keys()), model, taken);
    const written = new ModelOverField(model, field, parameters, random).writtenIn(parameters, FULL_EFFORT);
    return { model: written as Model, parameters, states };
  };
  const mayStay = slice.size === 0 && degree === 1;
  if (mayStay && (observableDimension === model.states.size || !hasCheapFibres(field))) return unchanged();

  const isHighDegree = degree > MAX_DEGREE_FOR_SIMPLE_STATES;
  const derivatives = once(() => derivativeStates(field, random));

  function* answers(source: "simple" | "derivatives", effort: Effort): Iterable<Rewritten> {
    const found = source === "simple" ? simpleStates(field, effort, random) : derivatives();
    const states = found && nameStates(found, model, taken);
    const inNewStates = states && changeStates(model, field.slice, states, effort, random);
    if (!states || !inNewStates) return;
    const overField = new ModelOverField(inNewStates, field, parameters, random);
    const choices = [() => parameters, () => degree > 1 && overField.coefficientsAsParameters(parameters, effort)];
    // A companion form is shortest in its own coefficients.
    for (const choose of source === "derivatives" ? choices.reverse() : choices) {
      const chosen = choose();
      const written = chosen && overField.writtenIn(chosen, effort);
      if (written) yield { model: written, parameters: chosen, states };
      if (written && source === "derivatives") return;
    }
  }

  const isGood = (answer: Rewritten) =>
    lengthOf(answer.model) <= GOOD_LENGTH_RATIO * lengthOf(model) && mapLength(answer) <= lengthOf(model);
  const light: Answers[] = [() => answers("simple", LIGHT_EFFORT), () => answers("derivatives", LIGHT_EFFORT)];
  const full: Answers[] = [() => answers("derivatives", FULL_EFFORT), () => answers("simple", FULL_EFFORT)];
  // The answers of one round compete, and a round that has any is the last.
  const rounds = [...(isHighDegree ? [] : [light]), ...(mayStay ? [] : full.map((attempt) => [attempt]))];
  for (const round of rounds) {
    const found: Rewritten[] = [];
    for (const attempt of round) {
      for (const answer of attempt()) {
        if (isGood(answer)) return answer;
        found.push(answer);
      }
    }
    if (found.length > 0) return found.reduce((a, b) => (totalLength(b) < totalLength(a) ? b : a));
  }
  return mayStay ? unchanged() : null;
}

function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}

const lengthOf = (model: Model) => printedLength(rightSidesOf(model));

/** The equations are read and fitted, while the map is only looked up, so it counts for less, unless it has poles. */
function mapLength({ parameters, states }: Rewritten): number {
  const weighted = ({ whole }: Generator) => (sizeOf(whole) / 6) * (whole.denominator.termCount > 1 ? 4 : 1);
  return [...parameters.values(), ...states.values()].reduce((sum, generator) => sum + weighted(generator), 0);
}

const totalLength = (answer: Rewritten) => lengthOf(answer.model) + mapLength(answer);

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
