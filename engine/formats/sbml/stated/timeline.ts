// Follows a protocol from moment to moment, and writes down what is assigned at each.

import type { Rational } from "../../../algebra/arithmetic/rational.ts";
import { InputError } from "../../../errors.ts";
import { checkExperimentLimits } from "../../../model/experiment.ts";
import { number, substitute, symbol, symbolsOf, ZERO } from "../../../model/expression.ts";
import { toDouble } from "../../../model/simulation/floating.ts";
import type { Assignments, Expression, TimedEvent, TriggeredEvent } from "../../../model/types.ts";
import type { NetworkEvent } from "../network.ts";
import { TIME } from "../switches.ts";
import type { Clock, Moment } from "./clock.ts";
import type { StatedDynamics } from "./dynamics.ts";

export type StatedEvent = TriggeredEvent & Pick<NetworkEvent, "usesValuesAtTrigger" | "isPersistent">;

/** Changes that the protocol makes at a time that it gives. */
export interface Appointment {
  readonly start: Rational;
  readonly set: Assignments;
}

/** Events that trigger each other at one moment stop long before this many rounds, unless they never do. */
const MAX_ROUNDS = 100;

const momentOf = (start: Rational): Moment => ({ at: number(start), time: toDouble(start) });

export class Timeline {
  /** The settings whose present values do not depend on a state. */
  private readonly settings: Map<string, Expression>;
  private readonly dynamics: StatedDynamics;
  private readonly clock: Clock;
  private readonly events: readonly StatedEvent[];
  private triggered: boolean[];
  private switches: Assignments = new Map();
  /** What the present moment has assigned so far, in the values from before it. */
  private assigned = new Map<string, Expression>();

  constructor(dynamics: StatedDynamics, clock: Clock, events: readonly StatedEvent[], settings: Assignments) {
    this.dynamics = dynamics;
    this.clock = clock;
    this.events = events;
    this.settings = new Map(settings);
    this.triggered = events.map(({ firesAtStart }) => !firesAtStart);
  }

  /**
   * One event for each moment from the first appointment on. The first holds the value of every switch, and the others
   * those that change. A moment after `end` is left out, unless parameters could bring it forward.
   */
  follow(appointments: readonly Appointment[], end: number): TimedEvent[] {
    const found: TimedEvent[] = [];
    let [now, next] = [momentOf(appointments[0].start), 0];
    this.switches = new Map();
    for (let count = 0; ; count++) {
      checkExperimentLimits(1, count);
      const isAppointed = next < appointments.length && toDouble(appointments[next].start) === now.time;
      const coming = this.pass(now, isAppointed ? appointments[next++].set : new Map());
      if (this.assigned.size > 0 || count === 0) found.push({ at: now.at, set: this.assigned });
      if (next < appointments.length) coming.push(momentOf(appointments[next].start));
      if (!coming.some(({ at, time }) => time <= end || at.kind !== "number")) return found;
      now = coming.reduce((first, moment) => (moment.time < first.time ? moment : first));
    }
  }

  /** The protocol's changes come first, then the events of the very moment, then those of just after it. */
  private pass(now: Moment, changes: Assignments): Moment[] {
    const before = new Map([...this.settings, ...this.switches]);
    this.assigned = new Map();
    if (changes.size > 0) this.assign(this.valuesOf(changes, now, "at"));
    if (this.events.length > 0) for (const side of ["at", "after"] as const) this.fire(now, side);
    const { values, coming } = this.clock.read(this.settings, now, "after");
    this.switches = values;
    const isChange = ([name, value]: [string, Expression]) => value !== (before.get(name) ?? symbol(name));
    this.assigned = new Map([...this.assigned, ...values].filter(isChange));
    return coming;
  }

  /** After each event the triggers are read again, since it may have set off others or called them off. */
  private fire(now: Moment, side: "at" | "after"): void {
    let waiting: { index: number; values: Assignments | null }[] = [];
    for (let round = 0; round <= MAX_ROUNDS * this.events.length; round++) {
      const { values } = this.clock.read(this.settings, now, side);
      const triggers = substitute(
        this.events.map(({ trigger }) => trigger),
        values,
      ).map((value) => value !== ZERO);
      waiting = waiting.filter(({ index }) => triggers[index] || this.events[index].isPersistent);
      for (const [index, { set, usesValuesAtTrigger }] of this.events.entries()) {
        if (!triggers[index] || this.triggered[index]) continue;
        waiting.push({ index, values: usesValuesAtTrigger ? this.valuesOf(set, now, side) : null });
      }
      this.triggered = triggers;
      const first = waiting.sort((a, b) => a.index - b.index).shift();
      if (!first) return;
      this.assign(first.values ?? this.valuesOf(this.events[first.index].set, now, side));
    }
    throw new InputError("unsupported", "events keep triggering each other at one moment");
  }

  private valuesOf(set: Assignments, now: Moment, side: "at" | "after"): Assignments {
    const usesSwitch = symbolsOf(set.values()).some((name) => this.dynamics.switches.table.has(name));
    const switches = usesSwitch ? this.clock.read(this.settings, now, side).values : [];
    const present = new Map([...this.assigned, ...this.settings, ...switches, [TIME, now.at]]);
    const values = substitute([...set.values()], present);
    return new Map([...set.keys()].map((name, index) => [name, values[index]]));
  }

  private assign(values: Assignments): void {
    const { dynamics } = this;
    for (const [name, value] of values) {
      this.assigned.set(name, value);
      if (dynamics.settings.has(name) && !symbolsOf([value]).some((used) => dynamics.varies(used))) {
        this.settings.set(name, value);
      } else this.settings.delete(name);
    }
  }
}
