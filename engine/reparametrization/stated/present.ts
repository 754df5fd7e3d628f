import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { restricted } from "../../identifiability/experiments/course.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { statedParameters } from "../../model/experiment.ts";
import { modelToJson } from "../../model/json.ts";
import { namesOf, renameInModel } from "../../model/model.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import { type Functions, mapValues } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { numberedNames } from "../names.ts";
import type { Candidate } from "./candidate.ts";
import { statesByExperiment } from "./meanings.ts";
import { movingNames } from "./over-field.ts";
import type { StatedReduction } from "./reduction.ts";
import { withoutSlots } from "./settings.ts";

export function present(
  reduction: StatedReduction,
  candidate: Candidate,
  written: Model,
  generators: ReadonlyMap<string, Generator>,
): Reparametrization {
  const { original, coordinates, slots } = reduction;
  const { shared, own } = statesByExperiment(reduction, candidate, [...written.states.keys()]);
  const taken = new Set([...namesOf(original), ...generators.keys()]);
  const [freshState, freshSlot] = [numberedNames("state", taken), numberedNames("parameter", taken)];
  const isKept = (state: string, f: RationalFunction) =>
    plainVariable(f) !== undefined && [...own.values()].every((table) => !table.has(state));
  const stateNames = new Map(
    [...shared].map(([state, f]) => [state, isKept(state, f) ? (plainVariable(f) as string) : freshState()]),
  );
  const newSlots = movingNames(written).filter(
    (name) => !shared.has(name) && !slots.has(name) && !namesOf(original).has(name) && name !== "t",
  );
  const slotNames = new Map([...slots, ...newSlots.map((slot) => [slot, freshSlot()] as const)]);
  const final = withoutSlots(renameInModel(written, stateNames), slotNames);

  const used = statedParameters(final);
  const parameters = mapValues(
    restricted(generators, (name) => used.includes(name)),
    ({ whole }) => whole.substitute(coordinates),
  );
  const renamed = (table: Functions) => new Map([...table].map(([state, f]) => [stateNames.get(state) as string, f]));
  const formulas = (table: Functions): Formulas =>
    Object.fromEntries(mapValues(table, (f) => formatRationalFunction(f, [...original.states.keys()])));
  const held = new Set([shared, ...own.values()].flatMap((table) => [...table.values()].flatMap((f) => f.variables)));
  const dropped = [...original.states.keys()].filter((name) => !held.has(name));
  const { states, outputs, inputs, unknownInputs, experiments } = final;
  const known = original.known.filter((name) => parameters.has(name));
  const model = { states, outputs, inputs, known, experiments, ...(unknownInputs?.length && { unknownInputs }) };
  return {
    model: modelToJson(model),
    parameters: formulas(parameters),
    states: formulas(renamed(shared)),
    ...(own.size > 0 && { experimentStates: Object.fromEntries(mapValues(own, (table) => formulas(renamed(table)))) }),
    ...(dropped.length > 0 && { dropped }),
  };
}
