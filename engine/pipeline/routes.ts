// Stage 4 as tasks that race.
import { Random } from "../algebra/arithmetic/random.ts";
import type { Task } from "../executor.ts";
import { fieldByEquations } from "../identifiability/routes/equations/field.ts";
import { fieldByInputs } from "../identifiability/routes/inputs.ts";
import { fieldByJets, type RouteResult } from "../identifiability/routes/jets.ts";
import type { Slice } from "../identifiability/slice/slice.ts";
import { modelFromJson } from "../model/json.ts";
import type { Model, ModelJson } from "../model/types.ts";
import { readSlice } from "./formulas.ts";
import type { RouteInput, RouteOutput } from "./stored.ts";

type Route = Task<RouteInput, RouteOutput | null>;

function route(kind: string, findField: (model: Model, slice: Slice, random: Random) => RouteResult | null): Route {
  return {
    kind,
    run({ model, slice, seed }) {
      const found = findField(modelFromJson(model), readSlice(slice), new Random(seed));
      return found && { ...found, generators: found.generators.map(String) };
    },
  };
}

export const jetsRoute = route("route-jets", fieldByJets);
export const ioRoute = route("route-io", fieldByEquations);
export const inputsRoute = route("route-inputs", fieldByInputs);

/** The likeliest winner first. */
export function routesFor(model: ModelJson): Route[] {
  const outputs = new Set(Object.values(model.outputs));
  // With every state observed, the model is its own input-output equations.
  if (Object.keys(model.states).every((name) => outputs.has(name))) return [ioRoute, jetsRoute];
  return model.inputs.length > 0 ? [jetsRoute, ioRoute, inputsRoute] : [jetsRoute, ioRoute];
}
