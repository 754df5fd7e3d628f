// The report of one result: a single HTML file with no script and nothing to fetch.

import { changed, changesNothing } from "../../engine/changes.ts";
import type { Illustration } from "../../engine/reparametrization/illustration/job.ts";
import type { Formulas, Identifiability, Reparametrization, Result, Status, Verdict } from "../../engine/result.ts";
import { type Html, html, joined, markupOf, type Part, page } from "../html.ts";
import { lookAlikeFigure, overlayFigure } from "./figures.ts";
import { STYLE } from "./style.ts";
import { Typesetter } from "./typeset.ts";

export interface ReportParts {
  readonly title: string;
  readonly version: string;
  /** KaTeX's style sheet, with its fonts inside. */
  readonly mathStyle: string;
  readonly illustration: Illustration | null;
  /** Why a plot is missing, if a limit or a fault is the cause. */
  readonly interruption?: string;
}

const HEADLINES: Record<Status, string> = {
  global: "There is an equivalent model whose parameters can all be determined from the measurements.",
  impossible: "No equivalent model has only globally identifiable parameters.",
  "needs-constant": "An equivalent model with globally identifiable parameters needs an algebraic constant.",
  done: "The analysis is complete.",
  undecided: "The search ended with neither a new model nor a proof that there is none.",
  timeout: "The analysis was stopped before its end. This is what it had found.",
  unsupported: "The model is outside the method.",
  invalid: "The model could not be read.",
  failed: "The analysis failed.",
};

/** The name of each verdict, and what it means. */
const VERDICTS: Record<Verdict, [string, string]> = {
  global: ["Globally identifiable", "Exactly one value fits perfect data."],
  local: ["Locally identifiable", "A few separate values fit equally well."],
  "at-least-local": ["At least locally identifiable", "One value fits, or a few separate ones."],
  non: ["Not identifiable", "A whole range of values fits equally well."],
  open: ["Not decided", "Neither identifiability nor its absence was shown."],
};

export function reportPage(result: Result, parts: ReportParts): string {
  const { status, reason, identifiability, reparametrization, claims } = result;
  const typesetter = new Typesetter(result);
  const isUnchanged = status === "global" && reparametrization !== null && changesNothing(reparametrization);
  const headline = isUnchanged
    ? "The model needs no change: the measurements determine all its parameters."
    : HEADLINES[status];
  const body = html`<main>
    <header>
      <p class="eyebrow">Identifiability report</p><h1>${parts.title}</h1>
      <div class="outcome is-${status}"><p>${headline}</p>${reason && html`<p>${typesetter.sentence(reason)}</p>`}</div>
    </header>
    ${section("verdicts", "What the measurements can tell", identifiability && verdicts(identifiability, result, typesetter))}
    ${section("equations", "The equations", models(result, isUnchanged, typesetter))}
    ${section("map", "What the new names mean", reparametrization && !isUnchanged && map(reparametrization, result, typesetter))}
    ${reparametrization && plots(result, parts, typesetter)}
    ${section("assumptions", "Assumptions", bullets(result.assumptions, typesetter))}
    ${section("claims", "How sure this is", claims && certainty(claims, typesetter))}
    <footer class="aside">Made by Hypercircle ${parts.version}. The analysis is structural: it assumes exact, continuous
    measurements, and says nothing about noise.</footer>
  </main>`;
  return page({ title: `${parts.title}: identifiability report`, style: parts.mathStyle + STYLE }, body);
}

const section = (id: string, heading: string, body: Part) =>
  markupOf(body) && html`<section id="${id}"><h2>${heading}</h2>${body}</section>`;

const card = (heading: Part, body: Part, className = "") =>
  markupOf(body) && html`<div class="card ${className}"><h3>${heading}</h3>${body}</div>`;

const bullets = (items: readonly string[], typesetter: Typesetter) =>
  items.length > 0 && html`<ul>${items.map((item) => html`<li>${typesetter.sentence(item)}</li>`)}</ul>`;

