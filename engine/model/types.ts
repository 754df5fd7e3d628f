import type { Rational } from "../algebra/arithmetic/rational.ts";

export type FunctionName = "exp" | "log" | "sin" | "cos";

/** A node of the shared expression graph. Walk it with a memo: as a tree it can be exponentially large. */
export type Expression =
  | { readonly kind: "number"; readonly value: Rational }
  | { readonly kind: "symbol"; readonly name: string }
  | { readonly kind: "sum"; readonly terms: readonly Expression[] }
  | { readonly kind: "product"; readonly factors: readonly Expression[] }
  /** An integer exponent; a quotient is a product with a negative power. */
  | { readonly kind: "power"; readonly base: Expression; readonly exponent: number }
  /** Any other exponent: a fraction or an expression. */
  | { readonly kind: "realPower"; readonly base: Expression; readonly exponent: Expression }
  | { readonly kind: "call"; readonly name: FunctionName; readonly argument: Expression };

/** x' = states(x, parameters, inputs), y = outputs(x, parameters, inputs). Every other name is a parameter. */
export interface Model {
  readonly states: ReadonlyMap<string, Expression>;
  readonly outputs: ReadonlyMap<string, Expression>;
  readonly inputs: readonly string[];
  readonly known: readonly string[];
  /** Values of parameters and initial values of states, for simulation and export alone. */
  readonly nominal?: ReadonlyMap<string, Expression>;
  /** Unknown parameters that were written but are in no right side, as in k*x - k*x. They are still owed a verdict. */
  readonly cancelled?: readonly string[];
}

/** A model as results and tasks store it. */
export interface ModelJson {
  readonly definitions?: Readonly<Record<string, string>>;
  readonly states: Readonly<Record<string, string>>;
  readonly outputs: Readonly<Record<string, string>>;
  readonly inputs: readonly string[];
  readonly known: readonly string[];
  readonly nominal?: Readonly<Record<string, string>>;
  readonly cancelled?: readonly string[];
}

/** What a reader returns: the model, and the choices made in reading it. */
export interface ReadModel {
  readonly model: Model;
  readonly assumptions: readonly string[];
}
