import {
  assignedIn,
  expressionsOfExperiment,
  type Image,
  mapAssignments,
  mapExperiment,
  type Rename,
  restrictEvents,
  restrictExperiment,
  sameName,
} from "./experiment.ts";
import { childrenOf, substitute, symbol, symbolsOf } from "./expression.ts";
import { expressionsOfRegimes, mapRegimes, mapSwitches, operandsOf, switchesNeeded } from "./regimes.ts";
import type { Assignments, Expression, Model } from "./types.ts";

/** The right sides of the states, then those of the outputs. */
export function rightSidesOf(model: Model): Expression[] {
  return [...model.states.values(), ...model.outputs.values()];
}

/** Every formula but the nominal values: the right sides, and those of experiments, switches and events. */
export function formulasOf(model: Model): Expression[] {
  return [
    ...rightSidesOf(model),
    ...[...(model.experiments?.values() ?? [])].flatMap(expressionsOfExperiment),
    ...[...(model.switches?.values() ?? [])].flatMap(operandsOf),
    ...expressionsOfRegimes(model.regimes),
  ];
}

/**
 * Every name in the right sides and the regimes that is no state, input or switch, known ones included, in order of
 * first appearance. Stated experiments add and remove some: see statedParameters.
 */
export function parametersOf(model: Model): string[] {
  const signals = new Set([...model.inputs, ...(model.unknownInputs ?? []), ...(model.regimes?.switches.keys() ?? [])]);
  const names = symbolsOf([...rightSidesOf(model), ...expressionsOfRegimes(model.regimes)]);
  return names.filter((name) => !model.states.has(name) && !signals.has(name));
}

/** The model with each of `formulasOf` replaced by its image, and the states and all that is assigned renamed. */
export function mapFormulas(model: Model, image: Image, rename: Rename): Model {
  const { experiments, switches, regimes } = model;
  return {
    ...model,
    states: mapAssignments(model.states, image, rename),
    outputs: mapAssignments(model.outputs, image),
    ...(experiments && {
      experiments: new Map([...experiments].map(([name, stated]) => [name, mapExperiment(stated, image, rename)])),
    }),
    ...(switches && { switches: mapSwitches(switches, image, rename) }),
    ...(regimes && { regimes: mapRegimes(regimes, image, rename) }),
  };
}

/** Substitutes in all the formulas in one walk, so that what they share is visited once. */
function substitution(formulas: readonly Expression[], values: Assignments): Image {
  const images = new Map(substitute(formulas, values).map((image, index) => [formulas[index], image]));
  return (formula) => images.get(formula) as Expression;
}

/**
 * Replaces names at once in all of `formulasOf`. What is on the left of an assignment stays as it is.
 * Throws DivisionByZero if a denominator becomes the number 0.
 */
export function substituteInModel(model: Model, values: Assignments): Model {
  return mapFormulas(model, substitution(formulasOf(model), values), sameName);
}

/** Renames states, parameters, inputs and switches wherever they occur, and the outputs by a table of their own. */
export function renameInModel(
  model: Model,
  names: ReadonlyMap<string, string>,
  outputNames: ReadonlyMap<string, string> = new Map(),
): Model {
  const rename = (name: string) => names.get(name) ?? name;
  const renameOutput = (name: string) => outputNames.get(name) ?? name;
  const symbols = new Map([...names].map(([name, chosen]) => [name, symbol(chosen)]));
  const image = substitution([...formulasOf(model), ...(model.nominal?.values() ?? [])], symbols);
  const renamed = mapFormulas(model, image, rename);
  const experiments = [...(renamed.experiments ?? [])].map(([name, stated]) => {
    const { observe, steady } = stated;
    return [
      name,
      { ...stated, observe: observe.map(renameOutput), ...(steady && { steady: steady.map(renameOutput) }) },
    ] as const;
  });
  return {
    ...renamed,
    outputs: new Map([...renamed.outputs].map(([name, value]) => [renameOutput(name), value])),
    inputs: model.inputs.map(rename),
    known: model.known.map(rename),
    ...(model.nominal && { nominal: mapAssignments(model.nominal, image, rename) }),
    ...(model.cancelled && { cancelled: model.cancelled.map(rename) }),
    ...(model.unknownInputs && { unknownInputs: model.unknownInputs.map(rename) }),
    ...(model.experiments && { experiments: new Map(experiments) }),
  };
}

/** For each name, the formulas that decide its value: its rate, what is assigned to it and when, or a switch's operands. */
function causesOf(model: Model): Map<string, Expression[]> {
  const causes = new Map<string, Expression[]>();
  const add = (name: string, ...formulas: Expression[]) => {
    if (!causes.get(name)?.push(...formulas)) causes.set(name, formulas);
  };
  const addAll = (table: Assignments | null, ...timing: Expression[]) => {
    for (const [name, value] of table ?? []) add(name, value, ...timing);
  };
  addAll(model.states);
  for (const { initial, set, rest, events } of model.experiments?.values() ?? []) {
    for (const table of [initial, set, rest]) addAll(table);
    for (const event of events) addAll(event.set, event.at);
  }
  for (const event of model.regimes?.events ?? []) addAll(event.set, event.trigger);
  for (const [name, meaning] of model.regimes?.switches ?? []) add(name, ...operandsOf(meaning));
  return causes;
}

/** The model without the states, inputs, known parameters, switches and assignments that no output depends on. */
export function cutToOutputs(model: Model): Model {
  const { unknownInputs, experiments, switches, regimes } = model;
  const causes = causesOf(model);
  const names = new Set<string>();
  const starts = [...(experiments?.values() ?? [])].flatMap(({ start }) => start ?? []);
  // A Set's iterator also visits what is added on the way.
  const reached = new Set([...model.outputs.values(), ...starts]);
  for (const node of reached) {
    for (const child of childrenOf(node)) reached.add(child);
    if (node.kind !== "symbol") continue;
    names.add(node.name);
    for (const cause of causes.get(node.name) ?? []) reached.add(cause);
  }
  const isKept = (name: string) => names.has(name);
  const inputs = model.inputs.filter(isKept);
  return {
    ...model,
    states: new Map([...model.states].filter(([name]) => isKept(name))),
    inputs,
    known: model.known.filter(isKept),
    ...(unknownInputs && { unknownInputs: unknownInputs.filter(isKept) }),
    ...(experiments && {
      experiments: new Map([...experiments].map(([name, stated]) => [name, restrictExperiment(stated, names)])),
    }),
    ...(switches && { switches: switchesNeeded(switches, inputs) }),
    ...(regimes && {
      regimes: { switches: switchesNeeded(regimes.switches, names), events: restrictEvents(regimes.events, names) },
    }),
  };
}

/** `stem` if it is free, or else the first free one of stem_1, stem_2, ... The name is added to `taken`. */
export function claimName(stem: string, taken: Set<string>): string {
  let name = stem;
  for (let suffix = 1; taken.has(name); suffix++) name = `${stem}_${suffix}`;
  taken.add(name);
  return name;
}

/** Every name of the model: states, outputs, inputs, switches and parameters, those of its experiments included. */
export function namesOf(model: Model): Set<string> {
  return new Set([
    ...model.states.keys(),
    ...model.outputs.keys(),
    ...model.inputs,
    ...parametersOf(model),
    ...(model.cancelled ?? []),
    ...(model.unknownInputs ?? []),
    ...symbolsOf(formulasOf(model)),
    ...[...(model.experiments?.values() ?? [])].flatMap(assignedIn),
  ]);
}
