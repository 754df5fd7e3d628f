// A name that one experiment sets may be a parameter in another, or in its own setting. While a model is being
// rewritten, each such name is replaced by a slot: a name that every experiment sets, and that is never a parameter.
import { restrictExperiment } from "../../model/experiment.ts";
import { symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, cutToOutputs, formulasOf, namesOf, renameInModel, substituteInModel } from "../../model/model.ts";
import { mapValues } from "../../model/rational-model.ts";
import type { Assignments, Experiment, Expression, Model } from "../../model/types.ts";

export type StatedModel = Model & { readonly experiments: ReadonlyMap<string, Experiment> };

export function mapExperiments(
  model: Model,
  change: (experiment: Experiment, name: string) => Experiment,
): StatedModel {
  return {
    ...model,
    experiments: new Map([...(model.experiments ?? [])].map(([name, stated]) => [name, change(stated, name)])),
  };
}

export const experimentsOf = (model: Model) => [...(model.experiments?.values() ?? [])];

/** The names to which a rest or an event gives another value. */
export function changedIn({ rest, events }: Experiment): string[] {
  return [...(rest?.keys() ?? []), ...events.flatMap(({ set }) => [...set.keys()])];
}

/** The model with slots, and the old name of each slot. */
export function withSlots(model: Model): { model: StatedModel; slots: Map<string, string> } {
  const signals = new Set([...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])]);
  const assigned = new Set(
    experimentsOf(model).flatMap((experiment) => [...experiment.set.keys(), ...changedIn(experiment)]),
  );
  const taken = namesOf(model);
  const slotOf = new Map(
    [...assigned].filter((name) => !signals.has(name)).map((name) => [name, claimName(`${name}_set`, taken)]),
  );
  const slotted = mapExperiments(renameInModel(model, slotOf), (renamed, name) => {
    const set: Assignments = model.experiments?.get(name)?.set ?? new Map();
    const settings = [...slotOf].map(([old, slot]) => [slot, set.get(old) ?? symbol(old)] as const);
    return { ...renamed, set: new Map([...[...set].filter(([key]) => signals.has(key)), ...settings]) };
  });
  return { model: { ...slotted, known: model.known }, slots: new Map([...slotOf].map(([old, slot]) => [slot, old])) };
}

/** Gives each slot its old name again, or a like one where that would capture a parameter. */
export function withoutSlots(model: Model, slots: ReadonlyMap<string, string>): StatedModel {
  const withoutSettings = mapExperiments(model, (experiment) => ({ ...experiment, set: new Map() }));
  const inUse = new Set([...symbolsOf(formulasOf(withoutSettings)), ...model.states.keys()]);
  const taken = namesOf(model);
  const names = mapValues(slots, (old) => (inUse.has(old) ? claimName(old, taken) : old));
  return mapExperiments(renameInModel(model, names), (experiment) => ({
    ...experiment,
    set: new Map([...experiment.set].filter(([name, value]) => value !== symbol(name))),
  }));
}

/** Without the outputs that nothing measures, and all that an experiment states to no effect. */
export function trimmed(whole: Model): StatedModel {
  const measured = new Set(experimentsOf(whole).flatMap(({ observe, steady = [] }) => [...observe, ...steady]));
  const model = cutToOutputs({ ...whole, outputs: new Map([...whole.outputs].filter(([name]) => measured.has(name))) });
  return mapExperiments(model, (experiment) => {
    const outputs = [...experiment.observe, ...(experiment.steady ?? [])].map(
      (name) => model.outputs.get(name) as Expression,
    );
    const own = formulasOf({
      ...model,
      outputs: new Map(),
      experiments: new Map([["", { ...experiment, set: new Map() }]]),
    });
    return restrictExperiment(experiment, new Set([...model.states.keys(), ...symbolsOf([...own, ...outputs])]));
  });
}

/** Puts in each setting that `accepts` takes, if it is the same in all experiments and at all times. */
export function withCommonSettings(model: Model, accepts: (value: Expression) => boolean): StatedModel {
  const experiments = experimentsOf(model);
  const changed = new Set(experiments.flatMap(changedIn));
  const inputs = new Set([...model.inputs, ...(model.unknownInputs ?? [])]);
  const isCommon = ([name, value]: [string, Expression]) =>
    !changed.has(name) &&
    accepts(value) &&
    !symbolsOf([value]).includes("t") &&
    // An experiment that does not set a slot has no use for it, while an input that is not set is a signal.
    experiments.every(({ set }) => set.get(name) === value || (!set.has(name) && !inputs.has(name)));
  const common = new Map([...new Map(experiments.flatMap(({ set }) => [...set]))].filter(isCommon));
  return trimmed(substituteInModel(model, common));
}
