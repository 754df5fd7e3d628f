// The stage that decides first order completely, in the modeller's own names.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { onSlice } from "../../identifiability/slice/slice.ts";
import { modelFromJson, modelToJson } from "../../model/json.ts";
import { cutToOutputs, namesOf } from "../../model/model.ts";
import { parseRationalFunction } from "../../model/rational.ts";
import { type Functions, mapValues } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import type { DescentOutcome } from "../problem.ts";
import type { Identified } from "../search/new-parameters.ts";
import { decideFirstOrder } from "./decide.ts";
import { verifyObstruction } from "./verify-obstruction.ts";

export const readFunctions = (formulas: Formulas) =>
  mapValues(new Map(Object.entries(formulas)), parseRationalFunction);

/** The answer with the parameters of `found`, but with this model and these states. */
export function withStates(old: Model, model: Model, states: Functions, found: Reparametrization, random: Random) {
  const generators = (functions: Functions) => mapValues(functions, (f) => ({ whole: f, onSlice: f }));
  const rewritten = { model, states: generators(states), parameters: generators(readFunctions(found.parameters)) };
  return assemble({ model: old, coordinates: new Map(), fixed: new Map() }, rewritten, random, found.constant);
}

export function firstOrderAnswer(
  { reduction, field }: Identified,
  random: Random,
): { outcome: DescentOutcome; localModel: Model } {
  const { original, coordinates } = reduction;
  const model = modelToJson(original);
  const wholes = [...(field.generators ?? [])].map(([name, { whole }]) => [
    name,
    String(whole.substitute(coordinates)),
  ]);
  const problem = {
    model,
    generators: Object.fromEntries(wholes),
    degree: field.degree,
    reserved: [...namesOf(original)],
  };
  const outcome = decideFirstOrder({ ...problem, seed: random.seed() });
  const fault = "obstruction" in outcome && verifyObstruction({ ...outcome, model });
  if (fault) throw new Error(`the proof of impossibility failed its check and is withheld: ${fault}`);
  const localModel = cutToOutputs(onSlice(original, field.fixed));
  if (!("reparametrization" in outcome)) return { outcome, localModel };
  const found = outcome.reparametrization;
  const reparametrization = withStates(
    original,
    modelFromJson(found.model),
    readFunctions(found.states),
    found,
    random,
  );
  return { outcome: { ...outcome, reparametrization }, localModel };
}
