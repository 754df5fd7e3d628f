import { type Html, html, page } from "../html.ts";
import { sizeChart, statusChart } from "./charts.ts";
import { counted, grouped, type SweptModel, unknownVerdicts } from "./facts.ts";
import { SCRIPT } from "./script.ts";
import { STYLE } from "./style.ts";
import { modelTable } from "./table.ts";

export interface SweepReport {
  readonly source: string;
  readonly models: readonly SweptModel[];
  readonly skipped: readonly string[];
  /** The ids of models that have no result yet. */
  readonly pending?: readonly string[];
}

/** RUN/index.html. */
export function renderSweepReport({ source, models, skipped, pending = [] }: SweepReport): string {
  const body = html`<main>
        <header>
          <p class="eyebrow">Hypercircle sweep</p>
          <h1>${source}</h1>
          <p>
            ${pending.length > 0 && html`<b>Not finished: ${counted(pending.length, "more model")} to go.</b>`}
            Choose a model to see its result, or take the table as <a href="summary.csv">CSV</a> or
            <a href="summary.json">JSON</a>.
          </p>
        </header>
        ${totals(models)}
        ${models.length > 0 && html`<section class="charts">${statusChart(models)}${sizeChart(models)}</section>`}
        ${modelTable(models)}
        ${folded(`${counted(pending.length, "model")} without a result`, pending)}
        ${folded(`${counted(skipped.length, "file")} skipped`, skipped)}
      </main>
      <dialog aria-label="A model's result"><form method="dialog"><button>Close</button></form><article></article></dialog>`;
  return page({ title: `Hypercircle sweep of ${source}`, style: STYLE, script: SCRIPT }, body);
}

function totals(models: readonly SweptModel[]): Html {
  const judged = models.map(({ result }) => unknownVerdicts(result)).filter((verdicts) => verdicts !== undefined);
  const unidentifiable = judged.filter((verdicts) => verdicts.some(([, verdict]) => verdict === "non"));
  const solved = models.filter(({ result }) => result.status === "global");
  const total = (count: number, meaning: string) => html`<div class="total"><b>${grouped(count)}</b> ${meaning}</div>`;
  return html`<section class="totals">
    ${total(models.length, models.length === 1 ? "model" : "models")}
    ${total(judged.length, "with verdicts")}
    ${total(unidentifiable.length, "not identifiable as written")}
    ${solved.length > 0 && total(solved.length, "with a globally identifiable form")}
  </section>`;
}

function folded(title: string, names: readonly string[]): Html | false {
  const items = names.map((name) => html`<li>${name}</li>`);
  return names.length > 0 && html`<details><summary>${title}</summary><ul>${items}</ul></details>`;
}
