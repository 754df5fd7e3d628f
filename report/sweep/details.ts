import { changed } from "../../engine/changes.ts";
import { equations, modelLines } from "../../engine/model/lines.ts";
import type { ModelJson } from "../../engine/model/types.ts";
import type { Reparametrization, Result, Verdict } from "../../engine/result.ts";
import { type Html, html } from "../html.ts";
import {
  counted,
  experimentNames,
  grouped,
  localModelOf,
  type SweptModel,
  VERDICT_MEANINGS,
  VERDICTS,
} from "./facts.ts";

/** For each block of formulas. The page must stay light with thousands of models; the JSON files have everything. */
const MAX_BLOCK_LENGTH = 6000;
const MAX_LINE_LENGTH = 600;

const shortened = (text: string) => (text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)} …` : text);

function block(title: string, lines: readonly string[]): Html | false {
  const shown: string[] = [];
  for (let length = 0; shown.length < lines.length && length < MAX_BLOCK_LENGTH; ) {
    shown.push(shortened(lines[shown.length]));
    length += shown[shown.length - 1].length;
  }
  if (shown.length < lines.length) shown.push(`… and ${grouped(lines.length - shown.length)} more in the JSON result`);
  return lines.length > 0 && html`<h3>${title}</h3><pre>${shown.join("\n")}</pre>`;
}

function bullets(title: string, items: readonly string[] = []): Html | false {
  return items.length > 0 && html`<h3>${title}</h3><ul>${items.map((item) => html`<li>${shortened(item)}</li>`)}</ul>`;
}

function verdictList(title: string, verdicts: readonly [string, Verdict][], quality: string): Html | false {
  const groups = VERDICTS.map((verdict) => {
    const names = verdicts.filter(([, found]) => found === verdict).map(([name]) => name);
    const meaning = VERDICT_MEANINGS[verdict].replace("identifiable", quality);
    return (
      names.length > 0 &&
      html`<dt class="mark verdict-${verdict}">${meaning} (${names.length})</dt><dd>${names.join(", ")}</dd>`
    );
  });
  return verdicts.length > 0 && html`<h3>${title}</h3><dl>${groups}</dl>`;
}

function identifiabilityOf(result: Result): Html | false {
  const { identifiability, model } = result;
  if (!identifiability) return false;
  const { transcendenceDegree, observableDimension, experiments, functions } = identifiability;
  const unknown = Object.entries(identifiability.parameters);
  const states = Object.entries(identifiability.states);
  const combinations = transcendenceDegree - (model?.known.length ?? 0);
  const isOneParameter = (formula: string) =>
    Object.hasOwn(identifiability.parameters, formula) || model?.known.includes(formula);
  const stated = experimentNames(result);
  return html`<p>
      ${stated.length > 0 ? `In ${counted(stated.length, "stated experiment")} (${shortened(stated.join(", "))}), the` : "The"} outputs determine ${counted(combinations, "independent combination")} of
      ${counted(unknown.length, "unknown parameter")}, and ${counted(observableDimension, "combination")} of
      ${counted(states.length, "state")}.
      ${stated.length === 0 && experiments > 1 && `That takes ${experiments} experiments.`}
    </p>
    ${verdictList("Parameters", unknown, "identifiable")} ${verdictList("States", states, "observable")}
    ${block("Identifiable combinations", functions?.filter((formula) => !isOneParameter(formula)) ?? [])}`;
}

function namesOf(map?: Reparametrization | null): string[] {
  return map ? [map.parameters, map.states].flatMap((names) => equations(changed(names))) : [];
}

/** One model's result, as the side panel shows it. */
export function detailsOf({ id, result }: SweptModel): Html {
  const { status, reason, reparametrization: found } = result;
  const newNames = namesOf(found);
  const linesOf = (model?: ModelJson | null) => (model ? modelLines(model) : []);
  const isUnchanged =
    found !== null &&
    newNames.length === 0 &&
    Object.keys(result.specialization?.fixed ?? {}).length === 0 &&
    !found.dropped?.length;
  return html`<h2>${id}</h2>
    <p><span class="mark is-${status}">${status}</span> <a href="results/${encodeURIComponent(id)}.json">JSON result</a></p>
    ${reason !== null && html`<p class="reason">${shortened(reason)}</p>`}
    ${result.notices?.map((notice) => html`<p class="reason caution">${notice}</p>`)}
    ${isUnchanged && html`<p>The model needs no change.</p>`}
    ${identifiabilityOf(result)}
    ${!isUnchanged && block("New model", linesOf(found?.model))}
    ${block("What the new names mean", newNames)}
    ${block("Algebraic constant", found?.constant ? [`${found.constant.polynomial} = 0`] : [])}
    ${block("Locally identifiable model", linesOf(localModelOf(result)))}
    ${block("What its names mean", namesOf(result.localReparametrization))}
    ${block("States added for terms that are not rational", equations(result.lifted ?? {}))}
    ${block("Model", linesOf(result.model))}
    ${bullets("Faults that did not stop the answer", result.faults)}
    ${bullets("Assumptions", result.assumptions)}
    ${bullets("Checked in exact arithmetic", result.claims?.exact)}
    ${bullets("Checked at random points", result.claims?.probabilistic)}`;
}
