// One run of a model that is worth drawing: values, inputs and a span of time.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { number } from "../../model/expression.ts";
import { parametersOf } from "../../model/model.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { nominalValues, SimulationError, simulate, type Trajectory } from "../../model/simulation/simulate.ts";
import type { Model } from "../../model/types.ts";

export type Values = ReadonlyMap<string, number>;

export interface Scenario {
  /** Of every parameter and state, and of the inputs that are constant. */
  readonly values: Values;
  /** The names whose values the model does not give. */
  readonly invented: readonly string[];
  readonly times: readonly number[];
}

const POINTS = 241;
const PROBE_POINTS = 61;
const SPANS = [-3, -2, -1, 0, 1, 2, 3, 4, 5].flatMap((exponent) =>
  [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`)),
);

/** An input without a nominal value is 1 + sin(frequency*t). */
export function inputFrequency(model: Model, input: string): number {
  return model.inputs.indexOf(input) + 1;
}

/** Null if the solution breaks down or an output is not finite. */
export function run(
  model: Model,
  values: Values,
  times: readonly number[],
  relativeTolerance = 1e-10,
): Trajectory | null {
  const signal = (name: string) => (time: number) =>
    values.get(name) ?? 1 + Math.sin(inputFrequency(model, name) * time);
  const sizes = [...model.states.keys()].map((name) => Math.abs(values.get(name) ?? 0)).filter((size) => size > 0);
  const absoluteTolerance = 1e-2 * relativeTolerance * Math.min(1, ...sizes);
  try {
    const inputs = new Map(model.inputs.map((name) => [name, signal(name)]));
    const trajectory = simulate(model, { times, values, inputs, relativeTolerance, absoluteTolerance });
    return [...trajectory.outputs.values()].flat().every(Number.isFinite) ? trajectory : null;
  } catch (error) {
    if (error instanceof SimulationError) return null;
    throw error;
  }
}

/** The nominal values, with random ones where there are none. Null if the model cannot be run with them. */
export function drawScenario(model: Model, random: Random): Scenario | null {
  const given = nominalValues(model);
  const invented = [...parametersOf(model), ...model.states.keys()].filter(
    (name) => !given.has(name) && !model.nominal?.has(name),
  );
  const drawn = invented.map((name) => [name, number(fromDouble((20 + random.below(130)) / 100))] as const);
  const values = nominalValues({ ...model, nominal: new Map([...(model.nominal ?? []), ...drawn]) });
  // A nominal value can be a formula in a name that has no value. Any number will do for it.
  for (const name of [...parametersOf(model), ...model.states.keys()].filter((name) => !values.has(name))) {
    values.set(name, 1);
    invented.push(name);
  }
  const span = chooseSpan(model, values);
  return span === null ? null : { values, invented, times: grid(span, POINTS) };
}

function grid(span: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => (span * index) / (count - 1));
}

export function varies(curve: readonly number[]): boolean {
  return rangeOf(curve) > 1e-7 * Math.max(...curve.map(Math.abs));
}

function rangeOf(curve: readonly number[]): number {
  return Math.max(...curve) - Math.min(...curve);
}

function variationOf(curve: readonly number[]): number {
  return curve.slice(1).reduce((total, value, index) => total + Math.abs(value - curve[index]), 0);
}

/** Long enough for the outputs to settle or to swing a few times, and short of their running away. */
function chooseSpan(model: Model, values: Values): number | null {
  let chosen: number | null = null;
  for (const span of SPANS) {
    const trajectory = run(model, values, grid(span, PROBE_POINTS), 1e-6);
    if (!trajectory) break;
    const curves = [...trajectory.outputs].flatMap(([name, curve]) =>
      name !== "time" && varies(curve) ? [curve] : [],
    );
    const scale = Math.max(1, ...[...trajectory.states.values(), ...curves].map(([start]) => Math.abs(start)));
    const runsAway = (curve: number[]) =>
      rangeOf(curve) > 30 * scale && variationOf(curve.slice(PROBE_POINTS / 2)) > 0.6 * variationOf(curve);
    if (chosen !== null && curves.some(runsAway)) break;
    // Outputs that never change look the same over any span.
    if (curves.length > 0 || span <= 10) chosen = span;
    const settles = (curve: number[]) => variationOf(curve.slice(PROBE_POINTS / 2)) < 0.1 * variationOf(curve);
    const swings = (curve: number[]) => variationOf(curve) > 3.5 * rangeOf(curve);
    if (curves.length > 0 && (curves.every(settles) || curves.some(swings))) break;
  }
  return chosen;
}
