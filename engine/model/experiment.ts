import { symbolsOf } from "./graph.ts";
import type { Experiment, Expression, Model } from "./types.ts";

/** Every formula that the experiment states. */
export function expressionsOfExperiment({ initial, set, rest, events, start }: Experiment): Expression[] {
  return [
    ...initial.values(),
    ...set.values(),
    ...(rest?.values() ?? []),
    ...events.flatMap((event) => [event.at, ...event.set.values()]),
    ...(start ? [start] : []),
  ];
}

/**
 * The parameters of a model with experiments, known ones included: the names that remain in the equations, starts and
 * events once the settings are put in. Nothing is simplified, so k in k*u*x stays one with u = 0.
 */
export function statedParameters(model: Model): string[] {
  const rates = symbolsOf(model.states.values());
  const names = new Set<string>();
  for (const { initial, set, observe, rest, events, start, steady = [] } of model.experiments?.values() ?? []) {
    const written = symbolsOf([
      ...[...observe, ...steady].map((name) => model.outputs.get(name) as Expression),
      ...initial.values(),
      ...(rest?.values() ?? []),
      ...events.flatMap((event) => [event.at, ...event.set.values()]),
      ...(start ? [start] : []),
    ]);
    for (const name of [...rates, ...written]) {
      const value = set.get(name);
      for (const remaining of value ? symbolsOf([value]) : [name]) names.add(remaining);
    }
  }
  const signals = new Set(["t", ...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])]);
  return [...names].filter((name) => !signals.has(name));
}
