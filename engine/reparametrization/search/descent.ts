// The model over the identifiable field: the best of a few choices of states and of parameters.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { type Effort, FULL_EFFORT, LIGHT_EFFORT } from "../../identifiability/fibre/interpolate.ts";
import { fromWhole, type Generator, searchGenerators } from "../../identifiability/subfield/pool.ts";
import { fieldContains, plainVariable } from "../../identifiability/subfield/subfield.ts";
import { variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { companionForm } from "../linear/companion.ts";
import { type LinearForm, modelOfForm } from "../linear/form.ts";
import { rescaledForm } from "../linear/rescaled.ts";
import { type Naming, nameParameters, nameStates } from "../names.ts";
import { changeParameters, ownCoefficients } from "./change-parameters.ts";
import { changeStates } from "./change-states.ts";
import { isBetter, type Merit, meritOf, type Rewritten } from "./merit.ts";
import { derivativeStates, keptStates, simpleStates, stateSearch } from "./new-states.ts";
import type { ObservableField } from "./observable-field.ts";

export type { Rewritten };

/** Above this degree the fibre with the states in it is costly, and short states are unlikely. */
const MAX_DEGREE_FOR_SIMPLE_STATES = 12;
/** When the parameters need no change, the old model is an answer, so merging its unobservable states gets little work. */
const MAX_MERGING_WORK = 5e7;

/** Each further candidate takes Gröbner bases in all the unknown parameters or states. With more, a decent one is the last. */
const MAX_UNKNOWNS_TO_POLISH = 8;

type Parameters = ReadonlyMap<string, Generator>;

interface Search {
  readonly field: ObservableField;
  readonly parameters: Parameters;
  readonly naming: Naming;
  readonly random: Random;
}

interface Candidate {
  readonly answer: Rewritten;
  readonly merit: Merit;
  /** Whether it ends the search. */
  readonly isEnough: boolean;
}

/** The best model that the search finds, or null. */
export function descend(
  field: ObservableField,
  parameters: Parameters,
  naming: Naming,
  random: Random,
): Rewritten | null {
  const search = { field, parameters, naming, random };
  const { model, slice, degree, observableDimension } = field.identified;
  const mayStay = slice.size === 0 && degree === 1;
  if (mayStay && (observableDimension === model.states.size || !hasCheapFibres(field))) return withOldStates(search);
  const linear = companionForm(model, observableDimension, random);
  const forms = [identifiableRescaling(search), linear].flatMap((form) => (form?.isIndependent ? form : []));
  const direct = bestOf(
    forms.map((form) => judged(modelOfForm(form, model, slice, naming), search)),
    undefined,
  );
  for (const round of rounds(search, linear, mayStay || direct !== undefined)) {
    const best = bestOf(round, direct);
    if (best) return best.answer;
  }
  return direct?.answer ?? (mayStay ? withOldStates(search) : null);
}

/** The best model in better forms of these states, which mix units or have poles. */
export function withFitStates(
  field: ObservableField,
  parameters: Parameters,
  states: readonly Generator[],
  naming: Naming,
  random: Random,
): Rewritten | null {
  const found = searchGenerators([states], stateSearch(field, field.fibres([]), FULL_EFFORT), random);
  return (
    bestOf(answersWith(found, false, FULL_EFFORT, { field, parameters, naming, random }), undefined)?.answer ?? null
  );
}

function withOldStates({ field, parameters, naming, random }: Search): Rewritten {
  const { model } = field.identified;
  const written = changeParameters(model, field, parameters, FULL_EFFORT, random);
  return { model: written as Model, parameters, states: nameStates(keptStates(model.states.keys()), model, naming) };
}

/** For a linear model, its rescaled form if the coefficients of that are globally identifiable. */
function identifiableRescaling({ field, parameters, random }: Search): LinearForm | null {
  const { model, observableDimension } = field.identified;
  const form = rescaledForm(model, { observableDimension, transcendenceDegree: parameters.size }, random);
  const generators = [...parameters.values()].map(({ whole }) => whole);
  return form?.isIndependent && fieldContains(generators, form.coefficients, random).every(Boolean) ? form : null;
}

function judged(answer: Rewritten, { field, naming }: Search): Candidate {
  const merit = meritOf(answer, field.identified.model, field.units, naming.coordinates);
  return { answer, merit, isEnough: merit.flaws === 0 && merit.isShort && (merit.isPlain || isLarge(field)) };
}

function isLarge({ parameters, states }: ObservableField): boolean {
  return Math.max(parameters.length, states.length) > MAX_UNKNOWNS_TO_POLISH;
}

/** The cheapest round first. An answer is computed only when it is asked for. */
function* rounds(search: Search, linear: LinearForm | null, hasAnswer: boolean): Iterable<Iterable<Candidate>> {
  const { field, random } = search;
  let derivatives: Generator[] | null | undefined = linear?.states.map((state) => fromWhole(state, field.slice));
  function* simple(effort: Effort) {
    for (const states of simpleStates(field, effort, random)) yield* answersWith(states, false, effort, search);
  }
  function* chain(effort: Effort) {
    if (derivatives === undefined) derivatives = derivativeStates(field, random);
    yield* answersWith(derivatives, true, effort, search);
  }
  function* light() {
    yield* simple(LIGHT_EFFORT);
    if (!linear?.isIndependent) yield* chain(LIGHT_EFFORT);
  }
  if (field.identified.degree <= MAX_DEGREE_FOR_SIMPLE_STATES) yield light();
  if (!hasAnswer) yield* [chain(FULL_EFFORT), simple(FULL_EFFORT)];
}

/** The best model in these states, if there is any. */
function* answersWith(
  found: readonly Generator[] | null,
  isChain: boolean,
  effort: Effort,
  search: Search,
): Iterable<Candidate> {
  const { field, naming, random } = search;
  const { model } = field.identified;
  const states = found && nameStates(found, model, naming);
  const inNewStates = states && changeStates(model, field.slice, states, effort, random);
  if (!states || !inNewStates) return;
  const choices = parameterChoices(inNewStates, effort, search);
  let best: Candidate | undefined;
  // A chain of derivatives is shortest in its own coefficients, so those come first.
  for (const choose of isChain ? choices.reverse() : choices) {
    const parameters = choose();
    const written = parameters && changeParameters(inNewStates, field, parameters, effort, random);
    if (!parameters || !written) continue;
    const candidate = judged({ model: written, parameters, states }, search);
    if (!best || isBetter(candidate.merit, best.merit)) best = candidate;
    const keepsEquations = [...parameters.values(), ...states.values()].every(({ onSlice }) => plainVariable(onSlice));
    if (
      isLarge(field)
        ? candidate.isEnough || (isChain && candidate.merit.flaws === 0)
        : candidate.isEnough && keepsEquations
    )
      break;
  }
  if (best) yield best;
}

/** The given parameters, the field's listed functions, and the model's own coefficients. One that repeats another is null. */
function parameterChoices(model: Model, effort: Effort, { field, parameters: given, naming, random }: Search) {
  const { members, functions, slice } = field.identified;
  const listed = [...members.map(variable), ...functions];
  const choices = [
    () => [...given.values()],
    () => (listed.length === given.size ? listed.map((f) => fromWhole(f, slice)) : null),
    () => ownCoefficients(model, field, given, effort, random),
  ];
  const tried = new Set<string>();
  return choices.map((choose) => () => {
    const generators = choose();
    if (!generators) return null;
    const key = generators
      .map(({ whole }) => `${whole}`)
      .sort()
      .join();
    return !tried.has(key) && tried.add(key) ? nameParameters(generators, naming) : null;
  });
}

/** The best of the rival and the candidates up to the first that is enough. */
function bestOf(candidates: Iterable<Candidate>, rival: Candidate | undefined): Candidate | undefined {
  let best = rival;
  for (const candidate of candidates) {
    if (!best || isBetter(candidate.merit, best.merit)) best = candidate;
    if (best === candidate && candidate.isEnough) break;
  }
  return best;
}

function hasCheapFibres(field: ObservableField): boolean {
  try {
    return field.fibres([], MAX_MERGING_WORK).sample.degree > 0;
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return false;
    throw error;
  }
}
