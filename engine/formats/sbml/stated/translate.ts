import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { InputError } from "../../../errors.ts";
import { checkExperimentLimits, restrictExperiment, statedParameters } from "../../../model/experiment.ts";
import { number, substitute, symbolsOf } from "../../../model/expression.ts";
import { rightSidesOf } from "../../../model/model.ts";
import { switchesNeeded } from "../../../model/regimes.ts";
import { toDouble } from "../../../model/simulation/floating.ts";
import type { Assignments, Experiment, Expression, Model, TimedEvent } from "../../../model/types.ts";
import type { ReadOptions } from "../../read-options.ts";
import { Assumptions } from "../assumptions.ts";
import { checkFormulas } from "../check-formulas.ts";
import { describeChoices } from "../choices.ts";
import { jump } from "../jump.ts";
import type { Network } from "../network.ts";
import { describeSwitch, TIME } from "../switches.ts";
import {
  type Equations,
  equationsOf,
  knownOf,
  nominalOf,
  type Observation,
  type Translation,
  withTime,
} from "../translate.ts";
import { Clock } from "./clock.ts";
import { StatedDynamics } from "./dynamics.ts";
import { laterPeriods, type Protocol, type Study } from "./study.ts";
import { type Appointment, type StatedEvent, Timeline } from "./timeline.ts";

export type StatedTranslation = Translation & Pick<Equations, "outputNames"> & { readonly dynamics: StatedDynamics };

/** The ODE model of a network, with an experiment for each protocol of the study. */
export function translateStated(
  network: Network,
  observation: Observation,
  study: Study,
  options: ReadOptions,
): StatedTranslation {
  const protocols = [...study.protocols.values()];
  checkExperimentLimits(protocols.length, 0);
  const changes = protocols.flatMap(({ rest, periods }) => [rest, ...periods.map((period) => period.changes)]);
  checkFormulas(network, [
    ...(observation.outputs?.values() ?? []),
    ...changes.flatMap((table) => [...(table?.values() ?? [])]),
  ]);
  const dynamics = new StatedDynamics(network, study);
  const assumptions = new Assumptions();
  const { outputNames, ...equations } = equationsOf(network, dynamics, observation, options, assumptions);
  const used = new Set(symbolsOf([...equations.states.values(), ...equations.outputs.values()]));
  const switches = [...dynamics.switches.table].filter(([name]) => used.has(name));
  const bare = withTime({ ...equations, inputs: [...equations.inputs, ...switches.map(([name]) => name)], known: [] });

  const writer = new ExperimentWriter(network, dynamics, bare, protocols);
  const experiments = new Map<string, Experiment>();
  let events = 0;
  for (const [name, protocol] of study.protocols) {
    const outputs = outputsIn(bare, options.outputs === undefined ? protocol.readings : undefined, outputNames);
    const experiment = inExperiment(name, () => writer.write(protocol, outputs));
    experiments.set(name, experiment);
    events += experiment.events.length;
    checkExperimentLimits(experiments.size, events);
  }
  const parameters = statedParameters({ ...bare, experiments });
  const model = {
    ...bare,
    known: knownOf(bare, parameters, dynamics, observation, options),
    nominal: nominalOf([...parameters, ...equations.inputs], dynamics, assumptions),
    experiments,
  };

  for (const name of dynamics.settledAtStart()) dynamics.switches.settledBy.add(name);
  describeChoices(network, dynamics, model, assumptions);
  assumptions.addAll(
    "the experiments give these switches their values",
    switches.map(([name, meaning]) => `${name} = ${describeSwitch(meaning)}`),
  );
  assumptions.addAll(
    "events are taken in the order that the nominal values of these give",
    writer.clock.orderedBy.keys(),
  );
  assumptions.addAll("initial values that the file leaves out are unknown parameters", dynamics.unstated.values());
  return { model, dynamics, outputNames, assumptions: [...assumptions.list(), ...network.assumptions] };
}

type Measured = Pick<Experiment, "observe" | "steady">;

function outputsIn(model: Model, readings: Protocol["readings"], names: ReadonlyMap<string, string>): Measured {
  if (!readings) return { observe: [...model.outputs.keys()] };
  const named = (ids: readonly string[]) => ids.map((id) => names.get(id) as string);
  return { observe: named(readings.observe), ...(readings.steady.length > 0 && { steady: named(readings.steady) }) };
}

function inExperiment<T>(name: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    const refusal = error instanceof DivisionByZero ? new InputError("invalid", "a denominator is zero") : error;
    throw refusal instanceof InputError && !refusal.place ? refusal.from(`experiment ${name}`) : refusal;
  }
}

class ExperimentWriter {
  readonly clock: Clock;
  private readonly dynamics: StatedDynamics;
  private readonly model: Model;
  private readonly events: readonly StatedEvent[];
  private readonly appointments: ReadonlyMap<Protocol, readonly Appointment[]>;
  private readonly inEquations: readonly string[];

