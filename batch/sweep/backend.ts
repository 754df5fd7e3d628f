import type { Plan } from "./plan.ts";
import type { RunFolder } from "./run-folder.ts";
import type { Summary, SweepProgress } from "./summary.ts";

export interface Observer {
  /** Ends the waiting. A local sweep in this process stops with it; any other goes on. */
  readonly signal: AbortSignal;
  readonly onProgress: (progress: SweepProgress | string) => void;
}

/** Where a sweep computes. */
export interface SweepBackend {
  /** Settles what is reused, and saves the plan. `lenders` are other run folders with results to reuse. */
  prepare(folder: RunFolder, plan: Plan, lenders: readonly RunFolder[]): Promise<Plan>;
  /** Starts or resumes the saved plan, and follows it. */
  run(folder: RunFolder, plan: Plan, observer: Observer): Promise<Summary>;
  /** Starts or resumes the saved plan so that it outlives this process. */
  detach(folder: RunFolder, plan: Plan, observer: Observer): Promise<Summary>;
  follow(folder: RunFolder, plan: Plan, observer: Observer): Promise<Summary>;
  cancel(folder: RunFolder, plan: Plan, observer: Observer): Promise<Summary>;
}
