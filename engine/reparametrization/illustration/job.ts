// The numbers behind the report's two plots.
import { Random } from "../../algebra/arithmetic/random.ts";
import type { Job } from "../../executor.ts";
import { modelFromJson } from "../../model/json.ts";
import { parametersOf } from "../../model/model.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Trajectory } from "../../model/simulation/simulate.ts";
import type { Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { type NameMap, nameMapOf } from "../preimage/preimage.ts";
import { differs, lookAlikes } from "./look-alikes.ts";
import { drawScenario, inputFrequency, run, type Scenario, type Values, varies } from "./scenario.ts";

/** One quantity over time, in each of several runs. */
export interface Panel {
  readonly name: string;
  readonly curves: readonly (readonly number[])[];
}

export interface Comparison {
  readonly outputs: readonly Panel[];
  /** The largest difference between the runs in any output, as a share of that output's size. */
  readonly deviation: number;
}

export interface LookAlikes extends Comparison {
  /** The parameters and initial values that differ, with their value in each run. */
  readonly differences: readonly { readonly name: string; readonly values: readonly number[] }[];
  /** States whose courses differ. */
  readonly states: readonly Panel[];
}

export interface Illustration {
  readonly times: readonly number[];
  readonly oldValues: Readonly<Record<string, number>>;
  readonly newValues: Readonly<Record<string, number>>;
  readonly invented: readonly string[];
  /** Each input as a formula in t. */
  readonly inputs: Readonly<Record<string, string>>;
  /** The old model, then the new one. */
  readonly overlay: Comparison;
  /** Null if none was found. */
  readonly lookAlikes: LookAlikes | null;
}

/** Made-up values can give a run that breaks down, or negative look-alikes, so several sets are tried. */
const DRAWS = 12;
/** More curves in a plot, or more plots in a figure, are hard to read. */
const MAX_RUNS = 4;
const MAX_PANELS = 6;

/** Its output is null if no values were found at which both models can be run. */
export const illustrationJob: Job<{ readonly result: Result; readonly seed: number }, Illustration | null> = {
  kind: "illustration",
  async run({ result, seed }, { progress }) {
    const stage = "drawing the report's plots";
    progress(stage);
    if (!result.reparametrization) return null;
    const map = nameMapOf(result);
    const newModel = modelFromJson(result.reparametrization.model);
    const random = new Random(seed);
    const isAmbiguous = Object.values(result.identifiability?.parameters ?? {}).some((verdict) => verdict !== "global");
    let best: Illustration | null = null;
    for (let draw = 0; draw < DRAWS; draw++) {
      const scenario = drawScenario(map.model, random);
      const illustration = scenario && overlay(map, newModel, scenario);
      if (!scenario || !illustration) continue;
      if (!isAmbiguous) return illustration;
      best ??= illustration;
      progress(stage, best);
      const found = compareLookAlikes(map, scenario, random);
      if (found && !best.lookAlikes) best = { ...illustration, lookAlikes: found };
      // A biologist would dismiss a look-alike with a negative rate or amount, so another draw is worth a try.
      if (found?.differences.every(({ values }) => values.every((value) => value >= 0))) {
        return { ...illustration, lookAlikes: found };
      }
      if (scenario.invented.length === 0) break;
    }
    return best;
  },
};

function overlay(map: NameMap, newModel: Model, { values, invented, times }: Scenario): Illustration | null {
  const { model } = map;
  const formulas = [...map.parameters, ...map.states];
  const images = evaluateNumerically(
    formulas.map(([, formula]) => formula),
    values,
  );
  const newValues = formulas.map(([name], index) => [name, images[index]] as const);
  const constantInputs = [...values].filter(([name]) => model.inputs.includes(name));
  const before = run(model, values, times);
  const after = run({ ...newModel, inputs: model.inputs }, new Map([...newValues, ...constantInputs]), times);
  if (!before || !after) return null;
  return {
    times,
    oldValues: Object.fromEntries(valueNames(model).map((name) => [name, values.get(name) as number])),
    newValues: Object.fromEntries(newValues),
    invented,
    inputs: Object.fromEntries(
      model.inputs.map((name) => [name, String(values.get(name) ?? `1 + sin(${inputFrequency(model, name)}*t)`)]),
    ),
    overlay: compareOutputs([before, after]),
    lookAlikes: null,
  };
}

function valueNames(model: Model): string[] {
  return [...parametersOf(model).sort(), ...model.states.keys()];
}

function compareLookAlikes(map: NameMap, { values, times }: Scenario, random: Random): LookAlikes | null {
  const runs: { values: Values; trajectory: Trajectory }[] = [];
  for (const candidate of [values, ...lookAlikes(map, values, random)]) {
    const trajectory = runs.length < MAX_RUNS && run(map.model, candidate, times);
    if (trajectory) runs.push({ values: candidate, trajectory });
  }
  if (runs.length < 2) return null;
  const trajectories = runs.map(({ trajectory }) => trajectory);
  return {
    ...compareOutputs(trajectories),
    differences: valueNames(map.model)
      .map((name) => ({ name, values: runs.map((each) => each.values.get(name) as number) }))
      .filter((row) => row.values.some((value) => differs(value, row.values[0]))),
    states: panelsOf(trajectories, "states")
      .filter((panel) => deviationOf(panel) > 1e-3)
      .slice(0, MAX_PANELS),
  };
}

function panelsOf(trajectories: readonly Trajectory[], part: keyof Trajectory): Panel[] {
  return [...trajectories[0][part].keys()].map((name) => ({
    name,
    curves: trajectories.map((trajectory) => trajectory[part].get(name) as number[]),
  }));
}

function deviationOf({ curves }: Panel): number {
  const size = Math.max(...curves.flat().map(Math.abs));
  const gaps = curves.flatMap((curve) => curve.map((value, index) => Math.abs(value - curves[0][index])));
  return size === 0 ? 0 : Math.max(...gaps) / size;
}

function compareOutputs(trajectories: readonly Trajectory[]): Comparison {
  const panels = panelsOf(trajectories, "outputs");
  const moving = panels.filter(({ name, curves }) => name !== "time" && varies(curves[0]));
  return {
    outputs: (moving.length > 0 ? moving : panels).slice(0, MAX_PANELS),
    deviation: Math.max(...panels.map(deviationOf)),
  };
}
