// The answer's half of the page: the progress, the report and the Stop button.
import { InputError } from "../engine/errors.ts";
import type { Result, Status } from "../engine/result.ts";
import { analyse, illustrate } from "./analysis.ts";
import { offerSuggestedChoices } from "./choices.ts";
import { element } from "./dom.ts";
import { offerDownloads, withdrawDownloads } from "./downloads.ts";
import { runFileJob } from "./jobs.ts";
import type { Question } from "./question.ts";
import type { Answer } from "./workers/write.ts";

/** A small model's steps follow each other faster than anyone reads, and laying out each would delay the last. */
const QUIET_MILLISECONDS = 400;
const TICK_MILLISECONDS = 250;

const ENDINGS: Partial<Record<Status, string>> = {
  timeout: "Stopped after",
  failed: "Failed after",
  invalid: "Refused after",
  unsupported: "Refused after",
};

const report = element("report");
const stopButton = element("stop");

export function showStatus(text: string, kind: "running" | "error" | "" = ""): void {
  Object.assign(element("status"), { textContent: text, className: kind });
  element("clock").textContent = "";
}

/** One analysis and its report. Once it is replaced, it leaves the page alone. */
class Analysis {
  readonly stopped = new AbortController();
  readonly replaced = new AbortController();
  readonly #startedAt = performance.now();
  #newest: Answer | undefined;
  #rendering: Promise<void> = Promise.resolve();
  #markup = "";

  constructor(private readonly title: string) {}

  get #seconds(): number {
    return (performance.now() - this.#startedAt) / 1000;
  }

  async run(question: Question): Promise<void> {
    const { title, replaced } = this;
    const result = await this.#analyse(question);
    replaced.signal.throwIfAborted();
    const ending = `${ENDINGS[result.status] ?? "Answered in"} ${this.#seconds.toFixed(1)} s.`;
    const answer: Answer = { result, title, illustration: null, pending: "plots" };
    const finished = illustrate(result, replaced.signal).then((plots): Answer => ({ result, title, ...plots }));
    await this.#show(answer);
    const hasModel = await runFileJob("exportable", result, replaced.signal);
    showStatus(ending);
    offerDownloads(question, answer, finished, hasModel);
    await this.#show(await finished);
  }

  async #analyse(question: Question): Promise<Result> {
    const { title, stopped, replaced } = this;
    let found: Result | undefined;
    let shown: Result | undefined;
    const clock = setInterval(() => {
      if (this.#seconds * 1000 < QUIET_MILLISECONDS) return;
      element("clock").textContent = `${Math.floor(this.#seconds)} s`;
      // The last rendering of the run reports a fault that this one meets.
      if (found && found !== shown)
        this.#show({ result: found, title, illustration: null, pending: "analysis" }).catch(() => {});
      shown = found;
    }, TICK_MILLISECONDS);
    showStatus("Reading the model", "running");
    stopButton.hidden = false;
    try {
      return await analyse(question, {
        signal: stopped.signal,
        onProgress(stage, partial) {
          element("status").textContent = `Working: ${stage}`;
          found = partial;
        },
      });
    } finally {
      clearInterval(clock);
      if (!replaced.signal.aborted) {
        if (document.activeElement === stopButton) element("answer").focus({ preventScroll: true });
        stopButton.hidden = true;
      }
    }
  }

  /** Answers are rendered one at a time, and one that is out of date by its turn is skipped. */
  #show(answer: Answer): Promise<void> {
    this.#newest = answer;
    const render = async () => {
      if (answer !== this.#newest) return;
      const markup = await runFileJob("render", answer, this.replaced.signal);
      // Replacing the report with the same would lose what the reader has selected.
      if (markup === this.#markup) return;
      report.innerHTML = markup;
      offerSuggestedChoices(report.querySelector("#notices"));
      this.#markup = markup;
    };
    this.#rendering = this.#rendering.then(render, render);
    return this.#rendering;
  }
}

let current: Analysis | undefined;

stopButton.addEventListener("click", () => current?.stopped.abort());

export function markStale(): void {
  element("stale").hidden = !report.hasChildNodes() && Boolean(stopButton.hidden);
}

/** Ends the analysis that is running and starts another. Returns the refusal, if the model is refused. */
export async function answer(question: Question, title: string): Promise<InputError | undefined> {
  current?.replaced.abort();
  current?.stopped.abort();
  const analysis = new Analysis(title);
  current = analysis;
  element("stale").hidden = true;
  report.replaceChildren();
  withdrawDownloads();
  try {
    await analysis.run(question);
  } catch (error) {
    if (analysis.replaced.signal.aborted) return;
    if (error === analysis.stopped.signal.reason) showStatus("Stopped before the model was read.");
    else showStatus(`${error instanceof InputError ? "Not analysed" : "Failed"}: ${(error as Error).message}`, "error");
    if (error instanceof InputError) return error;
  }
}
