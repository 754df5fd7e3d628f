// Runs of a model that are worth drawing: values, inputs and spans of time.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { statedParameters } from "../../model/experiment.ts";
import { number } from "../../model/expression.ts";
import { parametersOf } from "../../model/model.ts";
import { simulateExperiment, timesOf } from "../../model/simulation/experiment.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import type { Trajectory } from "../../model/simulation/run.ts";
import { nominalValues, SimulationError, simulate } from "../../model/simulation/simulate.ts";
import type { Model } from "../../model/types.ts";
import { MAX_DRAWN_EXPERIMENTS } from "./limits.ts";

export type Values = ReadonlyMap<string, number>;

/** One run over time: of a stated experiment, or else from the states' values. */
export interface Trial {
  readonly experiment?: string;
  readonly times: readonly number[];
}

export interface Scenario {
  /** Of `valueNames`, and of the inputs that are constant. */
  readonly values: Values;
  /** The names whose values the model does not give. */
  readonly invented: readonly string[];
  readonly trials: readonly Trial[];
}

const POINTS = 241;
const PROBE_POINTS = 61;
const SPANS = [-3, -2, -1, 0, 1, 2, 3, 4, 5].flatMap((exponent) =>
  [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`)),
);

/** The parameters, and the states unless experiments say where they start. */
export function valueNames(model: Model): string[] {
  return model.experiments ? statedParameters(model).sort() : [...parametersOf(model).sort(), ...model.states.keys()];
}

/** The inputs that need a course from us, each with a frequency. Without a nominal value it is 1 + sin(frequency*t). */
export function freeInputs({ inputs, unknownInputs = [], switches, experiments }: Model): Map<string, number> {
  const isAlwaysSet = (name: string) => experiments && [...experiments.values()].every(({ set }) => set.has(name));
  const free = [...inputs, ...unknownInputs].filter((name) => !switches?.has(name) && !isAlwaysSet(name));
  return new Map(free.map((name, index) => [name, index + 1]));
}

/** The states, and the outputs that are measured over time. Null if the solution breaks down or one is not finite. */
export function run(model: Model, values: Values, trial: Trial, relativeTolerance = 1e-10): Trajectory | null {
  const experiment = trial.experiment === undefined ? undefined : model.experiments?.get(trial.experiment);
  const signal = (name: string, frequency: number) => (time: number) =>
    values.get(name) ?? 1 + Math.sin(frequency * time);
  const inputs = new Map([...freeInputs(model)].map(([name, frequency]) => [name, signal(name, frequency)]));
  const sizes = [...model.states.keys()].map((name) => Math.abs(values.get(name) ?? 0)).filter((size) => size > 0);
  const absoluteTolerance = 1e-2 * relativeTolerance * Math.min(1, ...sizes);
  const simulation = { times: trial.times, values, inputs, relativeTolerance, absoluteTolerance };
  try {
    const course = experiment ? simulateExperiment(model, experiment, simulation) : simulate(model, simulation);
    const outputs = new Map([...course.outputs].filter(([name]) => experiment?.observe.includes(name) ?? true));
    return [...outputs.values()].flat().every(Number.isFinite) ? { states: course.states, outputs } : null;
  } catch (error) {
    if (error instanceof SimulationError) return null;
    throw error;
  }
}

/** The nominal values, with random ones where there are none. Null if the model cannot be run with them. */
export function drawScenario(model: Model, random: Random): Scenario | null {
  const given = nominalValues(model);
  const names = valueNames(model);
  const invented = names.filter((name) => !given.has(name) && !model.nominal?.has(name));
  const drawn = invented.map((name) => [name, number(fromDouble((20 + random.below(130)) / 100))] as const);
  const values = nominalValues({ ...model, nominal: new Map([...(model.nominal ?? []), ...drawn]) });
  // A nominal value can be a formula in a name that has no value. Any number will do for it.
  for (const name of names.filter((name) => !values.has(name))) {
    values.set(name, 1);
    invented.push(name);
  }
  const trials: Trial[] = [];
  for (const timeline of timelinesOf(model, values)) {
    const span = chooseSpan(model, values, timeline);
    if (span === null) return null;
    trials.push(trialOf(timeline, span, POINTS));
  }
  return trials.length > 0 ? { values, invented, trials } : null;
}

/** When a run starts, and when its events fall. */
interface Timeline {
  readonly experiment?: string;
  readonly start: number;
  readonly events: readonly number[];
}

function timelinesOf({ experiments }: Model, values: Values): Timeline[] {
  if (!experiments) return [{ start: 0, events: [] }];
  const measured = [...experiments].filter(([, { observe }]) => observe.length > 0).slice(0, MAX_DRAWN_EXPERIMENTS);
  return measured.map(([experiment, stated]) => ({ experiment, ...timesOf(stated, values) }));
}

function evenly(from: number, length: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => from + (length * index) / (count - 1));
}

/** From the start until `span` after the last event. A point on either side of each event draws its jump upright. */
function trialOf({ experiment, start, events }: Timeline, span: number, count: number): Trial {
  const length = Math.max(start, ...events) - start + span;
  const jumps = events.flatMap((time) => [time - 1e-6 * length, time]).filter((time) => time > start);
  return { experiment, times: [...evenly(start, length, count), ...jumps].sort((a, b) => a - b) };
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
function chooseSpan(model: Model, values: Values, { experiment, start, events }: Timeline): number | null {
  const last = Math.max(start, ...events);
  // The last event gets at least about as much of the plot as each earlier one.
  const least = (last - start) / (events.length + 1);
  let chosen: number | null = null;
  for (const span of [...SPANS.filter((span) => span >= least), ...(least > Math.max(...SPANS) ? [least] : [])]) {
    const trajectory = run(model, values, { experiment, times: evenly(last, span, PROBE_POINTS) }, 1e-6);
    if (!trajectory) break;
    const curves = [...trajectory.outputs].flatMap(([name, curve]) =>
      name !== "time" && varies(curve) ? [curve] : [],
    );
    const scale = Math.max(1, ...[...trajectory.states.values(), ...curves].map(([start]) => Math.abs(start)));
    const runsAway = (curve: number[]) =>
      rangeOf(curve) > 30 * scale && variationOf(curve.slice(PROBE_POINTS / 2)) > 0.6 * variationOf(curve);
    if (chosen !== null && curves.some(runsAway)) break;
    // Outputs that never change look the same over any span.
    if (curves.length > 0 || span <= 10 || chosen === null) chosen = span;
    const settles = (curve: number[]) => variationOf(curve.slice(PROBE_POINTS / 2)) < 0.1 * variationOf(curve);
    const swings = (curve: number[]) => variationOf(curve) > 3.5 * rangeOf(curve);
    if (curves.length > 0 && (curves.every(settles) || curves.some(swings))) break;
  }
  return chosen;
}
