import type { ModelJson } from "./model/types.ts";

/** The format of a result whose model has none of the fields of FORMAT_2_FIELDS. */
export const RESULT_FORMAT = 1;
export const LATEST_RESULT_FORMAT = 2;

/** A reader of format 1 would skip these, and so take the model for another. */
const FORMAT_2_FIELDS = ["experiments", "unknownInputs", "regimes"];

export function formatOf(model: ModelJson | null): Result["format"] {
  const isLatest = Object.entries(model ?? {}).some(([field, value]) => value && FORMAT_2_FIELDS.includes(field));
  return isLatest ? LATEST_RESULT_FORMAT : RESULT_FORMAT;
}

export type Status =
  "global" | "impossible" | "needs-constant" | "done" | "undecided" | "timeout" | "unsupported" | "invalid" | "failed";

/** `open`, in format 2 only: neither identifiability nor its absence was shown. */
export type Verdict = "global" | "local" | "at-least-local" | "non" | "open";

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
  /**
   * With experiments: by experiment, the new states that mean something else there, as when each has its own scale.
   * An experiment's settings are put into `states`, but not into these.
   */
  readonly experimentStates?: Readonly<Record<string, Formulas>>;
  readonly constant?: { readonly name: string; readonly polynomial: string };
  /** Old states that the new model does without. */
  readonly dropped?: readonly string[];
  /** Old names in the new ones, on the slice of `specialization.fixed`, where that map is rational. */
  readonly inverse?: Formulas;
  /** Where one of these vanishes, the map or the new equations have a pole, or the new states become dependent. */
  readonly singular?: readonly string[];
  /** The new states may become dependent in other places too: their Jacobian was too large. */
  readonly singularIsPartial?: boolean;
}

/** The new value of every name that it moves, in the old names. */
export interface Exchange {
  readonly parameters: Formulas;
  readonly states: Formulas;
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

export type ParametrizationKind = "linear" | "graph" | "quadric" | "hypercircle";

export interface ComponentParametrization {
  readonly kind: ParametrizationKind;
  /** Every witness coordinate in the new states, over the identifiable field. Absent in a bounded run. */
  readonly coordinates?: Formulas;
  /** The states of the specialized model in the new states and its own parameters. */
  readonly change: Formulas;
}

export interface WitnessComponent {
  readonly dimension: number;
  /** The reduced Gröbner basis of a minimal prime, without denominators. */
  readonly equations: readonly string[];
  readonly parametrization?: ComponentParametrization;
  /** Why a component of the right dimension has no parametrization. */
  readonly note?: string;
}

export interface PrimitiveElement {
  readonly name: string;
  /** In the parameters of the specialized model. */
  readonly value: string;
  readonly degree: number;
  readonly minimalPolynomial: string;
  /** The parameters that are not kept, in the element and the generators. */
  readonly parameters: Formulas;
}

/** The steps of the witness method. One that was not reached, or not needed, is absent. */
export interface WitnessReport {
  /** Independent generators of the identifiable field, in the parameters of the specialized model. */
  readonly generators: Formulas;
  readonly primitiveElement?: PrimitiveElement;
  /** For a model that is not observable: the states that take the place of its own. */
  readonly observableStates?: Formulas;
  /** The outputs and their derivatives, with the inputs split off. */
  readonly lieDerivatives?: readonly string[];
  /** Each state in the witness coordinates and the primitive element. */
  readonly substitution?: Formulas;
  /** The witness ideal is generated by `equations`, saturated by `denominators`. */
  readonly equations?: readonly string[];
  readonly denominators?: readonly string[];
  /** By decreasing dimension. */
  readonly components: readonly WitnessComponent[];
  /** The index of the component that gave the new model. */
  readonly chosen?: number;
}

export interface Result {
  readonly format: typeof RESULT_FORMAT | typeof LATEST_RESULT_FORMAT;
  readonly status: Status;
  readonly reason: string | null;
  readonly assumptions: readonly string[];
  readonly model: ModelJson | null;
  readonly identifiability: Identifiability | null;
  readonly specialization: Specialization | null;
  readonly lifted: Formulas | null;
  readonly obstruction: Obstruction | null;
  readonly reparametrization: Reparametrization | null;
  /** Why the answer may not be to the question meant, and what to type instead. Only a stored result can lack it. */
  readonly notices?: readonly string[];
  /** Faults of the program that did not stop the answer, such as a route that crashed while another won. */
  readonly faults?: readonly string[];
  /** Short of `global`: a model with the same outputs whose parameters are at least locally identifiable. */
  readonly localReparametrization?: Reparametrization;
  /** Short of global verdicts: other values with the same outputs, which show that the names they move are not global. */
  readonly exchanges?: readonly Exchange[];
  /** With `impossible`: the best that exists, a model whose parameters are locally identifiable. */
  readonly localModel?: ModelJson;
  /** The steps of the witness method, where it was run. */
  readonly witness?: WitnessReport;
  /** Which claims were checked in exact arithmetic, and which at random points. */
  readonly claims?: { readonly exact: readonly string[]; readonly probabilistic: readonly string[] };
}

/** An output that an experiment of the old or a new model measures, but that the model lacks. No schema can tell. */
export function missingOutput({ model, reparametrization, localReparametrization }: Result): string | undefined {
  return [model, reparametrization?.model, localReparametrization?.model]
    .flatMap((json) =>
      Object.values(json?.experiments ?? {})
        .flatMap(({ observe = [], steady = [] }) => [...observe, ...steady])
        .filter((name) => !Object.hasOwn(json?.outputs ?? {}, name)),
    )
    .at(0);
}

/** A result in which no stage has been reached. */
export function emptyResult(status: Status, reason: string | null): Result {
  return {
    format: RESULT_FORMAT,
    status,
    reason,
    assumptions: [],
    notices: [],
    model: null,
    identifiability: null,
    specialization: null,
    lifted: null,
    obstruction: null,
    reparametrization: null,
  };
}
