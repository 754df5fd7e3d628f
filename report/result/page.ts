// The report of one result: a single HTML file with no script and nothing to fetch.

import { changed, changesNothing } from "../../engine/changes.ts";
import { escapeMarkup } from "../../engine/formats/markup.ts";
import type { Illustration } from "../../engine/reparametrization/illustration/job.ts";
import type { Formulas, Identifiability, Reparametrization, Result, Status, Verdict } from "../../engine/result.ts";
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
  const title = escapeMarkup(parts.title);
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; font-src data:">
<title>${title}: identifiability report</title>
<style>${parts.mathStyle}${STYLE}</style>
</head>
<body>
<main>
<header>
  <p class="eyebrow">Identifiability report</p>
  <h1>${title}</h1>
  <div class="outcome ${status}"><p>${headline}</p>${reason ? `<p>${typesetter.sentence(reason)}</p>` : ""}</div>
</header>
${[
  section(
    "verdicts",
    "What the measurements can tell",
    identifiability && verdicts(identifiability, result, typesetter),
  ),
  section("equations", "The equations", models(result, isUnchanged, typesetter)),
  section(
    "map",
    "What the new names mean",
    reparametrization && !isUnchanged && map(reparametrization, result, typesetter),
  ),
  ...(reparametrization ? plots(result, parts, typesetter) : []),
  section("assumptions", "Assumptions", bullets(result.assumptions, typesetter)),
  section("claims", "How sure this is", claims && certainty(claims, typesetter)),
].join("")}
<footer>Made by Hypercircle ${escapeMarkup(parts.version)}. The analysis is structural: it assumes exact, continuous
measurements, and says nothing about noise.</footer>
</main>
</body>
</html>
`;
}

function section(id: string, heading: string, body: string | null | undefined | false): string {
  return body ? `<section id="${id}"><h2>${heading}</h2>${body}</section>\n` : "";
}

function bullets(items: readonly string[], typesetter: Typesetter): string {
  return items.length === 0 ? "" : `<ul>${items.map((item) => `<li>${typesetter.sentence(item)}</li>`).join("")}</ul>`;
}

function card(heading: string, body: string, className = ""): string {
  return body && `<div class="card ${className}"><h3>${heading}</h3>${body}</div>`;
}

function verdicts(identifiability: Identifiability, { model }: Result, typesetter: Typesetter): string {
  const { parameters, states, functions, experiments } = identifiability;
  const known = model?.known ?? [];
  const rows = Object.entries(VERDICTS).flatMap(([verdict, [label, meaning]]) => {
    const cells = [parameters, states].map((table) =>
      typesetter.names(Object.keys(table).filter((name) => table[name] === verdict && !known.includes(name))),
    );
    const head = `<th scope="row"><span class="badge ${verdict}">${label}</span><span class="aside">${meaning}</span></th>`;
    return cells.some(Boolean) ? `<tr>${head}${cells.map((cell) => `<td>${cell || "–"}</td>`).join("")}</tr>` : [];
  });
  const combinations = (functions ?? []).filter((formula) => !known.includes(formula));
  const chips = combinations.map((formula) => `<li>${typesetter.formula(formula)}</li>`).join("");
  return [
    `<table class="verdicts"><tr><td></td><th scope="col">Parameters</th><th scope="col">States</th></tr>${rows.join("")}</table>`,
    known.length > 0 ? `<p>Taken as known: ${typesetter.names(known)}.</p>` : "",
    chips &&
      `<p>The measurements determine these quantities, and whatever can be computed from them:</p><ul class="chips">${chips}</ul>`,
    experiments > 1 ? `<p>That takes ${experiments} experiments, with different initial values or inputs.</p>` : "",
  ].join("");
}

function models(
  { model, reparametrization, localModel }: Result,
  isUnchanged: boolean,
  typesetter: Typesetter,
): string {
  if (!model) return "";
  const other = isUnchanged ? undefined : (reparametrization?.model ?? localModel);
  const heading = reparametrization ? "New model" : "Best model: locally identifiable";
  const inputs = model.inputs.length > 0 ? ` Known inputs: ${typesetter.names(model.inputs)}.` : "";
  return `<div class="pair">${card("Original model", typesetter.model(model))}${other ? card(heading, typesetter.model(other), "accent") : ""}</div>
    <p class="aside">A prime is a rate of change. The shaded rows are the measured outputs.${inputs}</p>`;
}

function map(reparametrization: Reparametrization, { lifted, specialization }: Result, typesetter: Typesetter): string {
  const { parameters, states, constant, dropped = [], singular, inverse = {} } = reparametrization;
  const table = (formulas: Formulas) => (Object.keys(formulas).length > 0 ? typesetter.definitions(formulas) : "");
  const kept = Object.entries({ ...parameters, ...states }).flatMap(([name, formula]) =>
    name === formula ? [name] : [],
  );
  const zeros = (singular ?? []).map((formula) => typesetter.formula(formula, " = 0"));
  const fixed = Object.entries(specialization?.fixed ?? {}).map(
    ([name, value]) => `${typesetter.name(name)} = ${typesetter.formula(value)}`,
  );
  return [
    `<div class="pair">${card("New parameters", table(changed(parameters)))}${card("New states", table(changed(states)))}`,
    card("Added for terms that are not rational", table(lifted ?? {})),
    card(`One way back${fixed.length > 0 ? `, with ${fixed.join(", ")}` : ""}`, table(changed(inverse))),
    "</div>",
    constant
      ? `<p>${typesetter.name(constant.name)} is a constant with ${typesetter.formula(constant.polynomial, " = 0")}.</p>`
      : "",
    kept.length > 0 ? `<p>Unchanged: ${typesetter.names(kept)}.</p>` : "",
    dropped.length > 0 ? `<p>The new model does without ${typesetter.names(dropped)}.</p>` : "",
    zeros.length > 0
      ? `<p class="caution">The map breaks down where ${zeros.join(" or ")}. At such values, use the original model.</p>`
      : "",
  ].join("");
}

function plots(result: Result, { illustration, interruption }: ReportParts, typesetter: Typesetter): string[] {
  const missing = (cause: string) => `<p class="aside">There is no plot: ${escapeMarkup(interruption ?? cause)}.</p>`;
  const noRun = result.reparametrization?.constant
    ? "the new model's constant is not simulated"
    : "no values were found at which both models can be simulated";
  const isUnique = Object.values(result.identifiability?.parameters ?? {}).every((verdict) => verdict === "global");
  const lookAlikes = illustration?.lookAlikes
    ? lookAlikeFigure(illustration, illustration.lookAlikes, result, typesetter)
    : missing(illustration ? "no second set of real values was found to draw" : noRun);
  return [
    section(
      "look-alikes",
      "Different parameters, the same measurements",
      isUnique ? "<p>There are none: other values of the parameters give other measurements.</p>" : lookAlikes,
    ),
    section(
      "overlay",
      "The new model gives the same measurements",
      illustration ? overlayFigure(illustration, result, typesetter) : missing(noRun),
    ),
  ];
}

function certainty({ exact, probabilistic }: NonNullable<Result["claims"]>, typesetter: Typesetter): string {
  const chance = '<p class="aside">A check at random points can err, but only with a very small probability.</p>';
  const cards =
    card("Proved in exact arithmetic", bullets(exact, typesetter)) +
    card("Checked at random points", probabilistic.length > 0 ? bullets(probabilistic, typesetter) + chance : "");
  return cards && `<div class="pair">${cards}</div>`;
}
