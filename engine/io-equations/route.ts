import { readSlice } from "../analysis/formulas.ts";
import type { RouteInput, RouteOutput } from "../analysis/stored.ts";
import { Random } from "../arithmetic/random.ts";
import { modelFromJson } from "../model/json.ts";
import type { Task } from "../tasks/executor.ts";
import { fieldByEquations } from "./field.ts";

export const ioRoute: Task<RouteInput, RouteOutput | null> = {
  kind: "route-io",
  run({ model, slice, seed }) {
    const found = fieldByEquations(modelFromJson(model), readSlice(slice), new Random(seed));
    return found && { ...found, generators: found.generators.map(String) };
  },
};
