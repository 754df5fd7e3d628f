import { InputError } from "../errors.ts";
import { symbolsOf } from "./graph.ts";
import type { Assignments, Experiment, Expression, Model } from "./types.ts";

/** The PEtab benchmark problems that we test with have up to 174 conditions. */
export const MAX_EXPERIMENTS = 10_000;
/** In all experiments together. A dose every hour for a year stays below it. */
export const MAX_EVENTS = 10_000;

/** Throws InputError if there are more experiments or events than the limits allow. */
export function checkExperimentLimits(experiments: number, events: number): void {
  const refuse = (what: string, limit: number) =>
    new InputError("unsupported", `there are more ${what} than the limit of ${limit}`);
  if (experiments > MAX_EXPERIMENTS) throw refuse("experiments", MAX_EXPERIMENTS);
  if (events > MAX_EVENTS) throw refuse("events", MAX_EVENTS);
}

export type Image = (formula: Expression) => Expression;
export type Rename = (name: string) => string;

export const sameName: Rename = (name) => name;

export function mapAssignments(table: Assignments, image: Image, rename = sameName): Map<string, Expression> {
  return new Map([...table].map(([name, value]) => [rename(name), image(value)]));
}

/** The experiment with each formula replaced by its image, and each name that it assigns renamed. Outputs keep theirs. */
export function mapExperiment(experiment: Experiment, image: Image, rename = sameName): Experiment {
  const { initial, set, rest, events, start } = experiment;
  const table = (assignments: Assignments) => mapAssignments(assignments, image, rename);
  return {
    ...experiment,
    initial: table(initial),
    set: table(set),
    rest: rest && table(rest),
    events: events.map((event) => ({ at: image(event.at), set: table(event.set) })),
    ...(start && { start: image(start) }),
  };
}

/** The experiment without what it assigns to other names than these. An event that is left empty goes too. */
export function restrictExperiment(experiment: Experiment, names: ReadonlySet<string>): Experiment {
  const { initial, set, rest, events } = experiment;
  return {
    ...experiment,
    initial: restricted(initial, names),
    set: restricted(set, names),
    rest: rest && restricted(rest, names),
    events: restrictEvents(events, names),
  };
}

export function restrictEvents<T extends { set: Assignments }>(events: readonly T[], names: ReadonlySet<string>): T[] {
  return events.map((event) => ({ ...event, set: restricted(event.set, names) })).filter(({ set }) => set.size > 0);
}

function restricted(table: Assignments, names: ReadonlySet<string>): Assignments {
  return new Map([...table].filter(([name]) => names.has(name)));
}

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

/** The names to which the experiment gives a value at some time. */
export function assignedIn({ initial, set, rest, events }: Experiment): string[] {
  return [initial, set, rest, ...events.map((event) => event.set)].flatMap((table) => [...(table?.keys() ?? [])]);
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
