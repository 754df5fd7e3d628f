// An experiment with its settings put in: plain models, one after the other.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { InputError } from "../../errors.ts";
import { childrenOf, ONE, substitute, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import type { Assignments, Experiment, Expression, Model } from "../../model/types.ts";

/** The stretch from the start, or from the events of one time, to the next event. */
export interface Phase {
  readonly from: Expression;
  /** The states that are assigned as the phase begins, in the values just before. */
  readonly jump: Assignments;
  /** Every phase has the same states, and the same outputs. */
  readonly rates: Assignments;
  readonly outputs: Assignments;
}

export interface Course {
  /** The inputs that the experiment leaves free at some time, known or not. */
  readonly signals: readonly string[];
  /** Of every state, `t` included. A signal in it stands for its value at the start. */
  readonly initial: Assignments;
  /** The rates that take `initial` to a steady state before the first phase. They leave out `t` and held values. */
  readonly rest: Assignments | null;
  /** At least one. The first has a jump only after a rest. */
  readonly phases: readonly Phase[];
  /** The outputs that are read at the steady state of the last phase. */
  readonly steady: Assignments;
}

export function substituteIn(table: Assignments, values: Assignments): Map<string, Expression> {
  const images = values.size === 0 ? [...table.values()] : substitute([...table.values()], values);
  return new Map([...table.keys()].map((name, index) => [name, images[index]]));
}

export function restricted<T>(table: ReadonlyMap<string, T>, keeps: (name: string) => boolean): Map<string, T> {
  return new Map([...table].filter(([name]) => keeps(name)));
}

/** The states after a jump, given those before it. */
export function afterJump(before: Assignments, jump: Assignments): Map<string, Expression> {
  return new Map([...before, ...substituteIn(jump, before)]);
}

/** Names the experiment in an InputError, and makes one of a division by zero. */
export function inExperiment<T>(name: string, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    const cause = "with its settings and initial values, a denominator or the argument of a logarithm is zero";
    const refusal = error instanceof DivisionByZero ? new InputError("invalid", cause) : error;
    throw refusal instanceof InputError ? refusal.from(`experiment ${name}`) : refusal;
  }
}

/**
 * Nothing is simplified but what the settings make a number. Where an event gives a parameter or an input the value of
 * a state or a signal, a further state with the rate 0 holds that value. Its name starts with "#".
 * Throws DivisionByZero.
 */
export function courseOf(model: Model, experiment: Experiment): Course {
  const inputs = [...model.inputs, ...(model.unknownInputs ?? [])];
  const signals = inputs.filter((name) => !experiment.set.has(name));
  const { stages, held } = stagesOf(model, experiment, inputs);
  const rates = new Map([...model.states, ["t", ONE], ...held.map((name) => [name, ZERO] as const)]);
  // The output `time` says nothing that the experimenter does not know.
  const outputs = (names: readonly string[]) =>
    restricted(model.outputs, (name) => names.includes(name) && model.outputs.get(name) !== symbol("t"));
  const phases = stages.map(({ from, jump, settings }) => ({
    from,
    jump,
    rates: substituteIn(rates, settings),
    outputs: substituteIn(outputs(experiment.observe), settings),
  }));
  const steady = substituteIn(outputs(experiment.steady ?? []), stages[stages.length - 1].settings);

  const before = new Map([...experiment.set, ...substituteIn(experiment.rest ?? new Map(), experiment.set)]);
  const clock = new Map([["t", phases[0].from]]);
  const stated = substituteIn(substituteIn(experiment.initial, before), clock);
  const initial = new Map([...rates.keys()].map((name) => [name, clock.get(name) ?? stated.get(name) ?? ZERO]));
  const course = { signals, initial, rest: null, phases, steady };
  if (experiment.rest) {
    const resting = restricted(model.states, (name) => name !== "t");
    return { ...course, rest: substituteIn(resting, before) };
  }
  const first = { ...phases[0], jump: new Map() };
  return { ...course, initial: afterJump(initial, phases[0].jump), phases: phases.with(0, first) };
}

interface Stage {
  readonly from: Expression;
  readonly jump: Map<string, Expression>;
  readonly settings: Map<string, Expression>;
}

