// The stage that answers for a linear model by linear algebra. Only its verdicts take small Gröbner bases.

import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import type { ReducedModel } from "../../identifiability/slice/reduction.ts";
import type { Slice } from "../../identifiability/slice/slice.ts";
import { withHiddenParameters } from "../../identifiability/slice/slice.ts";
import { bestSlice } from "../../identifiability/subfield/block-slice.ts";
import { interreduced } from "../../identifiability/subfield/forms.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import {
  fieldContains,
  levelSetDegree,
  plainVariable,
  splitIntoBlocks,
} from "../../identifiability/subfield/subfield.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { unitsOf } from "../../model/units.ts";
import type { Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import { type Naming, namingOf } from "../names.ts";
import { ObservableField } from "../search/observable-field.ts";
import { companionForm } from "./companion.ts";
import { type LinearForm, modelOfForm } from "./form.ts";
import { rescaledForm } from "./rescaled.ts";

/** Above this degree, trying other slices takes longer than all the rest, and seldom finds a much smaller one. */
const MAX_DEGREE_TO_LOWER = 24;
/** The answer is complete without global verdicts, so each Gröbner basis for them gets about a quarter of a second. */
const VERDICT_WORK = 5e7;

export interface LinearAnswer {
  readonly reparametrization: Reparametrization;
  readonly functions: readonly string[];
  /** The globally identifiable parameters and the globally observable states. Null where that took too much work. */
  readonly global: readonly string[] | null;
  readonly observedStates: readonly string[] | null;
  readonly fixed: Slice;
  readonly degree: number | null;
}

/** Null if the later stages are to answer: no form has independent coefficients, or the model can keep its equations. */
export function linearAnswer(
  { reduction, locallyObservable }: { reduction: ReducedModel; locallyObservable: readonly string[] },
  random: Random,
): LinearAnswer | null {
  const { original, coordinates, ranks, scaledTo } = reduction;
  const model = cutToOutputs(reduction.model);
  const naming = namingOf(reduction);
  const rescaled = model.outputs.size === 1 ? rescaledForm(model, ranks, random) : null;
  const isRescaled = rescaled?.isIndependent && !rescaled.states.every(plainVariable);
  const form =
    isRescaled && determinesItself(rescaled, model, naming, random)
      ? rescaled
      : companionForm(model, ranks.observableDimension, random);
  if (!form?.isIndependent) return null;
  const { slice, degree, members } = describeCheaply(form.coefficients, reduction, random);
  // The later stages leave the equations as the modeller wrote them, where the states allow it.
  if (degree === 1 && (slice.size === 0 || (rescaled && !isRescaled))) return null;

  const fixed = withHiddenParameters(original, new Map([...scaledTo, ...slice]), reduction.model, random);
  const rewritten = modelOfForm(form, model, slice, naming);
  const listed = members ?? model.known;
  const combined = form.coefficients.filter((f) => !f.variables.every((name) => listed.includes(name)));
  const functions = interreduced(combined, listed.map(variable), unitsOf(model));
  const identified = members &&
    degree && { ...ranks, model, members, functions, slice, degree, locallyObservable, observedStates: null };
  const known = parametersOf(original).filter((name) => original.known.includes(name) && !listed.includes(name));
  return {
    reparametrization: assemble({ model: original, coordinates, fixed }, rewritten, random),
    functions: [...[...known, ...listed].map(variable), ...functions].map((f) =>
      formatRationalFunction(tidied(f.substitute(coordinates))),
    ),
    global: members?.filter((name) => !coordinates.has(name)) ?? null,
    observedStates: identified
      ? ifCheap(() => new ObservableField(identified, random).observedStates(VERDICT_WORK))
      : null,
    fixed,
    degree,
  };
}

/** The globally identifiable parameters, a slice and its degree, as far as little work finds them. */
function describeCheaply(generators: readonly RationalFunction[], reduction: ReducedModel, random: Random) {
  const model = cutToOutputs(reduction.model);
  const unknown = parametersOf(model).filter((name) => !model.known.includes(name));
  const degreeOn = (slice: Slice) =>
    levelSetDegree(
      generators.map((f) => f.specialize(slice)),
      unknown.filter((name) => !slice.has(name)),
      random,
      VERDICT_WORK,
    );
  const first = degreeOn(reduction.slice);
  if (!Number.isFinite(first)) return { slice: reduction.slice, degree: null, members: null };
  const members = ifCheap(() => membersOf([...generators, ...model.known.map(variable)], parametersOf(model), random));
  const mayFall = first > 1 && first <= MAX_DEGREE_TO_LOWER && reduction.slice.size > 0;
  if (!members || !mayFall) return { slice: reduction.slice, degree: first, members };
  const blocks = splitIntoBlocks(
    generators,
    unknown.filter((name) => !members.includes(name)),
  );
  const slice = bestSlice(reduction.model, blocks, reduction.ranks, () => true, random);
  const degree = degreeOn(slice);
  return degree < first ? { slice, degree, members } : { slice: reduction.slice, degree: first, members };
}

/** Whether an independent form with one output is proved to be globally identifiable, with little work. */
function determinesItself(form: LinearForm, old: Model, naming: Naming, random: Random): boolean {
  const { model } = modelOfForm(form, old, new Map(), naming);
  const generators = companionForm(model, model.states.size, random)?.coefficients;
  const unknowns = parametersOf(model).filter((name) => !model.known.includes(name));
  return generators !== undefined && levelSetDegree(generators, unknowns, random, VERDICT_WORK) === 1;
}

function membersOf(generators: readonly RationalFunction[], names: readonly string[], random: Random): string[] {
  const isMember = fieldContains(generators, names.map(variable), random, VERDICT_WORK);
  return names.filter((_, index) => isMember[index]);
}

function ifCheap<T>(compute: () => T): T | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}
