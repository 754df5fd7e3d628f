// A model as the report shows it: its equations, its switches and events, and its experiments.
import type { ExperimentJson, ModelJson, Switch } from "../../engine/model/types.ts";
import type { Formulas } from "../../engine/result.ts";
import { type Html, html, joined, markupOf, type Part } from "../html.ts";
import { equations, type Typesetter } from "./typeset.ts";

/** Further experiments are folded away, so that they do not push the rest of the report out of sight. */
const UNFOLDED_EXPERIMENTS = 3;
/** A browser takes seconds to lay out many more. The JSON result has them all. */
const MAX_EXPERIMENTS = 200;

const RELATIONS = { ">": ">", ">=": "≥", "=": "=" };

type Fact = readonly [label: Part, content: Part];

function facts(heading: Part, rows: readonly Fact[]): Part {
  const filled = rows.filter(([, content]) => markupOf(content));
  const items = filled.map(([label, content]) => html`<dt>${label}</dt><dd>${content}</dd>`);
  return filled.length > 0 && html`<h4>${heading}</h4><dl class="facts">${items}</dl>`;
}

export function modelBlock(source: ModelJson, typesetter: Typesetter): Html {
  const { model, show } = typesetter.model(source);
  const rows = (table: Formulas = {}, mark = "") =>
    Object.entries(table).map(([name, right]) => [typesetter.name(name, mark), show(right)]);
  const assignments = (table: Formulas = {}, mark = "", sign = "=") =>
    joined(rows(table, mark).map(([left, right]) => html`<span class="value">${left} ${sign} ${right}</span>`));

  function meaning(stated: Switch<string>): Html {
    if (stated.kind !== "test") return html`${stated.kind}(${show(stated.operand)})`;
    const tests = stated.all.map(
      ({ left, relation, right }) => html`${show(left)} ${RELATIONS[relation]} ${show(right)}`,
    );
    return html`1 if ${joined(tests, " and ")}, and otherwise 0`;
  }

  function experiment([name, stated]: [string, ExperimentJson]): Part {
    const { initial, set, rest, events = [], start, observe = Object.keys(model.outputs), steady = [] } = stated;
    const hasSettings = rest && Object.keys(rest).length > 0;
    return facts(html`Experiment ${name}`, [
      ["With", assignments(set)],
      ["From", assignments(initial, "(0)")],
      ["First", rest && html`to a steady state${hasSettings && html`, with ${assignments(rest)}`}`],
      ["Starts at", start !== undefined && show(start)],
      ...events.map((event): Fact => [html`At ${show(event.at)}`, assignments(event.set, "", "←")]),
      ["Measures", typesetter.names(observe)],
      ["At steady state", typesetter.names(steady)],
    ]);
  }

  const dynamics = [...rows(model.definitions), ...rows(model.states, "'")];
  const switches = Object.entries(model.regimes?.switches ?? model.switches ?? {});
  const events = (model.regimes?.events ?? []).map(
    ({ trigger, set, firesAtStart }): Fact => [
      html`When ${show(trigger)} ${firesAtStart ? "starts at or turns" : "turns"} 1`,
      assignments(set, "", "←"),
    ],
  );
  const stated = Object.entries(model.experiments ?? {});
  const experiments = stated.slice(0, MAX_EXPERIMENTS).map(experiment);
  const folded = html`<details><summary>${stated.length - UNFOLDED_EXPERIMENTS} more</summary>
    ${experiments.slice(UNFOLDED_EXPERIMENTS)}
    ${stated.length > MAX_EXPERIMENTS && html`<p class="aside">The JSON result has the others.</p>`}</details>`;
  return html`${equations([...dynamics, ...rows(model.outputs)], dynamics.length)}
    ${facts(
      "Switches",
      switches.map(([name, each]) => [typesetter.name(name), meaning(each)]),
    )}
    ${facts("Events", events)}
    ${experiments.slice(0, UNFOLDED_EXPERIMENTS)}${stated.length > UNFOLDED_EXPERIMENTS && folded}`;
}