/** The settings in force and the jumps of the states, with the events of one time taken together. */
function stagesOf(model: Model, { set, start = ZERO, events }: Experiment, inputs: readonly string[]) {
  const [from, ...times] = substitute([start, ...events.map(({ at }) => at)], set);
  const stages: Stage[] = [{ from, jump: new Map(), settings: new Map(set) }];
  const held: string[] = [];
  events.forEach((event, index) => {
    const last = stages[stages.length - 1];
    if (times[index] !== last.from) {
      stages.push({ from: times[index], jump: new Map(), settings: new Map(last.settings) });
    }
    const { jump, settings } = stages[stages.length - 1];
    const clock = new Map([["t", times[index]]]);
    const assigned = new Map<string, Expression>();
    const hold = (name: string) => {
      const holder = `#${name} at event ${index + 1}`;
      if (!assigned.has(holder)) held.push(holder);
      assigned.set(holder, symbol(name));
      return [name, symbol(holder)] as const;
    };
    for (const [name, written] of substituteIn(event.set, substituteIn(settings, clock))) {
      // Only an input follows a formula in t. Any other name takes its value at that time.
      const [value] = inputs.includes(name) ? [written] : substitute([written], clock);
      const moving = symbolsOf([value]).filter(
        (used) => used !== "t" && (model.states.has(used) || inputs.includes(used)),
      );
      if (model.states.has(name)) assigned.set(name, value);
      else settings.set(name, substitute([value], new Map(moving.map(hold)))[0]);
    }
    for (const [name, value] of substituteIn(assigned, jump)) jump.set(name, value);
  });
  return { stages, held };
}

export function expressionsOfCourse({ initial, rest, phases, steady }: Course): Expression[] {
  const tables = [initial, steady, ...(rest ? [rest] : []), ...phases.flatMap((p) => [p.jump, p.rates, p.outputs])];
  return [...tables.flatMap((table) => [...table.values()]), ...phases.map(({ from }) => from)];
}

/** Without the states and signals that no output depends on, and without the events that then change nothing. */
export function cutCourse(course: Course): Course {
  const { initial, rest, phases, steady } = course;
  const sources = [initial, ...(rest ? [rest] : []), ...phases.flatMap(({ jump, rates }) => [jump, rates])];
  const names = new Set<string>();
  // A Set's iterator also visits what is added on the way.
  const reached = new Set([...steady.values(), ...phases.flatMap(({ outputs }) => [...outputs.values()])]);
  for (const node of reached) {
    for (const child of childrenOf(node)) reached.add(child);
    if (node.kind !== "symbol") continue;
    names.add(node.name);
    if (initial.has(node.name)) for (const table of sources) reached.add(table.get(node.name) ?? ZERO);
  }
  const cut = (table: Assignments) => restricted(table, (name) => names.has(name));
  const isSame = (a: Assignments, b: Assignments) => [...a].every(([name, value]) => b.get(name) === value);
  const kept: Phase[] = [];
  for (const { from, jump, rates, outputs } of phases) {
    const changes = restricted(cut(jump), (name) => jump.get(name) !== symbol(name));
    const last = kept.at(-1);
    if (last && changes.size === 0 && isSame(last.rates, rates) && isSame(last.outputs, outputs)) continue;
    kept.push({ from, jump: changes, rates: cut(rates), outputs });
  }
  const signals = course.signals.filter((name) => names.has(name));
  return { signals, initial: cut(initial), rest: rest && cut(rest), phases: kept, steady };
}

/** With these states replaced by formulas, which they must equal at all times. */
export function withoutStates(course: Course, values: Assignments): Course {
  const others = (table: Assignments) => restricted(table, (name) => !values.has(name));
  const put = (table: Assignments) => substituteIn(others(table), values);
  return {
    signals: course.signals,
    initial: others(course.initial),
    rest: course.rest && put(course.rest),
    phases: course.phases.map(({ from, jump, rates, outputs }) => ({
      from,
      jump: put(jump),
      rates: put(rates),
      outputs: substituteIn(outputs, values),
    })),
    steady: substituteIn(course.steady, values),
  };
}
