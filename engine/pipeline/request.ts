import type { ModelJson } from "../model/types.ts";

export interface Wishes {
  /** The last stage to run. */
  readonly goal: "local" | "local-model" | "identify" | "reparam" | "witness";
  readonly method: "auto" | "witness";
  readonly polynomial: boolean;
}

/** The input of the job "analysis", whose output is a Result. */
export interface AnalysisRequest extends Wishes {
  readonly model: ModelJson;
  /** The reader's choices and warnings, which the result repeats. */
  readonly assumptions: readonly string[];
  readonly notices?: readonly string[];
  readonly seed: number;
}
