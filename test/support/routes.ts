import { randomPrimeField } from "../../engine/algebra/arithmetic/prime-field.ts";
import { analyseLocally } from "../../engine/identifiability/local/analyse.ts";
import { identifiableSpace } from "../../engine/identifiability/local/tangent.ts";
import { dependentNames, keepsRanks, positiveValues } from "../../engine/identifiability/slice/slice.ts";
import { cutToOutputs, parametersOf } from "../../engine/model/model.ts";

/** What one route finds on a plain slice, with no scaling removed. */
export function generatorsBy(route, whole, random) {
  const model = cutToOutputs(whole);
  const field = randomPrimeField(random);
  const rows = identifiableSpace(model, field, new Map(), random)?.reducedRows() ?? [];
  const ranks = analyseLocally(model, random);
  const free = dependentNames(field, rows, parametersOf(model));
  const slice = positiveValues(free, (values) => keepsRanks(model, values, ranks, random), random);
  return route(model, slice, random)?.generators;
}
