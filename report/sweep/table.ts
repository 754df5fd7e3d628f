import { type Html, html } from "../html.ts";
import { detailsOf } from "./details.ts";
import {
  grouped,
  STATUSES,
  type SweptModel,
  stateCount,
  unknownVerdicts,
  VERDICT_MEANINGS,
  VERDICTS,
} from "./facts.ts";

const MAX_REASON_LENGTH = 300;
/** Without it, like causes sort together. The model's own view has it. */
const PLACE = /^(.*, )?line \d+, column \d+: /;

const HEADINGS = [
  ["Model", "text"],
  ["Status", "text"],
  ["States", "number"],
  ["Parameters", "number"],
  ["Not identifiable", "number"],
  ["Verdicts", "text"],
  ["Seconds", "number"],
  ["Reason", "text"],
];

/** A cell sorts by its `data-key` if it has one, and otherwise by its text. Empty cells go last. */
const numberCell = (value: number | undefined, format = grouped) =>
  value === undefined ? html`<td></td>` : html`<td class="number" data-key="${value}">${format(value)}</td>`;

function rowOf(model: SweptModel): Html {
  const { id, result, seconds } = model;
  const verdicts = unknownVerdicts(result);
  const counts = VERDICTS.map((verdict) => ({
    verdict,
    count: verdicts?.filter(([, found]) => found === verdict).length ?? 0,
  })).filter(({ count }) => count > 0);
  const non = counts.find(({ verdict }) => verdict === "non")?.count ?? 0;
  const description = counts.map(({ verdict, count }) => `${count} ${VERDICT_MEANINGS[verdict]}`).join(", ");
  const shares = verdicts?.length
    ? html`<td data-key="${non / verdicts.length}"><span class="shares" role="img" aria-label="${description}" title="${description}">
        ${counts.map(({ verdict, count }) => html`<i class="verdict-${verdict}" style="flex:${count}"></i>`)}
      </span></td>`
    : html`<td></td>`;
  return html`<tr data-id="${id}" data-status="${result.status}">
    <td><button class="open">${id}</button><template>${detailsOf(model)}</template></td>
    <td data-key="${STATUSES.indexOf(result.status)}"><span class="mark is-${result.status}">${result.status}</span></td>
    ${numberCell(stateCount(result))} ${numberCell(verdicts?.length)} ${numberCell(verdicts && non)} ${shares}
    ${numberCell(seconds, (value) => value.toFixed(2))}
    <td class="reason">${result.reason?.replace(PLACE, "").slice(0, MAX_REASON_LENGTH)}</td>
  </tr>`;
}

export function modelTable(models: readonly SweptModel[]): Html {
  const present = STATUSES.filter((status) => models.some(({ result }) => result.status === status));
  const verdicts = new Set(
    models.flatMap(({ result }) => unknownVerdicts(result)?.map(([, verdict]) => verdict) ?? []),
  );
  const legend = VERDICTS.filter((verdict) => verdicts.has(verdict)).map(
    (verdict) => html`<span class="mark verdict-${verdict}">${VERDICT_MEANINGS[verdict]}</span>`,
  );
  return html`<section class="models">
    <div class="filters">
      <input id="search" type="search" placeholder="Filter by model or reason" aria-label="Filter by model or reason">
      <select id="status" aria-label="Status">
        <option value="">Every status</option>${present.map((status) => html`<option>${status}</option>`)}
      </select>
      <output id="shown"></output>
      <p class="legend">${legend}</p>
    </div>
    <div class="scroller"><table>
      <thead><tr>${HEADINGS.map(([heading, kind]) => html`<th class="${kind}"><button>${heading}</button></th>`)}</tr></thead>
      <tbody>${models.map(rowOf)}</tbody>
    </table></div>
  </section>`;
}
