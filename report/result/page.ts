// The report of one result: a single HTML file with no script and nothing to fetch.

import { changesNothing } from "../../engine/changes.ts";
import type { Illustration } from "../../engine/reparametrization/illustration/job.ts";
import type { Exchange, Identifiability, Reparametrization, Result, Status, Verdict } from "../../engine/result.ts";
import { type Html, html, joined, markupOf, type Part, page } from "../html.ts";
import { lookAlikeFigure, overlayFigure } from "./figures.ts";
import { card, section } from "./layout.ts";
import { mapBlock } from "./map.ts";
import { modelBlock } from "./model.ts";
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
  /** What is still being computed, on the web page. */
  readonly pending?: "analysis" | "plots";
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
  const head = { title: `${parts.title}: identifiability report`, style: parts.mathStyle + STYLE };
  return page(head, reportBody(result, parts));
}

export function reportBody(result: Result, parts: ReportParts): Html {
  const { identifiability, claims, notices = [], faults = [] } = result;
  const typesetter = new Typesetter(result);
  const found = result.reparametrization ?? result.localReparametrization;
  const rewritten = found && !changesNothing(found) ? found : null;
  const caution = (id: string, heading: string, items: readonly string[]) =>
    items.length > 0 &&
    html`<div id="${id}" class="caution"><h3>${heading}</h3>${items.map((item) => html`<p>${typesetter.sentence(item)}</p>`)}</div>`;
  return html`<main>
    <header>
      <p class="eyebrow">Identifiability report</p><h1>${parts.title}</h1>
      ${caution("notices", "Is this the question that you meant?", notices)}
      ${outcome(result, parts, typesetter)}
    </header>
    ${section("verdicts", "What the measurements can tell", identifiability && verdicts(identifiability, result, typesetter))}
    ${section("equations", "The equations", models(result, rewritten, typesetter))}
    ${section("map", "What the new names mean", rewritten && mapBlock(rewritten, result, typesetter))}
    ${parts.pending !== "analysis" && plots(result, rewritten, parts, typesetter)}
    ${section("assumptions", "Assumptions", bullets(result.assumptions, typesetter))}
    ${section("claims", "How sure this is", claims && certainty(claims, typesetter))}
    ${caution("faults", "Faults of the program, which did not stop this answer; please report them", faults)}
    <footer class="aside">Made by Hypercircle ${parts.version}. The analysis is structural: it assumes exact, continuous
    measurements, and says nothing about noise.</footer>
  </main>`;
}

function outcome(result: Result, { pending }: ReportParts, typesetter: Typesetter): Html {
  const { status, reason, reparametrization, localReparametrization: local } = result;
  const isRunning = pending === "analysis";
  const isUnchanged = status === "global" && reparametrization !== null && changesNothing(reparametrization);
  const ending = isUnchanged
    ? "The model needs no change: the measurements determine all its parameters."
    : HEADLINES[status];
  const offered = local && changesNothing(local) ? "The model as it stands" : "The new model below";
  return html`<div class="outcome is-${isRunning ? "pending" : status}">
    <p>${isRunning ? "The analysis goes on. This is what it has found so far." : ending}</p>
    ${reason && !isRunning && html`<p>${typesetter.sentence(reason)}</p>`}
    ${local && !reparametrization && html`<p>${offered} is <b>locally</b> identifiable: several separate sets of its values may fit the same measurements.</p>`}
  </div>`;
}

const bullets = (items: readonly string[], typesetter: Typesetter) =>
  items.length > 0 && html`<ul>${items.map((item) => html`<li>${typesetter.sentence(item)}</li>`)}</ul>`;

