// The steps that look for a certified model among the candidates.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { parametersIn } from "../../identifiability/non-rational/lift.ts";
import type { Generator } from "../../identifiability/subfield/pool.ts";
import { fieldContains, plainVariable } from "../../identifiability/subfield/subfield.ts";
import { modelToJson } from "../../model/json.ts";
import { formulasOf, namesOf } from "../../model/model.ts";
import { fromFormulas } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import { printedLength } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { withSingular } from "../certificate/singular.ts";
import { numberedNames } from "../names.ts";
import {
  type Candidate,
  type GenericQuestion,
  genericQuestions,
  oldEquations,
  throughGenericAnswer,
} from "./candidate.ts";
import { statedCertificateFailure } from "./certificate.ts";
import { describeStatedField, type StatedField } from "./field.ts";
import { generatorChoices, overField } from "./over-field.ts";
import { present } from "./present.ts";
import type { StatedReduction } from "./reduction.ts";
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
    const found = best && present(problem.reduction, candidate, best.model, best.generators);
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