  /** Everything is translated first, since any formula may bring new settings and switches. */
  constructor(network: Network, dynamics: StatedDynamics, model: Model, protocols: readonly Protocol[]) {
    this.dynamics = dynamics;
    this.model = model;
    this.events = network.events.map((event) => ({
      ...event,
      trigger: dynamics.trigger(event.trigger),
      set: jump(network, dynamics, event.changes, "amounts"),
    }));
    const appointmentsOf = (protocol: Protocol) =>
      laterPeriods(protocol, network).map(({ start, changes }) => ({
        start,
        set: jump(network, dynamics, changes, "concentrations"),
      }));
    this.appointments = new Map(protocols.map((protocol) => [protocol, appointmentsOf(protocol)]));
    this.inEquations = [...model.states.keys(), ...symbolsOf(rightSidesOf(model))];
    const assignments = [...this.events, ...[...this.appointments.values()].flat()].flatMap(({ set }) => [
      ...set.values(),
    ]);
    const elsewhere = symbolsOf([...assignments, ...this.events.map(({ trigger }) => trigger)]);
    this.clock = new Clock(dynamics, switchesNeeded(dynamics.switches.table, [...this.inEquations, ...elsewhere]));
  }

  write(protocol: Protocol, measured: Measured): Experiment {
    const { dynamics } = this;
    const { start } = protocol.periods[0];
    const firstValues = (names: Iterable<string>) =>
      new Map([...names].filter((name) => name !== TIME).map((name) => [name, dynamics.firstValue(protocol, name)]));
    const first = firstValues(dynamics.settings);
    const timeline = new Timeline(dynamics, this.clock, this.events, first);
    const resting = protocol.rest && this.rest(timeline, first);
    const end = protocol.readings?.end ?? Infinity;
    const [opening, ...later] = timeline.follow(this.appointmentsOf(protocol), end);

    // What the first moment assigns is a setting, unless it is for a state or depends on one.
    const isSetting = ([name, value]: [string, Expression]) =>
      !this.model.states.has(name) && !symbolsOf([value]).some((used) => dynamics.varies(used));
    const set = new Map([...first, ...[...opening.set].filter(isSetting)]);
    const jumps = new Map([...opening.set].filter((entry) => !isSetting(entry)));
    const events = [{ at: opening.at, set: jumps }, ...this.withoutUnseen(later, end, measured)];
    const experiment = {
      initial: firstValues(this.model.states.keys()),
      set,
      ...measured,
      rest: resting && new Map([...resting].filter(([name, value]) => value !== set.get(name))),
      events,
      ...(!QQ.isZero(start) && { start: number(start) }),
    };
    const read = symbolsOf(events.flatMap((event) => [...event.set.values()]));
    return withStartInInitial(restrictExperiment(experiment, new Set([...this.inEquations, ...read])), opening.at);
  }

  private appointmentsOf(protocol: Protocol): readonly Appointment[] {
    const later = this.appointments.get(protocol) as readonly Appointment[];
    if (!protocol.rest) return [{ start: protocol.periods[0].start, set: new Map() }, ...later];
    const resets = [...this.dynamics.settings].flatMap((name) => {
      const value = this.dynamics.resetValue(protocol, name);
      return value ? [[name, value] as const] : [];
    });
    return later.with(0, { start: later[0].start, set: new Map([...later[0].set, ...resets]) });
  }

  /** The settings and switches at rest. A rest has no times, so nothing that depends on time may act during it. */
  private rest(timeline: Timeline, first: Assignments): Assignments {
    const values = new Map(first);
    const rates = new Set<Expression>();
    const own = [...this.model.states].filter(([name]) => name !== TIME);
    const refusal = new InputError("unsupported", "the model depends on time during the pre-equilibration");
    let count: number | undefined;
    for (const { set } of timeline.follow([{ start: QQ.zero, set: new Map() }], Infinity)) {
      for (const [name, value] of set) values.set(name, value);
      if ([...set.keys()].some((name) => !this.dynamics.switches.table.has(name))) throw refusal;
      const present = substitute(
        own.map(([, rate]) => rate),
        values,
      );
      for (const rate of present) rates.add(rate);
      count ??= rates.size;
      if (rates.size > count || symbolsOf(present).includes(TIME)) throw refusal;
    }
    return values;
  }

  /** What is assigned at the time of the last measurement shows only if an output holds it. */
  private withoutUnseen(events: TimedEvent[], end: number, { observe }: Measured): TimedEvent[] {
    const last = events.at(-1);
    if (last?.at.kind !== "number" || toDouble(last.at.value) !== end) return events;
    const seen = symbolsOf(observe.map((name) => this.model.outputs.get(name) as Expression));
    return seen.some((name) => last.set.has(name)) ? events : events.slice(0, -1);
  }
}

/** Without a rest, an event at the start that assigns only states is a part of the initial values. */
function withStartInInitial(experiment: Experiment, start: Expression): Experiment {
  const { initial, rest, events } = experiment;
  const [first, ...later] = events;
  if (rest || first?.at !== start || ![...first.set.keys()].every((name) => initial.has(name))) return experiment;
  const values = substitute([...first.set.values()], initial);
  const assigned = [...first.set.keys()].map((name, index) => [name, values[index]] as const);
  return { ...experiment, initial: new Map([...initial, ...assigned]), events: later };
}
