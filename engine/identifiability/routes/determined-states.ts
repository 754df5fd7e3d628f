import type { Random } from "../../algebra/arithmetic/random.ts";
import { parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { FibreFamily } from "../fibre/family.ts";
import { directlyObserved, requireSameJets } from "../fibre/jets.ts";

/** Whether the outputs leave the states one value, once the parameters are given. Throws like FibreFamily. */
export function determinesStates(model: Model, random: Random, maxWork: number): boolean {
  const parameters = parametersOf(model);
  const orders = [...model.outputs].map(() => model.states.size + 2);
  const family = new FibreFamily(parameters, random, { maxWork }, (system) => {
    system.hold(parameters);
    requireSameJets(system, model, { orders, observed: directlyObserved(model), named: true }, random);
  });
  return family.sample.degree === 1;
}
