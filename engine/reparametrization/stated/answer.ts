// Writes a candidate in generators of the identifiable field, names everything for the modeller, and certifies it.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { restricted } from "../../identifiability/experiments/course.ts";
import { FULL_EFFORT } from "../../identifiability/fibre/interpolate.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import { onSlice } from "../../identifiability/slice/slice.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { fromWhole, type Generator } from "../../identifiability/subfield/pool.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { fieldContains, independentSubset, plainVariable } from "../../identifiability/subfield/subfield.ts";
import { assignedIn, expressionsOfExperiment, statedParameters } from "../../model/experiment.ts";
import { substitute } from "../../model/expression.ts";
import { modelToJson } from "../../model/json.ts";
import { formulasOf, mapFormulas, namesOf, renameInModel, rightSidesOf } from "../../model/model.ts";
import { formatRationalFunction, fromFormulas, toRationalFunction, toRationalFunctions } from "../../model/rational.ts";
import { type Functions, mapValues, variable } from "../../model/rational-model.ts";
import { printedLength, sizeOf } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { withSingular } from "../certificate/singular.ts";
import { numberedNames } from "../names.ts";
import { Outliner } from "../search/outline.ts";
import {
  type Candidate,
  type GenericQuestion,
  genericQuestions,
  oldEquations,
  throughGenericAnswer,
} from "./candidate.ts";
import { statedCertificateFailure } from "./certificate.ts";
import { describeStatedField, type StatedField } from "./field.ts";
import { statesByExperiment } from "./meanings.ts";
import type { StatedReduction } from "./reduction.ts";
import { experimentsOf, trimmed, withoutSlots } from "./settings.ts";
import { variantsOf } from "./variants.ts";

export interface StatedProblem {
  readonly reduction: StatedReduction;
  readonly field: StatedField;
}

/** The old equations with the slice's values, if they pass. Otherwise the generic questions that may lead to an answer. */
export function keepEquations(
  problem: StatedProblem,
  random: Random,
): { found: Reparametrization | null; questions: GenericQuestion[] } {
  const { reduction, field } = problem;
  const { original, model } = reduction;
  if (parametersIn(original).every((name) => field.members.includes(name)))
    return { found: unchanged(original), questions: [] };
  if (!original.experiments) {
    const { unknownInputs = [], ...ordinary } = model;
    return {
      found: null,
      questions: [{ source: model, model: { ...ordinary, inputs: [...model.inputs, ...unknownInputs] } }],
    };
  }
  const variants = variantsOf(model, random);
  for (const variant of variants) {
    const found = certified(problem, () => oldEquations(variant), random);
    if (found) return { found, questions: [] };
  }
  return { found: null, questions: variants.flatMap(genericQuestions) };
}

/** Takes the parameters that have an effect for the new ones, which is right if they are all locally identifiable. */
export function localAnswer(reduction: StatedReduction, random: Random) {
  const field = describeStatedField({ reduction, members: reduction.effective ?? [], functions: [] }, random);
  const { found } = keepEquations({ reduction, field }, random);
  return found && { model: found, fixed: field.fixed };
}

/** The answer that follows from that of a generic question, if its parameters are identifiable here too. */
export function fromGenericAnswer(
  input: StatedProblem & { question: GenericQuestion; answer: Reparametrization },
  random: Random,
) {
  const { reduction, field, question, answer } = input;
  if (reduction.original.experiments)
    return certified(input, () => throughGenericAnswer(question, answer, random), random);
  const generators = [...field.members.map(variable), ...field.functions];
  if (!fieldContains(generators, [...fromFormulas(answer.parameters).values()], random).every(Boolean)) return null;
  const isUnknown = (name: string) => reduction.original.unknownInputs?.includes(name);
  const { inputs } = answer.model;
  const { inverse: _, ...found } = answer;
  return {
    ...found,
    model: {
      ...answer.model,
      inputs: inputs.filter((name) => !isUnknown(name)),
      unknownInputs: inputs.filter(isUnknown),
    },
  };
}

function unchanged({ cancelled: _, ...model }: Model): Reparametrization {
  const themselves = (names: Iterable<string>) => Object.fromEntries([...names].map((name) => [name, name]));
  const parameters = parametersIn(model);
  const known = model.known.filter((name) => parameters.includes(name));
  return {
    model: modelToJson({ ...model, known }),
    parameters: themselves(parameters),
    states: themselves(model.states.keys()),
  };
}

