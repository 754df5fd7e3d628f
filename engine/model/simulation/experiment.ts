import { statedParameters } from "../experiment.ts";
import { symbol, symbolsOf } from "../expression.ts";
import type { Experiment, Expression, Model } from "../types.ts";
import { SimulationError } from "./integrator.ts";
import { evaluateNumerically } from "./program.ts";
import { Run, type Trajectory } from "./run.ts";
import { checkTimes, type Simulation } from "./simulate.ts";

/** The times of the start and of each event, at these values of the parameters. */
export function timesOf(
  { set, start, events }: Experiment,
  values: ReadonlyMap<string, number>,
): { start: number; events: number[] } {
  const settings = evaluateNumerically([...set.values()], values);
  const during = new Map([...values, ...[...set.keys()].map((name, index) => [name, settings[index]] as const)]);
  const at = (formulas: Expression[]) => evaluateNumerically(formulas, during);
  return { start: start ? at([start])[0] : 0, events: at(events.map((event) => event.at)) };
}

/**
 * Solves the model as the experiment drives it. `values` needs the parameters alone, and `inputs` the inputs that the
 * experiment does not set. No time is before the start, and the time Infinity is the steady state at the end. A time
 * at which there are events shows the values after them. Every output is given, observed or not.
 */
export function simulateExperiment(model: Model, experiment: Experiment, simulation: Simulation): Trajectory {
  const { times, values } = simulation;
  const { start, events } = timesOf(experiment, values);
  const run = new Run(model, start, values, simulation.inputs, simulation);
  run.restartAt(start);
  run.require(statedParameters({ ...model, experiments: new Map([["", experiment]]) }));
  if (![start, ...events].every(Number.isFinite)) throw new SimulationError("an event or the start has no finite time");
  checkTimes([start, ...times.filter((time) => time !== Infinity)]);
  begin(run, model, experiment, simulation);

  const pending = experiment.events.map(({ set }, index) => ({ set, at: events[index] })).sort((a, b) => a.at - b.at);
  let next = 0;
  for (const time of times) {
    for (; next < pending.length && pending[next].at <= time; next++) {
      run.advance(pending[next].at);
      run.assign(pending[next].set);
    }
    if (time === Infinity) run.settle();
    else run.advance(time);
    run.record();
  }
  return run.trajectory();
}

/** Puts in the settings and the initial values, and lets the model rest if the experiment says so. */
function begin(run: Run, model: Model, { set, rest, initial }: Experiment, simulation: Simulation): void {
  run.assign(set);
  if (!rest) run.assign(initial);
  else {
    const resting = new Run(model, 0, run.values(), undefined, simulation);
    resting.assign(rest);
    resting.assign(initial);
    resting.settle();
    const steady = resting.values();
    const states = [...model.states.keys()].filter((name) => name !== "t");
    run.assign(new Map(states.map((name) => [name, symbol(name)])), steady);
  }
  run.require([...model.states.keys(), ...symbolsOf(model.states.values())]);
}
