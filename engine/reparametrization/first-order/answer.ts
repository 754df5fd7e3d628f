// The stage that decides first order completely, in the modeller's own names.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { onSlice } from "../../identifiability/slice/slice.ts";
import { modelFromJson, modelToJson } from "../../model/json.ts";
import { cutToOutputs, namesOf } from "../../model/model.ts";
import { fromFormulas } from "../../model/rational.ts";
import { type Functions, mapValues } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import type { DescentOutcome } from "../problem.ts";
import type { Identified } from "../search/new-parameters.ts";
import { decideFirstOrder } from "./decide.ts";
import { verifyObstruction } from "./verify-obstruction.ts";

/** The answer with the parameters of `found`, but with this model and these states. */
export function withStates(old: Model, model: Model, states: Functions, found: Reparametrization, random: Random) {
  const generators = (functions: Functions) => mapValues(functions, (f) => ({ whole: f, onSlice: f }));
  const rewritten = { model, states: generators(states), parameters: generators(fromFormulas(found.parameters)) };
  return assemble({ model: old, coordinates: new Map(), fixed: new Map() }, rewritten, random, found.constant);
}

export function firstOrderAnswer(
  { reduction, field }: Identified,
  random: Random,
): { outcome: DescentOutcome; localModel: Model } {
  const { original, coordinates } = reduction;
  const generators = mapValues(new Map(field.generators), ({ whole }) => whole.substitute(coordinates));
  const reserved = [...namesOf(original)];
  const outcome = decideFirstOrder({
    model: original,
    generators,
    degree: field.degree,
    reserved,
    seed: random.seed(),
  });
  const fault = "obstruction" in outcome && verifyObstruction({ ...outcome, model: modelToJson(original) });
  if (fault) throw new Error(`the proof of impossibility failed its check and is withheld: ${fault}`);
  const localModel = cutToOutputs(onSlice(original, field.fixed));
  if (!("reparametrization" in outcome)) return { outcome, localModel };
  const found = outcome.reparametrization;
  const reparametrization = withStates(original, modelFromJson(found.model), fromFormulas(found.states), found, random);
  return { outcome: { ...outcome, reparametrization }, localModel };
}
