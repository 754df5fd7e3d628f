// The sentences in which a result states its exact claims. This file imports nothing, so it loads without the algebra.

export const CERTIFIED = [
  "the map takes solutions of the old model to solutions of the new one, with the same outputs",
  "neither the new parameters nor the new states obey a relation",
];

export const OBSTRUCTED = "the conic of the obstruction is the model's, and has no point over the identifiable field";
