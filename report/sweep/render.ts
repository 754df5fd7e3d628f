import type { Verdict } from "../../engine/result.ts";
import { Html, html, page } from "../html.ts";
import { sizeChart, statusChart } from "./charts.ts";
import { detailsOf } from "./details.ts";
import { counted, grouped, type Row, rowOf, type SweptModel, VERDICTS } from "./facts.ts";
import { DETAILS_FOLDER, MODELS_PER_FILE, SCRIPT } from "./script.ts";
import { STYLE } from "./style.ts";
import { modelTable, scriptJson } from "./table.ts";

export interface SweepReport {
  readonly source: string;
  /** They are read once, and no result is kept. */
  readonly models: Iterable<SweptModel>;
  readonly skipped: readonly string[];
  /** The ids of models that have no result yet. */
  readonly pending?: readonly string[];
}

export type WriteFile = (path: string, text: string) => void;

/** Keeps the rows, and the details of the first models. Those of the others go into files. */
function digest(models: Iterable<SweptModel>, writeFile: WriteFile) {
  const rows: Row[] = [];
  const firstDetails: string[] = [];
  const later: string[] = [];
  const flush = () => {
    const file = Math.floor((rows.length - 1) / MODELS_PER_FILE);
    writeFile(`${DETAILS_FOLDER}/${file}.js`, `details[${file}] = ${JSON.stringify(later.splice(0))};\n`);
  };
  for (const model of models) {
    rows.push(rowOf(model));
    (rows.length > MODELS_PER_FILE ? later : firstDetails).push(detailsOf(model).markup);
    if (later.length === MODELS_PER_FILE) flush();
  }
  if (later.length > 0) flush();
  return { rows, firstDetails };
}

/** RUN/index.html. For a large sweep it writes further files, which the page loads when a model is opened. */
export function renderSweepReport(
  { source, models, skipped, pending = [] }: SweepReport,
  writeFile: WriteFile,
): string {
  const { rows, firstDetails } = digest(models, writeFile);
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
        ${totals(rows)}
        ${rows.length > 0 && html`<section class="charts">${statusChart(rows)}${sizeChart(rows)}</section>`}
        ${modelTable(rows)}
        ${folded(`${counted(pending.length, "model")} without a result`, pending)}
        ${folded(`${counted(skipped.length, "file")} skipped`, skipped)}
      </main>
      <dialog aria-label="A model's result"><form method="dialog"><button>Close</button></form><article></article></dialog>
      <script type="application/json" id="details">${new Html(scriptJson(firstDetails))}</script>`;
  const loadsScripts = rows.length > MODELS_PER_FILE;
  return page({ title: `Hypercircle sweep of ${source}`, style: STYLE, script: SCRIPT, loadsScripts }, body);
}

function totals(rows: readonly Row[]): Html {
  const countOf = (holds: (row: Row) => unknown) => rows.filter(holds).length;
  const withVerdict = (verdict: Verdict) => countOf(({ verdicts }) => verdicts?.[VERDICTS.indexOf(verdict)]);
  const always: [number, string][] = [
    [rows.length, rows.length === 1 ? "model" : "models"],
    [countOf(({ verdicts }) => verdicts), "with verdicts"],
    [withVerdict("non"), "not identifiable as written"],
  ];
  const ifAny: [number, string][] = [
    [countOf(({ status }) => status === "global"), "with a globally identifiable form"],
    [countOf(({ hasLocalModel }) => hasLocalModel), "with a locally identifiable form"],
    [withVerdict("open"), "with open verdicts"],
    [countOf(({ hasNotices }) => hasNotices), "with notices to read"],
  ];
  const shown = [...always, ...ifAny.filter(([count]) => count > 0)];
  return html`<section class="totals">
    ${shown.map(([count, meaning]) => html`<div class="total"><b>${grouped(count)}</b> ${meaning}</div>`)}
  </section>`;
}

function folded(title: string, names: readonly string[]): Html | false {
  const items = names.slice(0, MODELS_PER_FILE).map((name) => html`<li>${name}</li>`);
  const rest =
    names.length > items.length && html`<li>… and ${grouped(names.length - items.length)} more in summary.json</li>`;
  return names.length > 0 && html`<details><summary>${title}</summary><ul>${items}${rest}</ul></details>`;
}
