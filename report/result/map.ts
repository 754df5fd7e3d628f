// What the new names mean, and where the map to them breaks down.
import { changed, newPoles, unitsOfNewNames } from "../../engine/changes.ts";
import type { Formulas, Reparametrization, Result } from "../../engine/result.ts";
import { type Html, html, joined, type Part } from "../html.ts";
import { card } from "./layout.ts";
import type { Typesetter } from "./typeset.ts";

export function mapBlock(reparametrization: Reparametrization, result: Result, typesetter: Typesetter): Html {
  const { lifted, specialization } = result;
  const units = unitsOfNewNames(result, reparametrization);
  const {
    parameters,
    states,
    constant,
    dropped = [],
    singular,
    inverse = {},
    experimentStates = {},
  } = reparametrization;
  const table = (formulas: Formulas) => Object.keys(formulas).length > 0 && typesetter.definitions(formulas);
  const kept = Object.entries({ ...parameters, ...states }).filter(([name, formula]) => name === formula);
  const zeros = (singular ?? []).map((formula) => typesetter.formula(formula, " = 0"));
  const fixed = Object.entries(specialization?.fixed ?? {}).map(
    ([name, value]) => html`${typesetter.name(name)} = ${typesetter.formula(value)}`,
  );
  return html`<div class="pair">
      ${card("New parameters", table(changed(parameters)))}${card("New states", table(changed(states)))}
      ${Object.entries(experimentStates).map(([name, own]) => card(html`New states in the experiment ${name}`, table(own)))}
      ${card("Added for terms that are not rational", table(lifted ?? {}))}
      ${card(html`One way back${fixed.length > 0 && html`, with ${joined(fixed)}`}`, table(changed(inverse)))}
    </div>
    ${units.size > 0 && unitList(units, typesetter)}
    ${constant && html`<p>${typesetter.name(constant.name)} is a constant with ${typesetter.formula(constant.polynomial, " = 0")}.</p>`}
    ${kept.length > 0 && html`<p>Unchanged: ${typesetter.names(kept.map(([name]) => name))}.</p>`}
    ${dropped.length > 0 && html`<p>The new model does without ${typesetter.names(dropped)}.</p>`}
    ${zeros.length > 0 && html`<p class="caution">The map breaks down where ${joined(zeros, " or ")}. At such values, use the original model.</p>`}
    ${reparametrization.singularIsPartial && html`<p class="aside">The new states may also become dependent at values that are not listed.</p>`}
    ${poles(newPoles(result, reparametrization), typesetter)}`;
}

function unitList(units: ReadonlyMap<string, string>, typesetter: Typesetter): Html {
  const groups = [...new Set(units.values())].map((unit) => {
    const names = typesetter.names([...units.keys()].filter((name) => units.get(name) === unit));
    return unit === "1" ? html`${names} without a unit` : html`${names} in ${unit}`;
  });
  const legend = [...units.values()].some((unit) => unit.includes("[")) && ", with [x] for that of x";
  return html`<p>Units${legend}: ${joined(groups, "; ")}.</p>`;
}

function poles({ names, divisors }: ReturnType<typeof newPoles>, typesetter: Typesetter): Part {
  const formulas = joined(
    divisors.map((divisor) => typesetter.formula(divisor)),
    " and by ",
  );
  const causes = [
    names.length > 0 && html`${typesetter.names(names)} can be infinite`,
    divisors.length > 0 && html`the new equations divide by ${formulas}, which can be 0`,
  ].filter(Boolean);
  return (
    causes.length > 0 &&
    html`<p class="caution">Even where the old names are positive, ${joined(causes, ", and ")}.
    No answer without such a pole was found.</p>`
  );
}
