// Stages 3 to 5 as tasks.
import { Random } from "../algebra/arithmetic/random.ts";
import { QQ } from "../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import type { Task } from "../executor.ts";
import { deflate } from "../identifiability/slice/deflation.ts";
import { withHiddenParameters } from "../identifiability/slice/slice.ts";
import { reduce } from "../identifiability/slice/specialization.ts";
import { describeField } from "../identifiability/subfield/identifiable-field.ts";
import type { Generator } from "../identifiability/subfield/pool.ts";
import { tidied } from "../identifiability/subfield/simplicity.ts";
import { plainVariable } from "../identifiability/subfield/subfield.ts";
import { modelFromJson, modelToJson } from "../model/json.ts";
import { cutToOutputs, namesOf, parametersOf } from "../model/model.ts";
import { formatRationalFunction, parseRationalFunction } from "../model/rational.ts";
import type { ModelJson } from "../model/types.ts";
import { numberedNames } from "../reparametrization/names.ts";
import type { Formulas, Identifiability } from "../result.ts";
import { readFunctions, readSlice, storeFunctions, storeSlice } from "./formulas.ts";
import type { RouteInput, StoredField, StoredReduction } from "./stored.ts";

export const reductionTask: Task<
  { model: ModelJson; identifiability: Identifiability; seed: number },
  { reduction: StoredReduction; route: RouteInput; powers: Formulas; fixed: Formulas }
> = {
  kind: "specialization",
  run({ model: { nominal: _, ...json }, identifiability, seed }) {
    const random = new Random(seed);
    const original = modelFromJson(json);
    const reached = new Set(parametersOf(cutToOutputs(original)));
    const knownInVain = parametersOf(original).filter((name) => original.known.includes(name) && !reached.has(name));
    const ranks = {
      transcendenceDegree: identifiability.transcendenceDegree - knownInVain.length,
      observableDimension: identifiability.observableDimension,
    };
    const { model, scaledTo, coordinates, slice } = reduce(original, ranks, random);
    const deflated = deflate(cutToOutputs(model), slice);
    return {
      reduction: {
        original: json,
        model: modelToJson(model),
        scaledTo: storeSlice(scaledTo),
        coordinates: storeFunctions(coordinates),
        ranks,
      },
      route: { model: modelToJson(deflated.model), slice: storeSlice(deflated.slice), seed: random.seed() },
      powers: storeFunctions(deflated.powers),
      fixed: storeSlice(withHiddenParameters(original, new Map([...scaledTo, ...slice]), model, random)),
    };
  },
};

export const fieldTask: Task<
  { reduction: StoredReduction; generators: readonly string[]; powers: Formulas; seed: number },
  { field: StoredField; global: string[]; functions: string[] }
> = {
  kind: "identifiable-field",
  run({ reduction, generators: found, powers, seed }) {
    const random = new Random(seed);
    const original = modelFromJson(reduction.original);
    const model = modelFromJson(reduction.model);
    const coordinates = readFunctions(reduction.coordinates);
    const meanings = readFunctions(powers);
    const inflated = found.map((text) => parseRationalFunction(text).substitute(meanings));
    const field = describeField(model, inflated, reduction.ranks, random);
    const members = field.members.map((name) => RationalFunction.variable(QQ, name));
    const fresh = numberedNames("parameter", namesOf(original));
    const named = (generator: Generator) =>
      [plainVariable(generator.whole.substitute(coordinates)) ?? fresh(), generator] as const;
    const generators =
      field.generators && [...members.map((f) => ({ whole: f, onSlice: f })), ...field.generators].map(named);
    const knownInVain = parametersOf(original).filter(
      (name) => original.known.includes(name) && !field.members.includes(name),
    );
    const functions = [...members, ...field.functions].map((f) => tidied(f.substitute(coordinates)));
    const fixed = new Map([...readSlice(reduction.scaledTo), ...field.slice]);
    return {
      field: {
        members: field.members,
        functions: field.functions.map(String),
        generators: generators && {
          onSlice: storeFunctions(generators.map(([name, { onSlice }]) => [name, onSlice])),
          whole: storeFunctions(generators.map(([name, { whole }]) => [name, whole])),
        },
        slice: storeSlice(field.slice),
        fixed: storeSlice(withHiddenParameters(original, fixed, model, random)),
        degree: field.degree,
      },
      global: field.members.filter((name) => !coordinates.has(name)),
      functions: [...knownInVain, ...functions.map((f) => formatRationalFunction(f))],
    };
  },
};
