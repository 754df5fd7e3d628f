import type { Random } from "../../algebra/arithmetic/random.ts";
import { spanOf } from "../../identifiability/non-rational/span.ts";
import { statedParameters } from "../../model/experiment.ts";
import { symbol, symbolsOf } from "../../model/expression.ts";
import { modelFromJson, modelToJson } from "../../model/json.ts";
import { namesOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { mapValues } from "../../model/rational-model.ts";
import type { Assignments, Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { certificateFailure } from "../certificate/certificate.ts";

import { experimentFailure } from "./correspondence.ts";

export const STATED_CERTIFIED = [
  "in each experiment, the map takes the old solution to the new one, from its start and through every event, with the same outputs",
  "the new parameters obey no relation",
];

const parsed = (formulas: Formulas = {}) =>
  mapValues(new Map(Object.entries(formulas)), (text) => parseExpression(text));

/** The model with its unknown inputs taken as known ones. */
export function withInputsKnown({ unknownInputs = [], ...model }: Model): Model {
  return { ...model, inputs: [...model.inputs, ...unknownInputs] };
}

/** For a model with experiments or unknown inputs: what does not hold, or null if the whole certificate does. */
export function statedCertificateFailure(old: Model, found: Reparametrization, random: Random): string | null {
  const fresh = modelFromJson(found.model);
  const isWithin = (names: readonly string[] = [], allowed: readonly string[] = []) =>
    names.every((name) => allowed.includes(name));
  if (!isWithin(fresh.inputs, old.inputs) || !isWithin(fresh.unknownInputs, old.unknownInputs))
    return "the new model has a new input";
  if (!old.experiments !== !fresh.experiments) return "only one of the two models has experiments";
  if (!old.experiments)
    return certificateFailure(withInputsKnown(old), { ...found, model: modelToJson(withInputsKnown(fresh)) }, random);

  const [parameters, states] = [parsed(found.parameters), parsed(found.states)];
  const own = mapValues(new Map(Object.entries(found.experimentStates ?? {})), parsed);
  const naming = namingFailure(old, fresh, parameters, [states, ...own.values()]);
  if (naming) return naming;
  const isIdentity = own.size === 0 && [...parameters, ...states].every(([name, meaning]) => meaning === symbol(name));
  if (isIdentity && definingText(old) === definingText(fresh)) return null;
  for (const [name, experiment] of old.experiments) {
    const claim = { old, fresh, name, experiment, parameters, states, own: own.get(name) ?? new Map() };
    const failure = experimentFailure(claim, random);
    if (failure) return `in the experiment ${name}, ${failure}`;
  }
  const isIndependent = spanOf([...parameters.values()], [], random).rank === parameters.size;
  return isIndependent ? null : "the new parameters obey a relation";
}

function definingText({ states, outputs, inputs, unknownInputs, experiments }: Model): string {
  return JSON.stringify(modelToJson({ states, outputs, inputs, unknownInputs, experiments, known: [] }));
}

function namingFailure(old: Model, fresh: Model, parameters: Assignments, [states, ...own]: readonly Assignments[]) {
  const isSame = (a: Iterable<string>, b: Iterable<string>) =>
    JSON.stringify([...a].sort()) === JSON.stringify([...b].sort());
  const oldParameters = new Set(statedParameters(old));
  const oldNames = namesOf(old);
  const signals = [...old.inputs, ...(old.unknownInputs ?? [])];
  const usesOnly = (table: Assignments, isAllowed: (name: string) => boolean) =>
    symbolsOf(table.values()).every(isAllowed);
  if (!isSame(old.experiments?.keys() ?? [], fresh.experiments?.keys() ?? [])) return "the experiments' names differ";
  if (!isSame(states.keys(), fresh.states.keys())) return "the map does not list exactly the new states";
  if (!isSame(parameters.keys(), statedParameters(fresh))) return "the map does not list exactly the new parameters";
  if (signals.some((name) => states.has(name) || parameters.has(name))) return "a new name is that of an input";
  if (!usesOnly(parameters, (name) => oldParameters.has(name)))
    return "a new parameter is not a function of the old parameters";
  if (![states, ...own].every((table) => usesOnly(table, (name) => oldNames.has(name) && !signals.includes(name)))) {
    return "a new state is not a function of the old states and parameters";
  }
  const starts = [...(fresh.experiments?.values() ?? [])].map(({ initial }) => initial);
  if (starts.some((initial) => [...states.keys()].some((name) => name !== "t" && !initial.has(name))))
    return "an initial value is missing";
  const isKnown = (name: string) => old.known.includes(name) && (parameters.get(name) ?? symbol(name)) === symbol(name);
  return fresh.known.every(isKnown) ? null : "a new parameter is wrongly called known";
}
