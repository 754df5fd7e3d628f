import { Html, html } from "../html.ts";
import { type Row, STATUSES, VERDICT_MEANINGS, VERDICTS } from "./facts.ts";

/** Each column's heading and class. The script has the cells, in the same order. */
const HEADINGS = [
  ["Model", "text"],
  ["Status", "text"],
  ["States", "number"],
  ["Parameters", "number"],
  ["Not identifiable", "number"],
  ["Verdicts", "text"],
  ["Seconds", "number"],
  ["Notes", "text"],
];

/** JSON that cannot end the script element that holds it. */
export const scriptJson = (value: unknown) => JSON.stringify(value).replaceAll("<", "\\u003c");

/** A browser takes minutes to lay out 100,000 rows. So the rows are data, and the script draws those in view. */
export function modelTable(rows: readonly Row[]): Html {
  const present = STATUSES.filter((status) => rows.some((row) => row.status === status));
  const legend = VERDICTS.filter((_, index) => rows.some(({ verdicts }) => verdicts?.[index])).map(
    (verdict) => html`<span class="mark verdict-${verdict}">${VERDICT_MEANINGS[verdict]}</span>`,
  );
  const cells = rows.map((row) => [
    row.id,
    STATUSES.indexOf(row.status),
    row.states,
    row.verdicts,
    row.seconds,
    row.notes,
  ]);
  const data = { statuses: STATUSES, verdicts: Object.entries(VERDICT_MEANINGS), cells };
  return html`<section class="models">
    <div class="filters">
      <input id="search" type="search" placeholder="Filter by model or note" aria-label="Filter by model or note">
      <select id="status" aria-label="Status">
        <option value="">Every status</option>${present.map((status) => html`<option>${status}</option>`)}
      </select>
      <output id="shown"></output>
      <p class="legend">${legend}</p>
    </div>
    <div class="scroller"><table>
      <thead><tr>${HEADINGS.map(([heading, kind]) => html`<th class="${kind}"><button>${heading}</button></th>`)}</tr></thead>
      <tbody></tbody>
    </table></div>
    <button id="more" hidden>Show more</button>
    <script type="application/json" id="rows">${new Html(scriptJson(data))}</script>
  </section>`;
}
