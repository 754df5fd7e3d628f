// The complete decision in first order, and polynomial forms. Both answer in the modeller's own names.
import { Random } from "../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import type { Task } from "../executor.ts";
import { onSlice } from "../identifiability/slice/slice.ts";
import { modelFromJson, modelToJson } from "../model/json.ts";
import { cutToOutputs, namesOf } from "../model/model.ts";
import type { Model, ModelJson } from "../model/types.ts";
import { assemble } from "../reparametrization/assemble.ts";
import { decideFirstOrder } from "../reparametrization/first-order/decide.ts";
import { verifyObstruction } from "../reparametrization/first-order/verify-obstruction.ts";
import { makePolynomial } from "../reparametrization/polynomial/make-polynomial.ts";
import type { DescentOutcome } from "../reparametrization/problem.ts";
import type { Reparametrization } from "../result.ts";
import { readFunctions, readSlice, storeFunctions } from "./formulas.ts";
import type { Identified } from "./stored.ts";

type Functions = ReadonlyMap<string, RationalFunction>;

function adopted(input: Identified, model: Model, states: Functions, found: Reparametrization): Reparametrization {
  const generators = (functions: Functions) =>
    new Map([...functions].map(([name, f]) => [name, { whole: f, onSlice: f }]));
  const origin = { model: modelFromJson(input.reduction.original), coordinates: new Map(), fixed: new Map() };
  const rewritten = { model, states: generators(states), parameters: generators(readFunctions(found.parameters)) };
  return assemble(origin, rewritten, new Random(input.seed), found.constant);
}

export const firstOrderVerdictTask: Task<Identified, { outcome: DescentOutcome; localModel: ModelJson }> = {
  kind: "first-order",
  run(input) {
    const { reduction, field, seed } = input;
    const original = modelFromJson(reduction.original);
    const coordinates = readFunctions(reduction.coordinates);
    const wholes = [...readFunctions(field.generators?.whole ?? {})];
    const generators = storeFunctions(wholes.map(([name, f]) => [name, f.substitute(coordinates)]));
    const reserved = [...namesOf(original)];
    const outcome = decideFirstOrder({ model: reduction.original, generators, degree: field.degree, reserved, seed });
    const fault = "obstruction" in outcome && verifyObstruction({ ...outcome, model: reduction.original });
    if (fault) throw new Error(`the proof of impossibility failed its check and is withheld: ${fault}`);
    const localModel = modelToJson(cutToOutputs(onSlice(original, readSlice(field.fixed))));
    if (!("reparametrization" in outcome)) return { outcome, localModel };
    const found = outcome.reparametrization;
    const reparametrization = adopted(input, modelFromJson(found.model), readFunctions(found.states), found);
    return { outcome: { ...outcome, reparametrization }, localModel };
  },
};

export const polynomialTask: Task<
  Identified & { found: Reparametrization },
  { reparametrization: Reparametrization | null; reason: string | null }
> = {
  kind: "polynomial-form",
  run(input) {
    const { found } = input;
    const form = makePolynomial(modelFromJson(found.model), [...namesOf(modelFromJson(input.reduction.original))]);
    if ("reason" in form) {
      const verdict = form.proved ? "no polynomial form exists" : "no polynomial form was found";
      return { reparametrization: null, reason: `${verdict}: ${form.reason}` };
    }
    const meanings = new Map([...readFunctions(found.parameters), ...readFunctions(found.states)]);
    const states = new Map([...form.states].map(([name, f]) => [name, f.substitute(meanings)]));
    return { reparametrization: adopted(input, form.model, states, found), reason: null };
  },
};
