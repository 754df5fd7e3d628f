// The stages that find the states of a model over the identifiable field.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { onSlice } from "../../identifiability/slice/slice.ts";
import { fromWhole } from "../../identifiability/subfield/pool.ts";
import { cutToOutputs, namesOf } from "../../model/model.ts";
import { mapValues } from "../../model/rational-model.ts";
import { isHomogeneous } from "../../model/units.ts";
import type { Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import { namingOf } from "../names.ts";
import type { DescentProblem } from "../problem.ts";
import { carryBack } from "./carry-back.ts";
import { descend, type Rewritten, withFitStates } from "./descent.ts";
import type { Identified } from "./new-parameters.ts";
import { ObservableField } from "./observable-field.ts";

/** A result is complete without the states' global verdicts, so they get only about a tenth of a second. */
const STATE_VERDICT_WORK = 2e7;

function observableField({ reduction, field, ...states }: Identified, random: Random) {
  return new ObservableField({ ...field, ...states, ...reduction.ranks, model: cutToOutputs(reduction.model) }, random);
}

function observedIfCheap(field: ObservableField): readonly string[] | null {
  try {
    return field.observedStates(STATE_VERDICT_WORK);
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}

function assembled({ reduction, field }: Identified, rewritten: Rewritten, random: Random): Reparametrization {
  const origin = { model: reduction.original, coordinates: reduction.coordinates, fixed: field.fixed };
  return assemble(origin, rewritten, random);
}

export function findObservedStates(input: Identified, random: Random): readonly string[] | null {
  return observedIfCheap(observableField(input, random));
}

export function findNewModel(input: Identified, random: Random) {
  const field = observableField(input, random);
  const rewritten = descend(field, new Map(input.field.generators), namingOf(input.reduction), random);
  return {
    reparametrization: rewritten && assembled(input, rewritten, random),
    observedStates: observedIfCheap(field),
  };
}

/** Takes a reparametrization of the specialized model to one of the modeller's. */
export function carryModelBack(input: Identified & { found: Reparametrization }, random: Random) {
  const field = observableField(input, random);
  const parameters = new Map(input.field.generators);
  const rewritten = carryBack(field, parameters, input.found, random);
  if (!rewritten) return null;
  // The values of the slice have no units, so the extension of a state may mix them.
  const states = [...rewritten.states.values()];
  const mixesUnits = states.some(({ whole }) => !isHomogeneous(whole, field.units));
  const restricted = () => states.map(({ whole }) => fromWhole(whole, field.slice));
  const better = mixesUnits ? withFitStates(field, parameters, restricted(), namingOf(input.reduction), random) : null;
  return assembled(input, better ?? rewritten, random);
}

export function specializedProblem({ reduction, field }: Identified, seed: number): DescentProblem {
  return {
    model: cutToOutputs(onSlice(reduction.model, field.slice)),
    generators: mapValues(new Map(field.generators), (generator) => generator.onSlice),
    degree: field.degree,
    isSpecialized: field.slice.size > 0,
    reserved: [...namesOf(reduction.original)],
    seed,
  };
}
