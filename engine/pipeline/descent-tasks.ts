// Stages 6 to 10 as tasks.
import { Random } from "../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../errors.ts";
import type { Task } from "../executor.ts";
import { onSlice } from "../identifiability/slice/slice.ts";
import type { Generator } from "../identifiability/subfield/pool.ts";
import { modelFromJson, modelToJson } from "../model/json.ts";
import { cutToOutputs, namesOf } from "../model/model.ts";
import { parseRationalFunction } from "../model/rational.ts";
import { assemble } from "../reparametrization/assemble.ts";
import type { DescentProblem } from "../reparametrization/problem.ts";
import { carryBack } from "../reparametrization/search/carry-back.ts";
import { descend, type Rewritten } from "../reparametrization/search/descent.ts";
import { ObservableField } from "../reparametrization/search/observable-field.ts";
import type { Formulas, Reparametrization } from "../result.ts";
import { readFunctions, readSlice } from "./formulas.ts";
import type { Identified } from "./stored.ts";

/** A state's global verdict is owed to nobody, so it gets about a tenth of a second. */
const STATE_VERDICT_WORK = 2e7;

function observableField({ reduction, field, locallyObservable, observedStates }: Identified, random: Random) {
  const identified = {
    model: cutToOutputs(modelFromJson(reduction.model)),
    members: field.members,
    functions: field.functions.map(parseRationalFunction),
    slice: readSlice(field.slice),
    degree: field.degree,
    observableDimension: reduction.ranks.observableDimension,
    locallyObservable,
    observedStates,
  };
  return new ObservableField(identified, random);
}

function observedIfCheap(field: ObservableField): readonly string[] | null {
  try {
    return field.observedStates(STATE_VERDICT_WORK);
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}

function newParameters({ field }: Identified): Map<string, Generator> {
  const wholes = readFunctions(field.generators?.whole ?? {});
  const restricted = [...readFunctions(field.generators?.onSlice ?? {})];
  return new Map(restricted.map(([name, f]) => [name, { onSlice: f, whole: wholes.get(name) as RationalFunction }]));
}

function reservedNames(input: Identified): Set<string> {
  return new Set([
    ...namesOf(modelFromJson(input.reduction.original)),
    ...Object.keys(input.field.generators?.whole ?? {}),
  ]);
}

function assembled({ reduction, field }: Identified, rewritten: Rewritten, random: Random): Reparametrization {
  const model = modelFromJson(reduction.original);
  const origin = { model, coordinates: readFunctions(reduction.coordinates), fixed: readSlice(field.fixed) };
  return assemble(origin, rewritten, random);
}

export const observedStatesTask: Task<Identified, { observedStates: readonly string[] | null }> = {
  kind: "observed-states",
  run: (input) => ({ observedStates: observedIfCheap(observableField(input, new Random(input.seed))) }),
};

export const descentTask: Task<
  Identified,
  { reparametrization: Reparametrization | null; observedStates: readonly string[] | null }
> = {
  kind: "descent",
  run(input) {
    const random = new Random(input.seed);
    const field = observableField(input, random);
    const rewritten = descend(field, newParameters(input), reservedNames(input), random);
    return {
      reparametrization: rewritten && assembled(input, rewritten, random),
      observedStates: observedIfCheap(field),
    };
  },
};

/** Takes a reparametrization of the specialized model to one of the modeller's. */
export const carryBackTask: Task<Identified & { found: Reparametrization }, Reparametrization | null> = {
  kind: "carry-back",
  run(input) {
    const random = new Random(input.seed);
    const rewritten = carryBack(observableField(input, random), newParameters(input), input.found, random);
    return rewritten && assembled(input, rewritten, random);
  },
};

export function specializedProblem(input: Identified): DescentProblem {
  const { reduction, field, seed } = input;
  return {
    model: modelToJson(cutToOutputs(onSlice(modelFromJson(reduction.model), readSlice(field.slice)))),
    generators: field.generators?.onSlice as Formulas,
    degree: field.degree,
    reserved: [...namesOf(modelFromJson(reduction.original))],
    seed,
  };
}
