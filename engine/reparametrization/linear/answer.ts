// The stage that answers for a linear model with its companion form. The model itself needs no Gröbner basis.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { Jacobian } from "../../identifiability/points.ts";
import type { ReducedModel } from "../../identifiability/slice/reduction.ts";
import type { Slice } from "../../identifiability/slice/slice.ts";
import { withHiddenParameters } from "../../identifiability/slice/slice.ts";
import { bestSlice } from "../../identifiability/subfield/block-slice.ts";
import { fromWhole } from "../../identifiability/subfield/pool.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { fieldContains, levelSetDegree, splitIntoBlocks } from "../../identifiability/subfield/subfield.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import { expandModel, mapFunctions, mapValues, variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import { type Naming, nameInOrder, nameParameters, namingOf } from "../names.ts";
import type { Rewritten } from "../search/merit.ts";
import { ObservableField } from "../search/observable-field.ts";
import { type CompanionForm, companionForm, companionModel } from "./companion.ts";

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

/** An independent companion form as a new model. */
export function companionAnswer(form: CompanionForm, model: Model, slice: Slice, naming: Naming): Rewritten {
  const generators = [...model.known.map(variable), ...form.coefficients].map((f) => fromWhole(f, slice));
  const parameters = nameParameters(generators, naming);
  const states = nameInOrder(
    form.states.map((state) => fromWhole(state, slice)),
    naming,
  );
  const meanings = mapValues(parameters, ({ whole }) => whole);
  return { model: companionModel(form, model, meanings, [...states.keys()]), parameters, states };
}

/** Null if the later stages are to answer: the model has no independent companion form, or can keep its own form. */
export function linearAnswer(
  { reduction, locallyObservable }: { reduction: ReducedModel; locallyObservable: readonly string[] },
  random: Random,
): LinearAnswer | null {
  const { original, coordinates, ranks, scaledTo } = reduction;
  const model = cutToOutputs(reduction.model);
  const form = companionForm(model, ranks.observableDimension, random);
  if (!form?.isIndependent) return null;
  const { slice, degree, members } = describeCheaply(form.coefficients, reduction, random);
  if (degree === 1 && (slice.size === 0 || hasIdentifiableEntries(model, form, random))) return null;

  const fixed = withHiddenParameters(original, new Map([...scaledTo, ...slice]), reduction.model, random);
  const rewritten = companionAnswer(form, model, slice, namingOf(reduction));
  const listed = members ?? model.known;
  const functions = form.coefficients.filter((f) => !f.variables.every((name) => listed.includes(name)));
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

/**
 * Whether the entries of the model's matrices are locally identifiable once each state is rescaled. The old equations
 * can then stay, with those entries as their parameters.
 */
function hasIdentifiableEntries(model: Model, { coefficients, states }: CompanionForm, random: Random): boolean {
  if (states.length < model.states.size) return false;
  const scales = new Map([...model.states.keys()].map((name) => [name, variable(`#scale ${name}`)]));
  const scaled = new Map([...scales].map(([name, scale]) => [name, variable(name).mul(scale)]));
  const system = mapFunctions(expandModel(model), (f) => f.substitute(scaled));
  const sides = [
    ...[...system.states].map(([name, rate]) => rate.div(scales.get(name) as RationalFunction)),
    ...system.outputs.values(),
  ];
  const signals = [...scales.keys(), ...model.inputs];
  const entries = sides.flatMap((side) => coefficientsIn(side, signals).coefficients);
  const names = variablesOf(entries).filter((name) => !model.known.includes(name));
  return new Jacobian(names, random).span(entries).rank === coefficients.length + scales.size;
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
