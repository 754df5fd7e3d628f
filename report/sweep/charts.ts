import type { Status } from "../../engine/result.ts";
import { type Html, html } from "../html.ts";
import { grouped, type Row, STATUS_MEANINGS, STATUSES } from "./facts.ts";

/** The most states in each class of size. */
const SIZE_LIMITS = [2, 5, 10, 20, 50, 100, Infinity];

function countsOf(models: readonly Row[]): [Status, number][] {
  return STATUSES.map((status): [Status, number] => [
    status,
    models.filter((model) => model.status === status).length,
  ]).filter(([, count]) => count > 0);
}

const percent = (part: number, whole: number) => `${((100 * part) / whole).toFixed(2)}%`;

/** Each bar is a button that filters the table. */
export function statusChart(models: readonly Row[]): Html {
  const counts = countsOf(models);
  const most = Math.max(...counts.map(([, count]) => count));
  const bars = counts.map(
    ([status, count]) => html`<button class="status-bar" data-status="${status}" aria-pressed="false">
      <span><b>${status}</b> <small>${STATUS_MEANINGS[status]}</small></span>
      <span class="count">${grouped(count)}</span>
      <span class="track"><i class="is-${status}" style="width:${percent(count, most)}"></i></span>
    </button>`,
  );
  return html`<figure><figcaption>By status</figcaption>${bars}</figure>`;
}

export function sizeChart(models: readonly Row[]): Html {
  const classes = SIZE_LIMITS.map((limit, index) => {
    const least = (SIZE_LIMITS[index - 1] ?? 0) + 1;
    const members = models.filter(({ states = 0 }) => states >= least && states <= limit);
    return { label: limit === Infinity ? `${least}+` : `${least}–${limit}`, members };
  });
  const most = Math.max(1, ...classes.map(({ members }) => members.length));
  const columns = classes.map(({ label, members }) => {
    const counts = countsOf(members);
    const description = `${label} states: ${counts.map(([status, count]) => `${count} ${status}`).join(", ") || "none"}`;
    return html`<div class="column" role="img" aria-label="${description}" title="${description}">
      <div class="plot"><div class="stack" style="height:${percent(members.length, most)}">
        ${counts.map(([status, count]) => html`<i class="is-${status}" style="flex:${count}"></i>`)}
        <span class="count">${grouped(members.length)}</span>
      </div></div>
      <small>${label}</small>
    </div>`;
  });
  const sized = classes.flatMap(({ members }) => members);
  const unsized = models.length - sized.length;
  return html`<figure class="sizes">
    <figcaption>By number of states ${unsized > 0 && html`<small>without ${grouped(unsized)} that gave no model</small>`}</figcaption>
    <div class="columns">${columns}</div>
    <p class="legend">${countsOf(sized).map(([status]) => html`<span class="mark is-${status}">${status}</span>`)}</p>
  </figure>`;
}
