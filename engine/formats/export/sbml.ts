import { chooseDefinitions } from "../../model/definitions.ts";
import { symbol } from "../../model/expression.ts";
import { namesOf, parametersOf, rightSidesOf } from "../../model/model.ts";
import { nominalValues } from "../../model/simulation/simulate.ts";
import type { Model } from "../../model/types.ts";
import { escapeMarkup } from "../markup.ts";
import { mathWriter } from "./mathml.ts";
import { asciiName, hasClock, renameFor, withoutClock } from "./names.ts";

/** SBML itself reserves none of these, but simulators and libSBML's formula text give them a meaning. */
const RESERVED = "time Time TIME avogadro pi exponentiale true false inf INF infinity nan NaN notanumber".split(" ");
const TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>';

function element(opening: string, children: readonly string[]): string[] {
  return children.length === 0
    ? []
    : [`<${opening}>`, ...children.map((line) => `  ${line}`), `</${opening.split(" ")[0]}>`];
}

/**
 * Level 3 version 2. A new state need be neither an amount nor positive, so states are parameters with rate rules.
 * An annotation says which names are outputs, inputs and known, since SBML has no words for that.
 */
export function writeSbml(original: Model, notes: readonly string[]): string[] {
  const clock = hasClock(original);
  const { model, originals } = renameFor(
    clock ? withoutClock(original) : original,
    asciiName,
    clock ? RESERVED : [...RESERVED, "t"],
  );
  const values = nominalValues(model);
  const definitions = chooseDefinitions(rightSidesOf(model), namesOf(model));
  const references = new Map([...definitions].map(([node, name]) => [node, `<ci>${name}</ci>`]));
  const math = mathWriter(references.set(symbol("t"), TIME));

  const parameter = (id: string, constant: boolean, value = values.get(id)) =>
    `<parameter id="${id}" name="${escapeMarkup(originals.get(id) ?? id)}"` +
    `${value === undefined ? "" : ` value="${value}"`} constant="${constant}"/>`;
  const variables = [...model.states.keys(), ...model.inputs, ...definitions.values(), ...model.outputs.keys()];
  const parameters = [
    ...parametersOf(model).flatMap((id) => (id === "t" ? [] : parameter(id, true))),
    ...variables.map((id) => parameter(id, false)),
  ];
  const rules = [
    ...[...definitions].flatMap(([node, id]) => element(`assignmentRule variable="${id}"`, [math(node, true)])),
    ...[...model.outputs].flatMap(([id, value]) => element(`assignmentRule variable="${id}"`, [math(value)])),
    ...[...model.states].flatMap(([id, rate]) => element(`rateRule variable="${id}"`, [math(rate)])),
  ];
  const roles = [
    ...[...model.outputs.keys()].map((id) => `<output id="${id}"/>`),
    ...model.inputs.map((id) => `<input id="${id}"/>`),
    ...model.known.map((id) => `<known id="${id}"/>`),
    ...[...originals].map(([id, name]) => `<rename id="${id}" name="${escapeMarkup(name)}"/>`),
  ];
  const paragraphs = notes.map((note) => `<p>${escapeMarkup(note)}</p>`);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...element(
      'sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"',
      element("model", [
        ...element("notes", element('body xmlns="http://www.w3.org/1999/xhtml"', paragraphs)),
        ...element("annotation", element('roles xmlns="urn:hypercircle:roles:1"', roles)),
        ...element("listOfParameters", parameters),
        ...element("listOfRules", rules),
      ]),
    ),
  ];
}
