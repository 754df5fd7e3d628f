import { mapExperiment } from "../../model/experiment.ts";
import { number, substitute, subtract, sum, symbol, ZERO } from "../../model/expression.ts";
import { claimName, namesOf, parametersOf, substituteInModel } from "../../model/model.ts";
import { formatExpression } from "../../model/print.ts";
import { switchesOf, timingOf } from "../../model/regimes.ts";
import { simulateExperiment, timesOf } from "../../model/simulation/experiment.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { nominalValues, SimulationError } from "../../model/simulation/simulate.ts";
import type { Assignments, Experiment, Model } from "../../model/types.ts";
import { escapeMarkup } from "../markup.ts";
import { asciiName, hasClock, renameFor, withoutClock } from "./names.ts";
import { ConditionWriter } from "./sbml-conditions.ts";
import { element, RESERVED, SbmlDocument } from "./sbml-document.ts";
import { constantsOf, type StatedModel, withUniformSettings } from "./sbml-experiments.ts";

/** An annotation says which names are outputs, inputs and known, since SBML has no words for that. */
export function writeSbml(original: Model, notes: readonly string[]): string[] {
  const clock = hasClock(original);
  const stated = original.experiments ? fromTimeZero(original as StatedModel) : null;
  const timed = stated?.model ?? original;
  const { model, originals } = renameFor(
    clock ? withoutClock(timed) : timed,
    asciiName,
    clock ? RESERVED : [...RESERVED, "t"],
  );
  const values = nominalValues(model);
  const switches = switchesOf(model);
  const inputs = model.inputs.filter((id) => !switches.has(id));
  const signals = [...inputs, ...(model.unknownInputs ?? [])];
  const document = new SbmlDocument(model);
  const constants = stated ? constantsOf(model as StatedModel) : [...parametersOf(model), ...timingOf(model)];
  for (const id of constants) if (id !== "t") document.declare(id, values.get(id));
  for (const id of [...model.states.keys(), ...signals]) document.declare(id, values.get(id), true);
  for (const [id, value] of model.outputs) document.rule(id, document.math.write(value));
  for (const { trigger, set, firesAtStart } of model.regimes?.events ?? []) {
    document.event(document.math.condition(trigger), set, { firesAtStart, usesValuesAtTrigger: true });
  }
  const remarks = [...(stated?.notes ?? []), ...(stated ? writeExperiments(document, model as StatedModel) : [])];
  const roles = [
    ...[...model.outputs.keys()].map((id) => `<output id="${id}"/>`),
    ...inputs.map((id) => `<input id="${id}"/>`),
    ...(model.unknownInputs ?? []).map((id) => `<unknownInput id="${id}"/>`),
    ...model.known.map((id) => `<known id="${id}"/>`),
    ...[...originals].flatMap(([id, name]) =>
      switches.has(id) ? [] : `<rename id="${id}" name="${escapeMarkup(name)}"/>`,
    ),
  ];
  return document.lines([...notes, ...remarks], originals, element('roles xmlns="urn:hypercircle:roles:1"', roles));
}

/** Returns the notes that say how to choose an experiment. */
function writeExperiments(document: SbmlDocument, model: StatedModel): string[] {
  const conditions = [...model.experiments.values()].map(({ initial, set, events }) => ({
    values: new Map([...set, ...initial]),
    followsRest: false,
    start: ZERO,
    events,
  }));
  const { selector } = new ConditionWriter(document, model, conditions, () => false);
  if (selector === undefined) return [];
  return [...model.experiments.keys()].map((name, index) => `${selector} = ${index + 1} gives the experiment ${name}`);
}

/** A simulation of SBML starts at time 0, and from initial values. So each experiment is made to do that. */
function fromTimeZero(stated: StatedModel): { model: StatedModel; notes: string[] } {
  const notes: string[] = [];
  const started = [...stated.experiments].map(([name, experiment]): [string, Experiment] => {
    if (!experiment.rest) return [name, experiment];
    const initial = steadyStart(stated, experiment);
    const lack = `SBML cannot say that the experiment ${name} starts at rest`;
    notes.push(
      initial
        ? `${lack}: its initial values are the steady state at the nominal values, and hold for those alone`
        : `${lack}: first run it to a steady state with ${restText(experiment)}`,
    );
    return [name, { ...experiment, rest: null, initial: initial ?? experiment.initial }];
  });
  const model = withUniformSettings({ ...stated, experiments: new Map(started) });
  if (started.every(([, { start }]) => !start)) return { model, notes };

  const offset = claimName("start_time", namesOf(model));
  const later = (start = symbol(offset)) => new Map([["t", sum([symbol("t"), start])]]);
  const shifted = [...model.experiments].map(([name, { start = ZERO, ...experiment }]): [string, Experiment] => {
    const moved = mapExperiment(experiment, (formula) => substitute([formula], later(start))[0]);
    const events = moved.events.map(({ at, set }) => ({ at: subtract(at, start), set }));
    return [name, { ...moved, set: new Map([...moved.set, [offset, start]]), events }];
  });
  notes.push(`time is counted from the start of the experiment, which is at ${offset}`);
  const isTime = ([name, value]: [string, unknown]) => name === "time" && value === symbol("t");
  const equations = substituteInModel(
    { ...model, outputs: new Map([...model.outputs].filter((output) => !isTime(output))), experiments: undefined },
    later(),
  );
  return { model: { ...equations, experiments: new Map(shifted) }, notes };
}

function restText({ rest }: Experiment): string {
  return (
    [...(rest ?? [])].map(([name, value]) => `${name} = ${formatExpression(value)}`).join(", ") || "its own settings"
  );
}

/** The states at the end of the rest, as numbers. Null if the nominal values do not give them. */
function steadyStart(model: Model, experiment: Experiment): Assignments | null {
  const values = nominalValues(model);
  try {
    const times = [timesOf(experiment, values).start];
    const { states } = simulateExperiment(model, { ...experiment, events: [] }, { times, values });
    return new Map([...states].flatMap(([name, [value]]) => (name === "t" ? [] : [[name, number(fromDouble(value))]])));
  } catch (error) {
    if (error instanceof SimulationError) return null;
    throw error;
  }
}
