// The model over the identifiable field: the best of a few choices of states and of parameters.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { type Effort, FULL_EFFORT, LIGHT_EFFORT } from "../../identifiability/fibre/interpolate.ts";
import { fromWhole, type Generator } from "../../identifiability/subfield/pool.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { companionForm } from "../linear/companion.ts";
import { type LinearForm, modelOfForm } from "../linear/form.ts";
import { rescaledForm } from "../linear/rescaled.ts";
import { type Naming, nameParameters, nameStates } from "../names.ts";
import { ModelOverField } from "./change-parameters.ts";
import { changeStates } from "./change-states.ts";
import { isBetter, type Merit, meritOf, type Rewritten } from "./merit.ts";
import { derivativeStates, keptStates, searchStates, simpleStates } from "./new-states.ts";
import type { ObservableField } from "./observable-field.ts";

export type { Rewritten };

/** Above this degree the fibre with the states in it is costly, and short states are unlikely. */
const MAX_DEGREE_FOR_SIMPLE_STATES = 12;
/** When the parameters need no change, the old model is an answer, so merging its unobservable states gets little work. */
const MAX_MERGING_WORK = 5e7;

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
  const companion = linear?.isIndependent ? judged(modelOfForm(linear, model, slice, naming), search) : undefined;
  for (const round of rounds(search, linear, mayStay || companion !== undefined)) {
    const best = bestOf(round, companion);
    if (best) return best.answer;
  }
  return companion?.answer ?? (mayStay ? withOldStates(search) : null);
}

/** The best model in better forms of these states, which mix units or have poles. */
export function withFitStates(
  field: ObservableField,
  parameters: Parameters,
  states: readonly Generator[],
  naming: Naming,
  random: Random,
): Rewritten | null {
  const found = searchStates(field, field.fibres([]), [states], FULL_EFFORT, random);
  return (
    bestOf(answersWith(found, false, FULL_EFFORT, { field, parameters, naming, random }), undefined)?.answer ?? null
  );
}

function withOldStates({ field, parameters, naming, random }: Search): Rewritten {
  const { model } = field.identified;
  const written = new ModelOverField(model, field, parameters, random).writtenIn(parameters, FULL_EFFORT);
  return { model: written as Model, parameters, states: nameStates(keptStates(model.states.keys()), model, naming) };
}

function judged(answer: Rewritten, { field, naming }: Search): Candidate {
  return { answer, merit: meritOf(answer, field.identified.model, field.units, naming.coordinates) };
}

/** The cheapest round first. An answer is computed only when it is asked for. */
function* rounds(search: Search, linear: LinearForm | null, hasAnswer: boolean): Iterable<Iterable<Candidate>> {
  const { field, random } = search;
  let derivatives: Generator[] | null | undefined = linear?.states.map((state) => fromWhole(state, field.slice));
  function* simple(effort: Effort) {
    yield* answersWith(simpleStates(field, effort, random), false, effort, search);
  }
  function* chain(effort: Effort) {
    if (derivatives === undefined) derivatives = derivativeStates(field, random);
    yield* answersWith(derivatives, true, effort, search);
  }
  function* light() {
    const { model, observableDimension } = field.identified;
    const ranks = { observableDimension, transcendenceDegree: search.parameters.size };
    const rescaled = rescaledForm(model, ranks, random)?.states.map((state) => fromWhole(state, field.slice));
    if (rescaled && !rescaled.every(({ whole }) => plainVariable(whole)))
      yield* answersWith(rescaled, true, LIGHT_EFFORT, search);
    yield* simple(LIGHT_EFFORT);
    if (!linear?.isIndependent) yield* chain(LIGHT_EFFORT);
  }
  if (field.identified.degree <= MAX_DEGREE_FOR_SIMPLE_STATES) yield light();
  if (!hasAnswer) yield* [chain(FULL_EFFORT), simple(FULL_EFFORT)];
}

/** The model in these states, with each choice of parameters. */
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
  // A chain of derivatives is shortest in its own coefficients, so the other choices are only its fallback.
  for (const choose of isChain ? choices.reverse() : choices) {
    const { parameters, overField } = choose();
    const written = parameters && overField.writtenIn(parameters, effort);
    if (!written) continue;
    const candidate = judged({ model: written, parameters, states }, search);
    yield candidate;
    if (isChain && candidate.merit.flaws === 0) return;
  }
}

/** The given parameters, the field's listed functions if they are others, and the model's own coefficients. */
function parameterChoices(model: Model, effort: Effort, { field, parameters: given, naming, random }: Search) {
  const { members, functions, slice } = field.identified;
  const listed = [...members.map(variable), ...functions];
  const wholes = [...given.values()].map(({ whole }) => whole);
  const isOther = listed.length === given.size && listed.some((f) => !wholes.some((whole) => whole.equals(f)));
  const sets = [
    given,
    ...(isOther
      ? [
          nameParameters(
            listed.map((f) => fromWhole(f, slice)),
            naming,
          ),
        ]
      : []),
  ];
  const models: ModelOverField[] = [];
  const choice = (index: number) => {
    models[index] ??= new ModelOverField(model, field, sets[index], random);
    return { parameters: sets[index] as Parameters | null, overField: models[index] };
  };
  const ownCoefficients = () => {
    const { overField } = choice(sets.length - 1);
    const found = overField.coefficientsAsParameters(sets[sets.length - 1], effort);
    return { parameters: found && nameParameters(found, naming), overField };
  };
  return [...sets.map((_, index) => () => choice(index)), ownCoefficients];
}

/** The best of the rival and the candidates up to the first good one. */
function bestOf(candidates: Iterable<Candidate>, rival: Candidate | undefined): Candidate | undefined {
  let best = rival;
  for (const candidate of candidates) {
    if (!best || isBetter(candidate.merit, best.merit)) best = candidate;
    if (best === candidate && candidate.merit.isGood) break;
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