/** Null for a candidate that cannot be written over the field, or fails the certificate: the next may pass. */
function certified(problem: StatedProblem, make: () => Candidate | null, random: Random): Reparametrization | null {
  const { original } = problem.reduction;
  return nullAtPole(() => {
    const candidate = make();
    if (!candidate) return null;
    const written = generatorChoices(problem.field, candidate, random).flatMap((choice) => {
      const generators = named(choice, problem, candidate);
      const model = overField(candidate, problem.field, generators, random);
      return model ? [{ model, generators, length: printedLength(formulasOf(model)) }] : [];
    });
    const [best] = written.sort((a, b) => a.length - b.length);
    const found = best && present(problem, candidate, best.model, best.generators);
    return found && statedCertificateFailure(original, found, random) === null ? withSingular(original, found) : null;
  });
}

function named(
  generators: readonly Generator[],
  { reduction }: StatedProblem,
  candidate: Candidate,
): Map<string, Generator> {
  const fresh = numberedNames("parameter", new Set([...namesOf(reduction.original), ...namesOf(candidate.model)]));
  return new Map(
    generators.map((generator) => [
      plainVariable(generator.whole.substitute(reduction.coordinates)) ?? fresh(),
      generator,
    ]),
  );
}

/** The candidate's own coefficients where they generate the field, with and without the global parameters before them. */
function generatorChoices(field: StatedField, { model, coefficients }: Candidate, random: Random): Generator[][] {
  const members = field.members.map(variable);
  const onThisSlice = (functions: readonly RationalFunction[]) => functions.map((f) => fromWhole(f, field.slice));
  const searched = field.generators ? [[...onThisSlice(members), ...field.generators]] : [];
  if (!coefficients) return searched;
  const moving = movingNames(model);
  const stated = toRationalFunctions(experimentsOf(model).flatMap(expressionsOfExperiment));
  const partsOf = (functions: readonly RationalFunction[], names: readonly string[]) =>
    functions
      .flatMap((f) => coefficientsIn(f, names).coefficients)
      .filter((f) => !f.isConstant())
      .sort((a, b) => sizeOf(a) - sizeOf(b));
  const pool = [
    ...partsOf([...coefficients.values()], moving),
    ...partsOf(stated, [...moving, ...model.known]),
    ...partsOf(stated, moving),
  ].map(tidied);
  const whole = [...members, ...field.functions];
  const isMember = fieldContains(whole, pool, random);
  const own = pool.filter((_, index) => isMember[index]);
  const known = members.filter((f) => model.known.includes(f.variables[0]));
  const bases = (members.length > known.length ? [members, known] : [known]).map((first) =>
    independentSubset([...first, ...own, ...members], random),
  );
  const generating = bases.filter(
    (basis) => basis.length === field.rank && fieldContains(basis, whole, random).every(Boolean),
  );
  return generating.length > 0 ? generating.map(onThisSlice) : searched;
}

/** Every name but the parameters. */
function movingNames(model: Model): string[] {
  return [
    ...new Set([
      ...experimentsOf(model).flatMap(assignedIn),
      ...model.states.keys(),
      ...model.inputs,
      ...(model.unknownInputs ?? []),
      "t",
    ]),
  ];
}

function overField(
  { model: whole, coefficients }: Candidate,
  { slice }: StatedField,
  generators: ReadonlyMap<string, Generator>,
  random: Random,
): Model | null {
  const model = trimmed(onSlice(whole, slice));
  const field = new GeneratedField(
    mapValues(generators, (generator) => generator.onSlice),
    random,
  );
  const outliner = new Outliner(field.blocks, random);
  const formulas = formulasOf(model);
  // The old equations keep as much of their form as they can. In others, each coefficient is rewritten as a whole.
  const parts = mapValues(coefficients ?? new Map<string, RationalFunction>(), (f) =>
    outliner.part(f.specialize(slice)),
  );
  const equations = substitute(rightSidesOf(model), parts);
  const outlines = formulas.map((formula, index) =>
    coefficients ? (equations[index] ?? outliner.part(toRationalFunction(formula))) : outliner.outline(formula),
  );
  const moving = movingNames(model);
  const written = outliner.fill(outlines, field, { independent: moving, order: moving, effort: FULL_EFFORT });
  const images = written && new Map(formulas.map((formula, index) => [formula, written[index]]));
  return (
    images &&
    mapFormulas(
      model,
      (formula) => images.get(formula) as Expression,
      (name) => name,
    )
  );
}

function present(
  { reduction }: StatedProblem,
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
