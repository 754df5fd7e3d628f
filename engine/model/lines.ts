// Stored formulas as the lines of a model file.
import type { ModelJson } from "./types.ts";

export function equations(formulas: Readonly<Record<string, string>>): string[] {
  return Object.entries(formulas).map(([name, formula]) => `${name} = ${formula}`);
}

/** A model's equations, in the form that reads back as a model file. */
export function modelLines(model: ModelJson): string[] {
  return [
    ...(model.inputs.length > 0 ? [`inputs: ${model.inputs.join(", ")}`] : []),
    ...(model.known.length > 0 ? [`known: ${model.known.join(", ")}`] : []),
    ...equations(model.definitions ?? {}).map((line) => `let ${line}`),
    ...Object.entries(model.states).map(([name, rate]) => `${name}' = ${rate}`),
    ...equations(model.outputs),
  ];
}
