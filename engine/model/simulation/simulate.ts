import { symbolsOf } from "../expression.ts";
import { parametersOf } from "../model.ts";
import { operandsOf, switchesOf } from "../regimes.ts";
import type { Model } from "../types.ts";
import { SimulationError, type Tolerances } from "./integrator.ts";
import { evaluateNumerically } from "./program.ts";
import { Run, type Signal, type Trajectory } from "./run.ts";

export { SimulationError } from "./integrator.ts";
export type { Trajectory } from "./run.ts";

export interface Simulation extends Partial<Tolerances> {
  /** Increasing. The initial values hold at the first. */
  readonly times: readonly number[];
  /** Every parameter, and the initial value of every state. */
  readonly values: ReadonlyMap<string, number>;
  /** An input that stands for a switch on time needs none. */
  readonly inputs?: ReadonlyMap<string, Signal>;
}

export function checkTimes(times: readonly number[]): void {
  if (!times.every((time, index) => Number.isFinite(time) && (index === 0 || time >= times[index - 1]))) {
    throw new SimulationError("the times must be finite and must not decrease");
  }
}

/** Solves the model in floating point. Throws SimulationError if a value is missing or the solution breaks down. */
export function simulate(model: Model, simulation: Simulation): Trajectory {
  const { times, values, inputs } = simulation;
  checkTimes(times);
  const run = new Run(model, times[0], values, inputs, simulation);
  const timing = [...switchesOf(model)].flatMap(([name, meaning]) => (inputs?.has(name) ? [] : operandsOf(meaning)));
  const signals = [...model.inputs, ...(model.unknownInputs ?? [])];
  run.require([...model.states.keys(), ...parametersOf(model), ...signals, ...symbolsOf(timing)]);
  for (const time of times) {
    run.advance(time);
    run.record();
  }
  return run.trajectory();
}

/** The nominal values that come to a finite number. One may be written in terms of others. */
export function nominalValues(model: Model): Map<string, number> {
  const values = new Map<string, number>(model.states.has("t") && !model.nominal?.has("t") ? [["t", 0]] : []);
  let waiting = [...(model.nominal ?? [])];
  for (;;) {
    const ready = waiting.filter(([, value]) => symbolsOf([value]).every((name) => values.has(name)));
    if (ready.length === 0) return new Map([...values].filter(([, value]) => Number.isFinite(value)));
    const results = evaluateNumerically(
      ready.map(([, value]) => value),
      values,
    );
    for (const [index, [name]] of ready.entries()) values.set(name, results[index]);
    waiting = waiting.filter(([name]) => !values.has(name));
  }
}
