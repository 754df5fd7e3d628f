import type { ModelJson } from "../model/types.ts";

/** The input of the job "analysis", whose output is a Result. */
export interface AnalysisRequest {
  readonly model: ModelJson;
  /** The reader's choices, which the result repeats. */
  readonly assumptions: readonly string[];
  /** The last stage to run. */
  readonly goal: "local" | "identify" | "reparam" | "witness";
  readonly method: "auto" | "witness";
  readonly polynomial: boolean;
  readonly seed: number;
}
