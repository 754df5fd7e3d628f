// What the stages hand to each other. Tasks may run on other machines, so all of it is JSON.
import type { Ranks } from "../identifiability/slice/slice.ts";
import type { ModelJson } from "../model/types.ts";
import type { Formulas } from "../result.ts";

/** After stage 3. Later stages work on `model`, in which scalings have taken some parameters to `scaledTo`. */
export interface StoredReduction {
  readonly original: ModelJson;
  readonly model: ModelJson;
  readonly scaledTo: Formulas;
  /** What the names that the scalings move stand for. */
  readonly coordinates: Formulas;
  readonly ranks: Ranks;
}

export interface RouteInput {
  /** Cut to its outputs. */
  readonly model: ModelJson;
  readonly slice: Formulas;
  readonly seed: number;
}

export interface RouteOutput {
  readonly generators: readonly string[];
  readonly observedStates?: readonly string[];
}

/** After stage 5, in the names of the reduced model. */
export interface StoredField {
  readonly members: readonly string[];
  readonly functions: readonly string[];
  /** The new parameters by name, members included. Null if no independent generators were found. */
  readonly generators: { readonly onSlice: Formulas; readonly whole: Formulas } | null;
  readonly slice: Formulas;
  /** The slice with the scalings' values and those of parameters that reach no output. */
  readonly fixed: Formulas;
  readonly degree: number;
}

/** The input of every stage after the fifth. */
export interface Identified {
  readonly reduction: StoredReduction;
  readonly field: StoredField;
  readonly locallyObservable: readonly string[];
  readonly observedStates: readonly string[] | null;
  readonly seed: number;
}
