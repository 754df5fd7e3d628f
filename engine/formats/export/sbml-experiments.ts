// What SBML and PEtab need of a model before its experiments can be written.
import { assignedIn, statedParameters } from "../../model/experiment.ts";
import { ONE, substitute, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, formulasOf, namesOf, renameInModel } from "../../model/model.ts";
import type { Assignments, Experiment, Expression, Model } from "../../model/types.ts";

export type StatedModel = Model & { readonly experiments: ReadonlyMap<string, Experiment> };

function put(table: Assignments, values: Assignments): Assignments {
  const images = substitute([...table.values()], values);
  return new Map([...table.keys()].map((name, index) => [name, images[index]]));
}

/**
 * The same model, in which every experiment gives every setting a value, in `set` and in `rest`, and values at the
 * start use parameters alone. An input or a parameter that is assigned in some places and free in others gets a second
 * name, NAME_now, for its present value.
 */
export function withUniformSettings(model: StatedModel): StatedModel {
  const experiments = [...model.experiments];
  const assigned = new Set(
    experiments.flatMap(([, stated]) => assignedIn(stated)).filter((name) => !model.states.has(name)),
  );
  const parameters = new Set(statedParameters(model));
  const isFree = (name: string) =>
    parameters.has(name) || (model.inputs.includes(name) && experiments.some(([, { set }]) => !set.has(name)));
  const taken = namesOf(model);
  const present = new Map([...assigned].map((name) => [name, isFree(name) ? claimName(`${name}_now`, taken) : name]));
  const renamed = renameInModel(model, present) as StatedModel;
  const rename = (table: Assignments) => new Map([...table].map(([name, value]) => [present.get(name) ?? name, value]));

  const uniform = experiments.map(([name, { set: given, rest, initial, events, start }]): [string, Experiment] => {
    // A setting that an experiment has no use for may have any value.
    const unset = (setting: string): Expression => (isFree(setting) ? symbol(setting) : ONE);
    const set = new Map([...assigned].map((setting) => [setting, given.get(setting) ?? unset(setting)]));
    const resting = rest && new Map([...set, ...put(rest, set)]);
    const own = renamed.experiments.get(name) as Experiment;
    return [
      name,
      {
        ...own,
        set: rename(set),
        rest: resting && rename(resting),
        initial: put(initial, resting ?? set),
        events: own.events.map((event, index) => {
          const [at] = substitute([events[index].at], set);
          // In a value for an input, t goes on running. In any other it is the time of the event.
          const atItsTime = ([target, value]: [string, Expression]): [string, Expression] =>
            renamed.inputs.includes(target) ? [target, value] : [target, substitute([value], new Map([["t", at]]))[0]];
          return { at, set: new Map([...event.set].map(atItsTime)) };
        }),
        ...(start && { start: substitute([start], set)[0] }),
      },
    ];
  });
  const { known, nominal } = model;
  return { ...renamed, known, nominal, inputs: model.inputs.filter(isFree), experiments: new Map(uniform) };
}

/** The parameters and free inputs of a model with uniform settings, whether or not an experiment observes them. */
export function constantsOf(model: StatedModel): string[] {
  const [{ set }] = model.experiments.values();
  return symbolsOf(formulasOf(model)).filter((name) => name !== "t" && !set.has(name) && !model.states.has(name));
}
