import { expressionsOfExperiment } from "./experiment.ts";
import { childrenOf, substitute, symbolsOf } from "./expression.ts";
import type { Expression, Model } from "./types.ts";

/** The right sides of the states, then those of the outputs. */
export function rightSidesOf(model: Model): Expression[] {
  return [...model.states.values(), ...model.outputs.values()];
}

/**
 * Every name in the right sides that is neither a state nor an input, known ones included, in order of first
 * appearance. Stated experiments add and remove some: see statedParameters.
 */
export function parametersOf(model: Model): string[] {
  const inputs = new Set([...model.inputs, ...(model.unknownInputs ?? [])]);
  return symbolsOf(rightSidesOf(model)).filter((name) => !model.states.has(name) && !inputs.has(name));
}

/** Replaces names on all right sides at once. Throws DivisionByZero if a denominator becomes the number 0. */
export function substituteInModel(model: Model, values: ReadonlyMap<string, Expression>): Model {
  const images = substitute(rightSidesOf(model), values);
  const table = (names: Iterable<string>, offset: number) =>
    new Map([...names].map((name, index) => [name, images[offset + index]]));
  return { ...model, states: table(model.states.keys(), 0), outputs: table(model.outputs.keys(), model.states.size) };
}

/** The model without the states, inputs and known parameters that no output depends on. */
export function cutToOutputs(model: Model): Model {
  const names = new Set<string>();
  // A Set's iterator also visits what is added on the way.
  const reached = new Set(model.outputs.values());
  for (const node of reached) {
    for (const child of childrenOf(node)) reached.add(child);
    if (node.kind !== "symbol") continue;
    names.add(node.name);
    const rate = model.states.get(node.name);
    if (rate) reached.add(rate);
  }
  return {
    ...model,
    states: new Map([...model.states].filter(([name]) => names.has(name))),
    inputs: model.inputs.filter((name) => names.has(name)),
    known: model.known.filter((name) => names.has(name)),
  };
}

/** `stem` if it is free, or else the first free one of stem_1, stem_2, ... The name is added to `taken`. */
export function claimName(stem: string, taken: Set<string>): string {
  let name = stem;
  for (let suffix = 1; taken.has(name); suffix++) name = `${stem}_${suffix}`;
  taken.add(name);
  return name;
}

/** Every name of the model: states, outputs, inputs and parameters. */
export function namesOf(model: Model): Set<string> {
  return new Set([
    ...model.states.keys(),
    ...model.outputs.keys(),
    ...model.inputs,
    ...parametersOf(model),
    ...(model.cancelled ?? []),
    ...(model.unknownInputs ?? []),
    ...symbolsOf([...(model.experiments?.values() ?? [])].flatMap(expressionsOfExperiment)),
  ]);
}