function verdicts(identifiability: Identifiability, { model }: Result, typesetter: Typesetter): Html {
  const { parameters, states, functions, experiments } = identifiability;
  const known = model?.known ?? [];
  const rows = Object.entries(VERDICTS).map(([verdict, [label, meaning]]) => {
    const groups = [parameters, states].map((table) =>
      Object.keys(table).filter((name) => table[name] === verdict && !known.includes(name)),
    );
    const cells = groups.map((names) => html`<td>${names.length > 0 ? typesetter.names(names) : "–"}</td>`);
    const head = html`<span class="badge verdict-${verdict}">${label}</span><span class="aside">${meaning}</span>`;
    return groups.flat().length > 0 && html`<tr><th scope="row">${head}</th>${cells}</tr>`;
  });
  const combinations = (functions ?? []).filter((formula) => !known.includes(formula));
  const chips = combinations.map((formula) => html`<li>${typesetter.formula(formula)}</li>`);
  return html`<table class="verdicts"><tr><td></td><th scope="col">Parameters</th><th scope="col">States</th></tr>${rows}</table>
    ${known.length > 0 && html`<p>Taken as known: ${typesetter.names(known)}.</p>`}
    ${chips.length > 0 && html`<p>The measurements determine these quantities, and whatever can be computed from them:</p><ul class="chips">${chips}</ul>`}
    ${experiments > 1 && html`<p>That takes ${experiments} experiments, with different initial values or inputs.</p>`}`;
}

function models({ model, reparametrization, localModel }: Result, isUnchanged: boolean, typesetter: Typesetter): Part {
  if (!model) return null;
  const other = isUnchanged ? undefined : (reparametrization?.model ?? localModel);
  const heading = reparametrization ? "New model" : "Best model: locally identifiable";
  return html`<div class="pair">${card("Original model", typesetter.model(model))}${other && card(heading, typesetter.model(other), "accent")}</div>
    <p class="aside">A prime is a rate of change. The shaded rows are the measured outputs.
    ${model.inputs.length > 0 && html`Known inputs: ${typesetter.names(model.inputs)}.`}</p>`;
}

function map(reparametrization: Reparametrization, { lifted, specialization }: Result, typesetter: Typesetter): Html {
  const { parameters, states, constant, dropped = [], singular, inverse = {} } = reparametrization;
  const table = (formulas: Formulas) => Object.keys(formulas).length > 0 && typesetter.definitions(formulas);
  const kept = Object.entries({ ...parameters, ...states }).filter(([name, formula]) => name === formula);
  const zeros = (singular ?? []).map((formula) => typesetter.formula(formula, " = 0"));
  const fixed = Object.entries(specialization?.fixed ?? {}).map(
    ([name, value]) => html`${typesetter.name(name)} = ${typesetter.formula(value)}`,
  );
  return html`<div class="pair">
      ${card("New parameters", table(changed(parameters)))}${card("New states", table(changed(states)))}
      ${card("Added for terms that are not rational", table(lifted ?? {}))}
      ${card(html`One way back${fixed.length > 0 && html`, with ${joined(fixed)}`}`, table(changed(inverse)))}
    </div>
    ${constant && html`<p>${typesetter.name(constant.name)} is a constant with ${typesetter.formula(constant.polynomial, " = 0")}.</p>`}
    ${kept.length > 0 && html`<p>Unchanged: ${typesetter.names(kept.map(([name]) => name))}.</p>`}
    ${dropped.length > 0 && html`<p>The new model does without ${typesetter.names(dropped)}.</p>`}
    ${zeros.length > 0 && html`<p class="caution">The map breaks down where ${joined(zeros, " or ")}. At such values, use the original model.</p>`}`;
}

function plots(result: Result, { illustration, interruption }: ReportParts, typesetter: Typesetter): Part {
  const missing = (cause: string) => html`<p class="aside">There is no plot: ${interruption ?? cause}.</p>`;
  const noRun = result.reparametrization?.constant
    ? "the new model's constant is not simulated"
    : "no values were found at which both models can be simulated";
  const isUnique = Object.values(result.identifiability?.parameters ?? {}).every((verdict) => verdict === "global");
  const none = html`<p>There are none: other values of the parameters give other measurements.</p>`;
  const lookAlikes = illustration?.lookAlikes
    ? lookAlikeFigure(illustration, illustration.lookAlikes, result, typesetter)
    : missing(illustration ? "no second set of real values was found to draw" : noRun);
  const overlay = illustration ? overlayFigure(illustration, result, typesetter) : missing(noRun);
  return [
    section("look-alikes", "Different parameters, the same measurements", isUnique ? none : lookAlikes),
    section("overlay", "The new model gives the same measurements", overlay),
  ];
}

function certainty({ exact, probabilistic }: NonNullable<Result["claims"]>, typesetter: Typesetter): Part {
  const chance = html`<p class="aside">A check at random points can err, but only with a very small probability.</p>`;
  const cards = [
    card("Proved in exact arithmetic", bullets(exact, typesetter)),
    card("Checked at random points", probabilistic.length > 0 && [bullets(probabilistic, typesetter), chance]),
  ];
  return markupOf(cards) && html`<div class="pair">${cards}</div>`;
}
