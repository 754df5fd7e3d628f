// The numbers behind the report's plots.
import { Random } from "../../algebra/arithmetic/random.ts";
import { changesNothing } from "../../changes.ts";
import type { Job } from "../../executor.ts";
import { symbolsOf } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { parametersOf } from "../../model/model.ts";
import { operandsOf } from "../../model/regimes.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import { nominalValues } from "../../model/simulation/simulate.ts";
import type { Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { type NameMap, nameMapOf } from "../preimage/preimage.ts";
import { MAX_CURVES } from "./limits.ts";
import { differs, lookAlikes } from "./look-alikes.ts";
import { type Comparison, type Courses, compareOutputs, differingStates, type Panel, VISIBLE_GAP } from "./panels.ts";
import { drawScenario, freeInputs, run, type Scenario, type Trial, type Values, valueNames } from "./scenario.ts";

export interface LookAlikes extends Comparison {
  /** The parameters and initial values that differ, with their value in each run. */
  readonly differences: readonly { readonly name: string; readonly values: readonly number[] }[];
  /** States whose courses differ. */
  readonly states: readonly Panel[];
}

export interface Illustration {
  readonly oldValues: Readonly<Record<string, number>>;
  /** Null if there is no other model to draw. */
  readonly newValues: Readonly<Record<string, number>> | null;
  readonly invented: readonly string[];
  /** Each input that the model leaves open, as a formula in t. */
  readonly inputs: Readonly<Record<string, string>>;
  /** The old model, then the new one. */
  readonly overlay: Comparison;
  /** Null if none was found. */
  readonly lookAlikes: LookAlikes | null;
}

/** A new model, and its names in the old ones. */
interface Rewriting {
  readonly map: NameMap;
  readonly model: Model;
}

/** Made-up values can give a run that breaks down, or negative look-alikes, so several sets are tried. */
const DRAWS = 12;

/** Its output is null if there is nothing to draw, or if no values were found at which the models can be run. */
export const illustrationJob: Job<{ readonly result: Result; readonly seed: number }, Illustration | null> = {
  kind: "illustration",
  async run({ result, seed }, { progress }) {
    const stage = "drawing the report's plots";
    progress(stage);
    const found = result.reparametrization ?? result.localReparametrization;
    if (!result.model || !(found || result.model.experiments)) return null;
    const model = withUsableSwitches(modelFromJson(result.model));
    const rewriting =
      found && !changesNothing(found)
        ? { map: { ...nameMapOf({ ...result, reparametrization: found }), model }, model: modelFromJson(found.model) }
        : null;
    const random = new Random(seed);
    const isAmbiguous = Object.values(result.identifiability?.parameters ?? {}).some((verdict) => verdict !== "global");
    let best: Illustration | null = null;
    for (let draw = 0; draw < DRAWS; draw++) {
      const scenario = drawScenario(model, random);
      const illustration = scenario && overlay(model, rewriting, scenario);
      if (!scenario || !illustration) continue;
      if (!isAmbiguous || !rewriting) return illustration;
      best ??= illustration;
      progress(stage, best);
      const others = compareLookAlikes(rewriting.map, scenario, random);
      if (others && !best.lookAlikes) best = { ...illustration, lookAlikes: others };
      // A biologist would dismiss a look-alike with a negative rate or amount, so another draw is worth a try.
      if (others?.differences.every(({ values }) => values.every((value) => value >= 0))) {
        return { ...illustration, lookAlikes: others };
      }
      if (scenario.invented.length === 0) break;
    }
    return best;
  },
};

/** The names in which the switches on time are written. */
function switchParameters({ switches = new Map() }: Model): string[] {
  return symbolsOf([...switches.values()].flatMap(operandsOf)).filter((name) => name !== "t" && !switches.has(name));
}

/** The analysis takes switches on time for known inputs. They are drawn as switches if no new name can change them. */
function withUsableSwitches(model: Model): Model {
  const [values, parameters] = [nominalValues(model), new Set(parametersOf(model))];
  const areFixed = switchParameters(model).every((name) => values.has(name) && !parameters.has(name));
  return areFixed ? model : { ...model, switches: undefined };
}

function runAll(model: Model, values: Values, trials: readonly Trial[]): Courses | null {
  const courses = trials.map((trial) => run(model, values, trial));
  return courses.every((course) => course !== null) ? courses : null;
}

/** The new model, with the values that the map gives and the old model's inputs. */
function runRewritten({ map, model }: Rewriting, { values, trials }: Scenario) {
  const { inputs, unknownInputs, switches } = map.model;
  const formulas = [...map.parameters, ...(model.experiments ? [] : map.states)];
  const images = evaluateNumerically(
    formulas.map(([, formula]) => formula),
    values,
  );
  const newValues = formulas.map(([name], index) => [name, images[index]] as const);
  const shared = new Set([...freeInputs(map.model).keys(), ...switchParameters(map.model)]);
  const all = new Map([...[...values].filter(([name]) => shared.has(name)), ...newValues]);
  const courses = runAll({ ...model, inputs, unknownInputs, switches }, all, trials);
  return courses && { courses, values: Object.fromEntries(newValues) };
}

function overlay(model: Model, rewriting: Rewriting | null, scenario: Scenario): Illustration | null {
  const { values, invented, trials } = scenario;
  const before = runAll(model, values, trials);
  const after = rewriting && runRewritten(rewriting, scenario);
  if (!before || (rewriting && !after)) return null;
  return {
    oldValues: Object.fromEntries(valueNames(model).map((name) => [name, values.get(name) as number])),
    newValues: after?.values ?? null,
    invented,
    inputs: Object.fromEntries(
      [...freeInputs(model)].map(([name, frequency]) => [name, String(values.get(name) ?? `1 + sin(${frequency}*t)`)]),
    ),
    overlay: compareOutputs(trials, after ? [before, after.courses] : [before]),
    lookAlikes: null,
  };
}

/** A set whose outputs visibly differ, as rounding makes them do in a chaotic model, would not show what it is meant to. */
function compareLookAlikes(map: NameMap, { values, trials }: Scenario, random: Random): LookAlikes | null {
  const sets: Values[] = [];
  const runs: Courses[] = [];
  for (const candidate of [values, ...lookAlikes(map, values, random)]) {
    const isNew = sets.every((set) => [...set].some(([name, value]) => differs(value, candidate.get(name) as number)));
    const courses = isNew && runs.length < MAX_CURVES && runAll(map.model, candidate, trials);
    if (!courses || compareOutputs(trials, [runs[0] ?? courses, courses]).deviation > VISIBLE_GAP) continue;
    sets.push(candidate);
    runs.push(courses);
  }
  if (runs.length < 2) return null;
  return {
    ...compareOutputs(trials, runs),
    differences: valueNames(map.model)
      .map((name) => ({ name, values: sets.map((set) => set.get(name) as number) }))
      .filter((row) => row.values.some((value) => differs(value, row.values[0]))),
    states: differingStates(trials, runs),
  };
}