function verdicts(identifiability: Identifiability, { model, exchanges = [] }: Result, typesetter: Typesetter): Html {
  const { parameters, states, functions, experiments } = identifiability;
  const { known = [], inputs = [], unknownInputs = [], experiments: stated } = model ?? {};
  const isOpen = (input: string) => !stated || Object.values(stated).some(({ set = {} }) => !Object.hasOwn(set, input));
  const listing = (label: string, names: readonly string[]) =>
    names.length > 0 && html`<p>${label}: ${typesetter.names(names)}.</p>`;
  const tables = Object.keys(states).length > 0 ? [parameters, states] : [parameters];
  const rows = Object.entries(VERDICTS).map(([verdict, [label, meaning]]) => {
    const groups = tables.map((table) =>
      Object.keys(table).filter((name) => table[name] === verdict && !known.includes(name)),
    );
    const cells = groups.map((names) => html`<td>${names.length > 0 ? typesetter.names(names) : "–"}</td>`);
    const head = html`<span class="badge verdict-${verdict}">${label}</span><span class="aside">${meaning}</span>`;
    return groups.flat().length > 0 && html`<tr><th scope="row">${head}</th>${cells}</tr>`;
  });
  const areAllGlobal = Object.values(parameters).every((verdict) => verdict === "global");
  const combinations = (areAllGlobal ? [] : (functions ?? [])).filter((formula) => !known.includes(formula));
  const chips = combinations.map((formula) => html`<li>${typesetter.formula(formula)}</li>`);
  const names = Object.keys(stated ?? {});
  const scope = names.length === 1 ? `the experiment ${names[0]}` : `the ${names.length} experiments together`;
  return html`<p class="aside">${stated ? `For ${scope}, as stated.` : "For generic initial values."}</p>
    <table class="verdicts"><tr><td></td><th scope="col">Parameters</th>${tables.length > 1 && html`<th scope="col">States</th>`}</tr>${rows}</table>
    ${exchanges.length > 0 && html`<p>The measurements stay the same under each of these exchanges:</p><ul>${exchanges.map((each) => exchange(each, typesetter))}</ul>`}
    ${listing("Taken as known", known)}
    ${listing("Inputs, taken as known and generic", inputs.filter(isOpen))}
    ${listing("Inputs, taken as unknown", unknownInputs)}
    ${chips.length > 0 && html`<p>The measurements determine these quantities, and whatever can be computed from them:</p><ul class="chips">${chips}</ul>`}
    ${experiments > 1 && !stated && html`<p>That takes ${experiments} experiments, with different initial values or inputs.</p>`}`;
}

function exchange({ parameters, states }: Exchange, typesetter: Typesetter): Html {
  const moves = [...Object.entries(parameters), ...Object.entries(states)].map(
    ([name, image]) => html`${typesetter.name(name)} → ${typesetter.formula(image)}`,
  );
  return html`<li>${joined(moves)}</li>`;
}

function models(result: Result, rewritten: Reparametrization | null, typesetter: Typesetter): Part {
  const { model, reparametrization, localModel } = result;
  if (!model) return null;
  const other = rewritten?.model ?? localModel;
  const heading = reparametrization ? "New model" : "New model: locally identifiable";
  const cards = [
    card(other ? "Original model" : "The model", modelBlock(model, typesetter)),
    other && card(heading, modelBlock(other, typesetter), "accent"),
  ];
  return html`<div class="pair">${cards}</div>
    <p class="aside">A prime is a rate of change. The shaded rows are the ${!model.experiments && "measured "}outputs.</p>`;
}

function plots(result: Result, rewritten: Reparametrization | null, parts: ReportParts, typesetter: Typesetter): Part {
  const { illustration, interruption, pending } = parts;
  const missing = (cause: string) =>
    html`<p class="aside">${pending ? "The plot is being drawn." : `There is no plot: ${interruption ?? cause}.`}</p>`;
  const noRun = rewritten?.constant
    ? "the new model's constant is not simulated"
    : "no values were found at which the measurements can be simulated over time";
  const overlay = illustration ? overlayFigure(illustration, result, typesetter) : missing(noRun);
  if (!rewritten) {
    const isDrawn = result.model?.experiments ?? result.reparametrization ?? result.localReparametrization;
    return section("overlay", "The measurements, simulated", isDrawn && overlay);
  }
  const isUnique = Object.values(result.identifiability?.parameters ?? {}).every((verdict) => verdict === "global");
  const none = html`<p>There are none: other values of the parameters give other measurements.</p>`;
  const lookAlikes = illustration?.lookAlikes
    ? lookAlikeFigure(illustration, illustration.lookAlikes, result, typesetter)
    : missing(illustration ? "no second set of real values was found to draw" : noRun);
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
