import { symbolsOf } from "../expression.ts";
import { rightSidesOf } from "../model.ts";
import { expressionsOfRegimes, operandsOf, switchesOf, switchValue } from "../regimes.ts";
import type { Assignments, Expression, Model, TriggeredEvent } from "../types.ts";
import { Integrator, type Rates, SimulationError, type Tolerances } from "./integrator.ts";
import { evaluateNumerically, FloatProgram } from "./program.ts";

export type Signal = (time: number) => number;

/** For each name, its value at each time. */
export interface Trajectory {
  readonly states: ReadonlyMap<string, number[]>;
  readonly outputs: ReadonlyMap<string, number[]>;
}

/** A steady state is sought over spans of time that grow tenfold, from the first to the last. */
const STEADY_SPANS = { first: 1e3, last: 1e13 };
/** How many tolerances a steady state may drift in one span. The integrator's own error is a few of them. */
const STEADY_DRIFT = 30;
/** Events that keep triggering each other would never end. */
const MAX_FIRINGS = 100_000;

/** A solution under way in floating point: it can be followed in time, changed, and recorded. */
export class Run {
  time: number;
  private state: Float64Array;
  private readonly model: Model;
  private readonly tolerances: Tolerances;
  /** The values of all that is neither a state nor a signal. */
  private readonly constants: Map<string, number>;
  private readonly signals: Map<string, Signal>;
  /** The names that the model's formulas use, the states first, and their values at the time last loaded. */
  private readonly names: readonly string[];
  private readonly slots: ReadonlyMap<string, number>;
  private readonly current: Float64Array;
  private readonly switches: readonly (() => void)[];
  private readonly rates: Rates;
  private readonly outputs: Rates;
  private readonly triggers: Rates;
  private readonly samples: Record<keyof Trajectory, Float64Array>[] = [];
  private readonly events: readonly TriggeredEvent[];
  private triggered: Float64Array;
  private firings = 0;
  private integrator: Integrator | null = null;

  /** An input with no signal has the value of its switch, if it stands for one, and otherwise a constant value. */
  constructor(
    model: Model,
    start: number,
    values: ReadonlyMap<string, number>,
    signals: ReadonlyMap<string, Signal> | undefined,
    { relativeTolerance = 1e-8, absoluteTolerance = 1e-12, maxSteps = 20_000 }: Partial<Tolerances>,
  ) {
    this.model = model;
    this.time = start;
    this.tolerances = { relativeTolerance, absoluteTolerance, maxSteps };
    this.constants = new Map(values);
    this.signals = new Map(signals);
    if (!model.states.has("t")) this.signals.set("t", (time) => time);
    this.state = Float64Array.from(model.states.keys(), (name) => values.get(name) ?? Number.NaN);
    this.events = model.regimes?.events ?? [];
    this.triggered = Float64Array.from(this.events, ({ firesAtStart }) => Number(!firesAtStart));

    const switches = [...switchesOf(model)].filter(([name]) => !this.signals.has(name));
    const operands = switches.flatMap(([, meaning]) => operandsOf(meaning));
    const used = symbolsOf([...rightSidesOf(model), ...operands, ...expressionsOfRegimes(model.regimes)]);
    this.names = [...new Set([...model.states.keys(), ...used, ...switches.map(([name]) => name)])];
    this.slots = new Map(this.names.map((name, slot) => [name, slot]));
    this.current = Float64Array.from(this.names, (name) => values.get(name) ?? Number.NaN);
    this.switches = switches.map(([name, meaning]) => {
      const evaluate = this.compile(operandsOf(meaning));
      const sides = new Float64Array(operandsOf(meaning).length);
      return () => {
        evaluate(sides);
        this.current[this.slots.get(name) as number] = switchValue(meaning, sides);
      };
    });
    const atAnyTime = (formulas: Iterable<Expression>): Rates => {
      const evaluate = this.compile([...formulas]);
      return (time, state, results) => {
        this.load(time, state);
        evaluate(results);
      };
    };
    this.rates = atAnyTime(model.states.values());
    this.outputs = atAnyTime(model.outputs.values());
    this.triggers = atAnyTime(this.events.map(({ trigger }) => trigger));
  }

  /** Throws SimulationError unless each of these names has a value now. */
  require(names: Iterable<string>): void {
    const values = this.values();
    const switches = switchesOf(this.model);
    const missing = [...new Set(names)].filter((name) => !switches.has(name) && !Number.isFinite(values.get(name)));
    if (missing.length > 0) throw new SimulationError(`the simulation has no value for ${missing.join(", ")}`);
  }

