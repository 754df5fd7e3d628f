import { chooseDefinitions } from "../../model/definitions.ts";
import { symbolsOf } from "../../model/expression.ts";
import { formulasOf, namesOf } from "../../model/model.ts";
import { operandsOf, switchesOf } from "../../model/regimes.ts";
import type { Assignments, Expression, Model } from "../../model/types.ts";
import { escapeMarkup } from "../markup.ts";
import { MathWriter } from "./mathml.ts";

/** SBML itself reserves none of these, but simulators and libSBML's formula text give them a meaning. */
export const RESERVED = "time Time TIME avogadro pi exponentiale true false inf INF infinity nan NaN notanumber".split(
  " ",
);

export function element(opening: string, children: readonly string[]): string[] {
  if (children.length === 0) return [];
  return [`<${opening}>`, ...children.map((line) => `  ${line}`), `</${opening.split(" ")[0]}>`];
}

const withMath = (opening: string, body: string) =>
  element(opening, [`<math xmlns="http://www.w3.org/1998/Math/MathML">${body}</math>`]);

/**
 * A model in SBML level 3 version 2, as it is put together. It starts with the rates and what they need.
 * A new state need be neither an amount nor positive, so every name is a parameter, and a state has a rate rule.
 */
export class SbmlDocument {
  readonly math: MathWriter;
  /** The formulas that are long enough to have a name. */
  readonly definitions: ReadonlyMap<Expression, string>;
  /** Every id in use. */
  readonly ids: Set<string>;
  private readonly values = new Map<string, number | undefined>();
  private readonly variable = new Set<string>();
  private readonly initialAssignments: string[][] = [];
  private readonly rules: string[][] = [];
  private readonly events: string[][] = [];

  /** The model's names are legal ids, and `t` is time. No id that the document invents is `reserved`. */
  constructor(model: Model, reserved: readonly string[] = []) {
    const switches = switchesOf(model);
    this.definitions = chooseDefinitions(formulasOf(model), [...namesOf(model), ...reserved]);
    this.ids = new Set([...namesOf(model), ...reserved, ...this.definitions.values()]);
    // Written out inside each other, switches would grow exponentially.
    const nested = new Set(symbolsOf([...switches.values()].flatMap(operandsOf)));
    this.math = new MathWriter(this.definitions, new Map([...switches].filter(([name]) => !nested.has(name))));
    for (const [id, meaning] of switches) if (nested.has(id)) this.rule(id, this.math.valueOfSwitch(meaning));
    for (const [node, id] of this.definitions) this.rule(id, this.math.define(node));
    for (const [id, rate] of model.states) {
      this.declare(id, undefined, true);
      this.rules.push(withMath(`rateRule variable="${id}"`, this.math.write(rate)));
    }
  }

  declare(id: string, value?: number, isVariable = false): void {
    this.values.set(id, value ?? this.values.get(id));
    if (isVariable) this.variable.add(id);
  }

  rule(id: string, body: string): void {
    this.declare(id, undefined, true);
    this.rules.push(withMath(`assignmentRule variable="${id}"`, body));
  }

  initially(id: string, body: string): void {
    this.initialAssignments.push(withMath(`initialAssignment symbol="${id}"`, body));
  }

  /** Events that are triggered together act in the order in which they were added. */
  event(trigger: string, set: Assignments, options: { firesAtStart: boolean; usesValuesAtTrigger: boolean }): void {
    for (const id of set.keys()) this.declare(id, undefined, true);
    const assignments = [...set].flatMap(([id, value]) =>
      withMath(`eventAssignment variable="${id}"`, this.math.write(value)),
    );
    this.events.push(
      element(`event useValuesFromTriggerTime="${options.usesValuesAtTrigger}"`, [
        ...withMath(`trigger initialValue="${!options.firesAtStart}" persistent="true"`, trigger),
        ...withMath("priority", `<cn>${-this.events.length}</cn>`),
        ...element("listOfEventAssignments", assignments),
      ]),
    );
  }

  /** `originals` has the names from before they were made legal. */
  lines(
    notes: readonly string[],
    originals: ReadonlyMap<string, string>,
    annotation: readonly string[] = [],
  ): string[] {
    const parameters = [...this.values].map(
      ([id, value]) =>
        `<parameter id="${id}" name="${escapeMarkup(originals.get(id) ?? id)}"` +
        `${value === undefined ? "" : ` value="${value}"`} constant="${!this.variable.has(id)}"/>`,
    );
    const paragraphs = notes.map((note) => `<p>${escapeMarkup(note)}</p>`);
    return [
      '<?xml version="1.0" encoding="UTF-8"?>',
      ...element(
        'sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"',
        element("model", [
          ...element("notes", element('body xmlns="http://www.w3.org/1999/xhtml"', paragraphs)),
          ...element("annotation", annotation),
          ...element("listOfParameters", parameters),
          ...element("listOfInitialAssignments", this.initialAssignments.flat()),
          ...element("listOfRules", this.rules.flat()),
          ...element("listOfEvents", this.events.flat()),
        ]),
      ),
    ];
  }
}
