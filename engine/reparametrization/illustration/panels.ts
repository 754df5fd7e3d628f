// The curves of several runs of one scenario, arranged for drawing.
import type { Trajectory } from "../../model/simulation/run.ts";
import { MAX_PANELS } from "./limits.ts";
import { type Trial, varies } from "./scenario.ts";

/** One quantity over the times of a trial, in each of several runs. */
export interface Panel extends Trial {
  readonly name: string;
  readonly curves: readonly (readonly number[])[];
}

export interface Comparison {
  readonly outputs: readonly Panel[];
  /** The largest difference between the runs in any output, as a share of that output's size. */
  readonly deviation: number;
}

/** One model with one set of values: its course in each trial. */
export type Courses = readonly Trajectory[];

/** A smaller gap, as a share of a curve's size, is thinner than its line. */
export const VISIBLE_GAP = 1e-3;

/** A list for each trial. */
function panelsOf(trials: readonly Trial[], runs: readonly Courses[], part: keyof Trajectory): Panel[][] {
  return trials.map((trial, index) =>
    [...runs[0][index][part].keys()].map((name) => ({
      ...trial,
      name,
      curves: runs.map((courses) => courses[index][part].get(name) as number[]),
    })),
  );
}

function deviationOf({ curves }: Panel): number {
  const size = Math.max(...curves.flat().map(Math.abs));
  const gaps = curves.flatMap((curve) => curve.map((value, index) => Math.abs(value - curves[0][index])));
  return size === 0 ? 0 : Math.max(...gaps) / size;
}

/** Every trial gets a plot, and outputs that move come before those that do not. */
export function compareOutputs(trials: readonly Trial[], runs: readonly Courses[]): Comparison {
  const lists = panelsOf(trials, runs, "outputs");
  const outputs = lists.flatMap((panels) => {
    const moving = panels.filter(({ name, curves }) => name !== "time" && varies(curves[0]));
    return (moving.length > 0 ? moving : panels).slice(0, Math.ceil(MAX_PANELS / trials.length));
  });
  return { outputs, deviation: Math.max(...lists.flat().map(deviationOf)) };
}

export function differingStates(trials: readonly Trial[], runs: readonly Courses[]): Panel[] {
  return panelsOf(trials, runs, "states")
    .flat()
    .filter((panel) => deviationOf(panel) > VISIBLE_GAP)
    .slice(0, MAX_PANELS);
}