  /** The value of every name now. */
  values(): Map<string, number> {
    this.load(this.time, this.state);
    const values = new Map(this.constants);
    for (const [name, signal] of this.signals) values.set(name, signal(this.time));
    for (const [slot, name] of this.names.entries()) values.set(name, this.current[slot]);
    return values;
  }

  /** Assigns at once, from the values `before`. An input whose formula uses `t` follows it from now on. */
  assign(table: Assignments, before = this.values()): void {
    const results = evaluateNumerically([...table.values()], before);
    this.state = this.state.slice();
    this.integrator = null;
    for (const [index, [name, formula]] of [...table].entries()) {
      const slot = this.slots.get(name);
      this.signals.delete(name);
      this.constants.set(name, results[index]);
      if (slot !== undefined) (this.model.states.has(name) ? this.state : this.current)[slot] = results[index];
      if (this.model.inputs.includes(name) && symbolsOf([formula]).includes("t")) {
        this.signals.set(name, signalOf(formula, before));
      }
    }
  }

  /** Goes back to this time, in the present state. */
  restartAt(time: number): void {
    this.time = time;
    this.state = this.state.slice();
    if (this.model.states.has("t")) this.state[this.slots.get("t") as number] = time;
    this.integrator = null;
  }

  /** Follows the solution to this time, through the events that it triggers. */
  advance(end: number): void {
    const now = new Float64Array(this.events.length);
    const isTriggerChanged = (time: number, state: Float64Array) => {
      this.triggers(time, state, now);
      return now.some((value, index) => value !== this.triggered[index]);
    };
    for (this.fireEvents(); this.time < end; this.fireEvents()) {
      this.integrator ??= new Integrator(this.rates, this.time, this.state, this.tolerances);
      this.integrator.advance(end, this.events.length > 0 ? isTriggerChanged : undefined);
      ({ time: this.time, state: this.state } = this.integrator);
    }
  }

  /** Follows the solution until it no longer moves. Throws SimulationError if it never stops. */
  settle(): void {
    const { relativeTolerance, absoluteTolerance } = this.tolerances;
    const clock = this.slots.get("t");
    for (let span = STEADY_SPANS.first; span <= STEADY_SPANS.last; span *= 10) {
      const before = this.state;
      this.advance(this.time + span);
      const isStill = (value: number, slot: number) =>
        slot === clock ||
        Math.abs(value - before[slot]) <= STEADY_DRIFT * (absoluteTolerance + relativeTolerance * Math.abs(value));
      if (this.state.every(isStill)) return;
    }
    throw new SimulationError("the simulation reaches no steady state");
  }

  record(): void {
    const outputs = new Float64Array(this.model.outputs.size);
    this.outputs(this.time, this.state, outputs);
    this.samples.push({ states: this.state, outputs });
  }

  /** All that was recorded. */
  trajectory(): Trajectory {
    const columns = (part: keyof Trajectory) =>
      new Map([...this.model[part].keys()].map((name, at) => [name, this.samples.map((sample) => sample[part][at])]));
    return { states: columns("states"), outputs: columns("outputs") };
  }

  /** Events that are triggered together all take their values from before the first of them. */
  private fireEvents(): void {
    while (this.events.length > 0) {
      const earlier = this.triggered;
      this.triggered = new Float64Array(earlier.length);
      this.triggers(this.time, this.state, this.triggered);
      const due = this.events.filter((_, index) => this.triggered[index] !== 0 && earlier[index] === 0);
      if (due.length === 0) return;
      if (++this.firings > MAX_FIRINGS) throw new SimulationError(`events fired more than ${MAX_FIRINGS} times`);
      const before = this.values();
      for (const { set } of due) this.assign(set, before);
    }
  }

  private load(time: number, state: Float64Array): void {
    this.current.set(state);
    for (const [name, signal] of this.signals) {
      const slot = this.slots.get(name);
      if (slot !== undefined) this.current[slot] = signal(time);
    }
    for (const update of this.switches) update();
  }

  private compile(formulas: readonly Expression[]): (results: Float64Array) => void {
    const names = symbolsOf(formulas);
    const slots = Int32Array.from(names, (name) => this.slots.get(name) as number);
    const program = new FloatProgram(formulas, names);
    return (results) => {
      for (let index = 0; index < slots.length; index++) program.registers[index] = this.current[slots[index]];
      program.run(results);
    };
  }
}

function signalOf(formula: Expression, values: ReadonlyMap<string, number>): Signal {
  const others = symbolsOf([formula]).filter((name) => name !== "t");
  const program = new FloatProgram([formula], ["t", ...others]);
  program.registers.set(
    others.map((name) => values.get(name) ?? Number.NaN),
    1,
  );
  const result = new Float64Array(1);
  return (time) => {
    program.registers[0] = time;
    program.run(result);
    return result[0];
  };
}
