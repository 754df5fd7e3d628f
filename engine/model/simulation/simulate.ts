import { symbolsOf } from "../expression.ts";
import { parametersOf } from "../model.ts";
import type { Expression, Model } from "../types.ts";
import { Integrator, SimulationError, type Tolerances } from "./integrator.ts";
import { evaluateNumerically, FloatProgram } from "./program.ts";

export { SimulationError } from "./integrator.ts";

export interface Simulation extends Partial<Tolerances> {
  /** Increasing. The initial values hold at the first. */
  readonly times: readonly number[];
  /** Every parameter, and the initial value of every state. */
  readonly values: ReadonlyMap<string, number>;
  readonly inputs?: ReadonlyMap<string, (time: number) => number>;
}

/** For each name, its value at each time. */
export interface Trajectory {
  readonly states: ReadonlyMap<string, number[]>;
  readonly outputs: ReadonlyMap<string, number[]>;
}

/** Solves the model in floating point. Throws SimulationError if a value is missing or the solution breaks down. */
export function simulate(model: Model, simulation: Simulation): Trajectory {
  const { times, values, inputs, relativeTolerance = 1e-8, absoluteTolerance = 1e-12, maxSteps = 20_000 } = simulation;
  if (!times.every((time, index) => Number.isFinite(time) && (index === 0 || time >= times[index - 1]))) {
    throw new SimulationError("the times must be finite and must not decrease");
  }
  const states = [...model.states.keys()];
  const parameters = parametersOf(model);
  const missing = [
    ...[...states, ...parameters].filter((name) => !Number.isFinite(values.get(name))),
    ...model.inputs.filter((name) => !inputs?.has(name)),
  ];
  if (missing.length > 0) throw new SimulationError(`the simulation has no value for ${missing.join(", ")}`);
  const numbers = (names: string[]) => Float64Array.from(names, (name) => values.get(name) as number);
  const signals = model.inputs.map((name) => inputs?.get(name) as (time: number) => number);

  const compile = (table: ReadonlyMap<string, Expression>) => {
    const program = new FloatProgram([...table.values()], [...states, ...model.inputs, ...parameters]);
    program.registers.set(numbers(parameters), states.length + signals.length);
    return (time: number, state: Float64Array, results: Float64Array) => {
      program.registers.set(state);
      for (const [index, signal] of signals.entries()) program.registers[states.length + index] = signal(time);
      program.run(results);
    };
  };
  const observe = compile(model.outputs);
  const tolerances = { relativeTolerance, absoluteTolerance, maxSteps };
  const integrator = new Integrator(compile(model.states), times[0], numbers(states), tolerances);
  const samples = times.map((time) => {
    integrator.advance(time);
    const outputs = new Float64Array(model.outputs.size);
    observe(time, integrator.state, outputs);
    return { states: integrator.state, outputs };
  });
  const columns = (part: keyof Trajectory) =>
    new Map([...model[part].keys()].map((name, index) => [name, samples.map((sample) => sample[part][index])]));
  return { states: columns("states"), outputs: columns("outputs") };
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
