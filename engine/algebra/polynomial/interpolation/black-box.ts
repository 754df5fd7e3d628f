import type { PrimeField } from "../../arithmetic/prime-field.ts";

/** The values of all outputs at one point, or null if the point is unlucky. */
export type Evaluation = ArrayLike<number> | null;

export interface BlackBoxShape {
  variables: readonly string[];
  /** The number of outputs. */
  count: number;
}

/** Rational functions over Q that can be evaluated modulo any prime between 2^30 and 2^31. */
export interface BlackBox extends BlackBoxShape {
  evaluate(field: PrimeField, points: number[][]): Evaluation[];
}

export interface Batch {
  field: PrimeField;
  points: number[][];
}

/** A computation that asks for its evaluations batch by batch, so any driver can supply them. */
export type Queries<Result> = Generator<Batch, Result, Evaluation[]>;

export function answerQueries<Result>(queries: Queries<Result>, box: BlackBox): Result {
  let step = queries.next();
  while (!step.done) step = queries.next(box.evaluate(step.value.field, step.value.points));
  return step.value;
}
