import { Random } from "../arithmetic/random.ts";
import { fieldByEquations } from "../io-equations/field.ts";
import { modelFromJson } from "../model/json.ts";
import type { Task } from "../tasks/executor.ts";
import { readSlice } from "./formulas.ts";
import type { RouteInput, RouteOutput } from "./stored.ts";

export const ioRoute: Task<RouteInput, RouteOutput | null> = {
  kind: "route-io",
  run({ model, slice, seed }) {
    const found = fieldByEquations(modelFromJson(model), readSlice(slice), new Random(seed));
    return found && { ...found, generators: found.generators.map(String) };
  },
};
