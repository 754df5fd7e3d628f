import { isDeepStrictEqual } from "node:util";
import type { Result } from "../engine/result.ts";
import { standardOutput } from "./output.ts";
import type { ProgressLine } from "./progress.ts";
import { describeResult } from "./result-text.ts";

/** A final answer that comes sooner is printed alone. */
const PATIENCE_SECONDS = 2;

const GOES_ON =
  "This model is locally identifiable. The search for a globally identifiable one goes on; Ctrl-C ends it.";

const findingsOf = ({ identifiability, localReparametrization }: Result) => [identifiability, localReparametrization];

/** Shows a person at a terminal the locally identifiable model, while the search for a global one goes on. */
export class FirstAnswer {
  private latest: Result | undefined;
  private printed: Result | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** Takes what has been found so far. */
  offer(result: Result, progress: ProgressLine): void {
    this.latest = result;
    if (this.timer || !result.localReparametrization) return;
    const delay = Math.max(PATIENCE_SECONDS - process.uptime(), 0);
    this.timer = setTimeout(() => this.print(progress), 1000 * delay).unref();
  }

  /** The text of the final result. It does not repeat a first answer that still stands. */
  finalText(result: Result): string {
    const stands = this.printed && isDeepStrictEqual(findingsOf(this.printed), findingsOf(result));
    if (!stands || result.status !== "timeout") return describeResult(result);
    return `${result.status}: ${result.reason}\nThe locally identifiable model above stands.`;
  }

  private print(progress: ProgressLine): void {
    if (progress.hasEnded || !this.latest?.localReparametrization) return;
    this.printed = this.latest;
    progress.clear();
    void standardOutput.write(`${describeResult({ ...this.latest, status: "done", reason: null })}\n\n${GOES_ON}\n\n`);
  }
}
