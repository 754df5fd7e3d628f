import type { ModelJson } from "./model/types.ts";
import type { WitnessReport } from "./reparametrization/witness/report.ts";

export const RESULT_FORMAT = 1;

export type Status =
  "global" | "impossible" | "needs-constant" | "done" | "undecided" | "timeout" | "unsupported" | "invalid" | "failed";

export type Verdict = "global" | "local" | "at-least-local" | "non";

/** Names to expressions, as text. Build one with Object.fromEntries: `__proto__` is a legal name. */
export type Formulas = Readonly<Record<string, string>>;

export interface Identifiability {
  readonly parameters: Readonly<Record<string, Verdict>>;
  readonly states: Readonly<Record<string, Verdict>>;
  readonly transcendenceDegree: number;
  readonly observableDimension: number;
  readonly experiments: number;
  readonly functions: readonly string[] | null;
}

export interface Specialization {
  readonly fixed: Formulas;
  readonly degree: number | null;
}

export interface Reparametrization {
  readonly model: ModelJson;
  /** Every new parameter and state, in the old names. */
  readonly parameters: Formulas;
  readonly states: Formulas;
  readonly constant?: { readonly name: string; readonly polynomial: string };
  /** Old states that the new model does without. */
  readonly dropped?: readonly string[];
  /** Old names in the new ones, on the slice of `specialization.fixed`, where that map is rational. */
  readonly inverse?: Formulas;
  /** The map breaks down where one of these vanishes. */
  readonly singular?: readonly string[];
}

/** What `verify` needs to check that no model exists, or none without a constant. */
export interface Obstruction {
  readonly kind: "conic";
  /** Independent generators of the identifiable field, in the old names. */
  readonly parameters: Formulas;
  /** a, b and c of the conic a*X^2 + b*Y^2 + c = 0, in those generators. */
  readonly coefficients: readonly string[];
  /** X and Y, observable functions of the old states and parameters. */
  readonly coordinates: Formulas;
  /** The model in X, Y and the generators. */
  readonly model: ModelJson;
  readonly place: /** Where the polynomial vanishes, the residue is not a square. */
    | { readonly kind: "residue"; readonly polynomial: string; readonly residue: string }
    /** At these values of the generators there is no "real" point, or none over the p-adic numbers of this prime. */
    | { readonly kind: "fibre"; readonly values: Formulas; readonly completion: string };
}

export interface Result {
  readonly format: typeof RESULT_FORMAT;
  readonly status: Status;
  readonly reason: string | null;
  readonly assumptions: readonly string[];
  readonly model: ModelJson | null;
  readonly identifiability: Identifiability | null;
  readonly specialization: Specialization | null;
  readonly lifted: Formulas | null;
  readonly obstruction: Obstruction | null;
  readonly reparametrization: Reparametrization | null;
  /** With `impossible`: the best that exists, a model whose parameters are locally identifiable. */
  readonly localModel?: ModelJson;
  /** The steps of the witness method, where it was run. */
  readonly witness?: WitnessReport;
  /** Which claims were checked in exact arithmetic, and which at random points. */
  readonly claims?: { readonly exact: readonly string[]; readonly probabilistic: readonly string[] };
}

/** A result in which no stage has been reached. */
export function emptyResult(status: Status, reason: string | null): Result {
  return {
    format: RESULT_FORMAT,
    status,
    reason,
    assumptions: [],
    model: null,
    identifiability: null,
    specialization: null,
    lifted: null,
    obstruction: null,
    reparametrization: null,
  };
}
