import type { Expression, Model } from "./types.ts";

/** The model with other states, and with right sides for those and then for its outputs. */
export function withRightSides(model: Model, states: readonly string[], rightSides: readonly Expression[]): Model {
  const table = (names: readonly string[], offset: number) =>
    new Map(names.map((name, index) => [name, rightSides[offset + index]]));
  const { inputs, known } = model;
  return { states: table(states, 0), outputs: table([...model.outputs.keys()], states.length), inputs, known };
}
