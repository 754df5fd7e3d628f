import type { Functions } from "../model/rational-model.ts";
import type { Model } from "../model/types.ts";
import type { Obstruction, Reparametrization } from "../result.ts";

/** A locally identifiable rational model, to be written over its identifiable field. */
export interface DescentProblem {
  /** The specialized model: its parameters generate an extension of degree `degree` of the identifiable field. */
  readonly model: Model;
  /** Independent generators of the identifiable field, by new name. A parameter that is kept maps to itself. */
  readonly generators: Functions;
  readonly degree: number;
  /** Whether the model stands for one with more parameters. Only observable states can be carried back to that. */
  readonly isSpecialized?: boolean;
  /** Names of the user's model, which a new state may not take unless it is that very state. */
  readonly reserved: readonly string[];
  readonly seed: number;
}

/** A reparametrization here is one of the problem's model, and its `parameters` are the problem's generators. */
export type DescentOutcome =
  | { readonly status: "global"; readonly reparametrization: Reparametrization }
  | {
      readonly status: "needs-constant";
      readonly reparametrization: Reparametrization;
      readonly reason: string;
      readonly obstruction: Obstruction;
    }
  | { readonly status: "impossible"; readonly reason: string; readonly obstruction: Obstruction }
  | { readonly status: "undecided"; readonly reason: string };
