// The statements of one Antimony model, as the network that its SBML would give.
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { claimName } from "../../../model/model.ts";
import { buildAt, invalidAt, unsupportedAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { listed } from "../../notices.ts";
import { parseFormula } from "../../petab/parse-formula.ts";
import { type Formula, nameFormula, namesIn, partsOf } from "../../sbml/formula.ts";
import type { Lambda } from "../../sbml/mathml.ts";
import { formulasOf, type Network, type NetworkEvent, type Participation, type Quantity } from "../../sbml/network.ts";
import { isArrow, missingRate, readAntimonyReaction } from "../reactions.ts";
import { findOutside, splitOutside, textOf, written } from "../script.ts";
import { enclosed, implicitEquation, readNames } from "../statements.ts";

const QUALIFIERS = /^(const|var|species|compartment|formula|substanceOnly)$/;
const CONSTANTS = /^(time|pi|true|false|inf|infinity)$/i;
const RENAMED = new Map([
  ["exponentiale", "exp(1)"],
  ["avogadro", "6.02214179e23"],
]);
/** The parser of formulas would take `log` for PEtab's, which has another base and another order of arguments. */
const LOG = "logarithm_";
/** Attributes that only describe or draw an element. */
const DESCRIPTIVE = /^(sboTerm|kineticLaw|layout|style|position|size|color|shape|align_\w+|font\w*|x|y|width|height)$/i;

/** What is known of a name so far. Antimony lets its statements come in any order. */
interface Element {
  readonly name: Token;
  kind?: Exclude<Quantity["kind"], "parameter">;
  compartment?: string;
  isFixed?: boolean;
  isAmount?: boolean;
  conversionFactor?: Formula;
  initial?: Formula;
  rule?: Formula;
  rate?: Formula;
}

export class NetworkBuilder {
  readonly unread: Token[][] = [];
  private readonly elements = new Map<string, Element>();
  private readonly functions = new Map<string, Lambda>();
  private readonly participations: Participation[] = [];
  private readonly events: { event: NetworkEvent; priority: number }[] = [];
  private readonly functionNames: ReadonlySet<string>;
  private readonly taken: Set<string>;
  private conversionFactor?: Formula;

  constructor(functions: readonly Token[][], statements: readonly Token[][]) {
    this.taken = new Set(statements.flatMap((statement) => statement.map(({ text }) => text)));
    this.functionNames = new Set(functions.map((tokens) => tokens[1]?.text));
    for (const tokens of functions) this.defineFunction(tokens);
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index];
      if (!statement.some(isArrow)) this.read(statement);
      else {
        const next = statements[index + 1] ?? [];
        const isRate =
          !next.some((token) => isArrow(token) || token.text === ":") &&
          findAssignment(next) < 0 &&
          !QUALIFIERS.test(next[0]?.text);
        this.addReaction(statement, isRate ? (statements[++index] ?? []) : []);
      }
    }
  }

  network(): Network {
    const fallback = claimName("default_compartment", this.taken);
    const changed = new Set(this.events.flatMap(({ event }) => [...event.changes.keys()]));
    const quantities = [...this.elements.values()].map((element): Quantity => {
      const { name, kind = "parameter", compartment, isFixed = false, initial, rule, rate } = element;
      const id = name.text;
      if (kind === "reaction" && !rule) throw missingRate(name);
      if (rule && (rate || changed.has(id)))
        throw invalidAt(name, `${id} is set by ":=", so nothing else may change it`);
      // Antimony writes the initial amount of a species as a number over its compartment.
      const isAssigned = initial !== undefined && namesIn(initial).some((used) => used !== compartment);
      const facts: Quantity = { id, kind, place: placeOf(name), rule, rate, ...(!rule && { initial, isAssigned }) };
      if (kind !== "species") return facts;
      const isConstant = !rule && !rate && !changed.has(id) && isFixed;
      const isAmount = element.isAmount || compartment === undefined;
      const conversionFactor = element.conversionFactor ?? this.conversionFactor;
      const isBoundary = isFixed || rule !== undefined || rate !== undefined;
      return {
        ...facts,
        species: { compartment: compartment ?? fallback, isAmount, isBoundary, isConstant, conversionFactor },
      };
    });
    const place = { line: 1, column: 1 };
    if (quantities.some(({ species }) => species?.compartment === fallback)) {
      quantities.push({ kind: "compartment", id: fallback, place, initial: { kind: "number", value: QQ.one, place } });
    }
    return {
      quantities: new Map(quantities.map((quantity) => [quantity.id, quantity])),
      functions: this.functions,
      participations: this.participations,
      events: this.events.toSorted((a, b) => b.priority - a.priority).map(({ event }) => event),
      assumptions: [],
    };
  }

  /** `y = B` looks like an output, but in Antimony it is a constant with the initial value of B. */
  notices(): string[] {
    const quantities = [...this.network().quantities.values()];
    const used = new Set(quantities.flatMap(formulasOf).flatMap(namesIn));
    const isSpecies = (name: string) => this.elements.get(name)?.kind === "species";
    const names = quantities
      .filter(
        ({ kind, id, initial, rate }) =>
          kind === "parameter" && !rate && !used.has(id) && initial && namesIn(initial).some(isSpecies),
      )
      .map(({ id }) => id);
    if (names.length === 0) return [];
    return [
      `In Antimony, "=" gives ${listed(names)} a value at the start, and makes no output. To say what is measured, pass --outputs.`,
    ];
  }

  private element(name: Token): Element {
    if (name.kind !== "name") throw invalidAt(name, `expected a name, but found "${name.text}"`);
    const element = this.elements.get(name.text) ?? { name };
    this.elements.set(name.text, element);
    return element;
  }

  private setKind(name: Token, kind: Element["kind"]): Element {
    const element = this.element(name);
    if (element.kind && element.kind !== kind)
      throw invalidAt(name, `${name.text} is a ${element.kind}, so it is no ${kind}`);
    return Object.assign(element, { kind });
  }

  /** A name that is new is a parameter. `parameters` are those of a function, whose body may use no others. */
  private formula(tokens: readonly Token[], before: Token, parameters?: readonly string[]): Formula {
    const isUnit = (token: Token, index: number) =>
      token.kind === "name" && token.spaced && tokens[index - 1]?.kind === "number";
    const spelled = tokens
      .filter((token, index) => !isUnit(token, index))
      .map((token, index, all) => ({
        ...token,
        text: token.text === "log" && all[index + 1]?.text === "(" ? LOG : (RENAMED.get(token.text) ?? token.text),
      }));
    const place = placeOf(tokens[0] ?? before);
    const meaningOf = (name: string) => {
      if (parameters?.includes(name) || this.elements.has(name)) return nameFormula(name, place);
      if (CONSTANTS.test(name)) return undefined;
      this.element({ ...before, ...place, kind: "name", text: name });
      return nameFormula(name, place);
    };
    const formula = buildAt(place, () => parseFormula(textOf(spelled), place, meaningOf));
    const two: Formula = { kind: "number", value: QQ.fromInteger(2n), place };
    for (const part of partsOf(formula)) {
      if (part.kind !== "operator") continue;
      if (this.functionNames.has(part.name)) Object.assign(part, { kind: "call" });
      else if (part.name === LOG) Object.assign(part, { name: part.operands.length === 1 ? "ln" : "log" });
      else if (part.name === "root" && part.operands.length === 1)
        Object.assign(part, { operands: [two, ...part.operands] });
      else if (part.name === "sqr") Object.assign(part, { name: "power", operands: [...part.operands, two] });
    }
    return formula;
  }

  /** `function name(a, b) body` */
  private defineFunction(tokens: readonly Token[]): void {
    const [keyword, name, opening] = tokens;
    if (opening?.text !== "(") throw invalidAt(keyword, "expected function NAME(a, b), its formula, and end");
    const list = enclosed(tokens, 2);
    const parameters = readNames(list).map(({ text }) => text);
    this.functions.set(name.text, { parameters, body: this.formula(tokens.slice(list.length + 4), name, parameters) });
  }

  private addReaction(typed: readonly Token[], rate: readonly Token[]): void {
    // A reaction's own compartment has no effect on the equations.
    const withoutPlace = (tokens: readonly Token[]) =>
      tokens.filter(({ text }, index) => text !== "in" && tokens[index - 1]?.text !== "in");
    const head = withoutPlace(typed);
    const { place, label, reactants, products } = readAntimonyReaction(head, withoutPlace(rate));
    const name = label ?? { ...place, kind: "name", text: claimName(`_J${this.participations.length}`, this.taken) };
    if (this.elements.get(name.text)?.kind === "reaction")
      throw invalidAt(name, `a second reaction is named ${name.text}`);
    for (const [sign, side] of [
      [-1, reactants],
      [1, products],
    ] as const) {
      for (const { species, factors, isFixed } of side) {
        for (const factor of factors) if (factor.kind === "name") this.element(factor).kind ??= "stoichiometry";
        this.setKind(species, "species").isFixed ||= isFixed;
        const stoichiometry = this.formula(
          written(species, "1", ...factors.flatMap((factor) => ["*", [{ ...factor, spaced: false }]])),
          species,
        );
        this.participations.push({
          reaction: name.text,
          species: species.text,
          sign,
          stoichiometry,
          place: placeOf(species),
        });
      }
    }
    // Without a rate here, a statement such as `J1 = k*A` must give it.
    const reaction = this.setKind(name, "reaction");
    reaction.rule = rate.length > 0 ? this.formula(withoutPlace(rate), place) : reaction.initial;
  }

  private read(statement: Token[]): void {
    const [first, second] = statement;
    const body = second?.text === ":" ? statement.slice(2) : statement;
    if (body[0]?.text === "at") this.addEvent(body);
    else if (body[0]?.kind === "number" && body[1]?.text === "=") throw implicitEquation(body[0]);
    else if (body !== statement && body[1]?.text === "(" && findOutside(body, ({ text }) => /^[<>]$/.test(text)) < 0) {
      throw unsupportedAt(first, "submodels are not read; convert the model to SBML, flattened");
    } else if (first.text === "unit" || (second?.text === "." && DESCRIPTIVE.test(statement[2]?.text))) return;
    else if (second?.text === "." && statement[2]?.text === "conversionFactor") {
      const factor = this.formula(statement.slice(4), first);
      if (first.text === "model") this.conversionFactor = factor;
      else this.element(first).conversionFactor = factor;
    } else if (QUALIFIERS.test(first.text)) this.declare(statement);
    else if (!this.readItem(statement, [])) this.unread.push(statement);
  }

  private declare(statement: readonly Token[]): void {
    const count = statement.findIndex(({ text }) => !QUALIFIERS.test(text));
    const qualifiers = statement.slice(0, count).map(({ text }) => text);
    for (const item of splitOutside(statement.slice(count), ","))
      if (!this.readItem(item, qualifiers)) this.unread.push(item);
  }

  /** `$S in C = 3 has mole`, `v := k*S` or `x' = -k*x`. Returns whether it is one of these. */
  private readItem(item: readonly Token[], qualifiers: readonly string[]): boolean {
    const unit = item.findIndex(({ text }) => text === "has");
    const tokens = item.slice(item[0].text === "$" ? 1 : 0, unit < 0 ? undefined : unit);
    const at = tokens.findIndex(({ text }) => text === "in");
    const [, compartment] = at < 0 ? [] : tokens.splice(at, 2);
    const [name, ...rest] = tokens;
    const sign = findAssignment(rest);
    const isRate = sign === 1 && rest[0].text === "'";
    const saysNothing = rest.length === 0 && qualifiers.length === 0 && !compartment && unit < 0;
    if (name?.kind !== "name" || saysNothing || (rest.length > 0 && sign !== 0 && !isRate)) return false;

    const kind = (["species", "compartment"] as const).find((each) => qualifiers.includes(each));
    const element = kind ? this.setKind(name, kind) : this.element(name);
    if (compartment) element.compartment = this.setKind(compartment, "compartment").name.text;
    if (item[0].text === "$" || qualifiers.includes("const")) element.isFixed = true;
    else if (qualifiers.includes("var")) element.isFixed = false;
    element.isAmount ||= qualifiers.includes("substanceOnly");
    // A name with "=" and nothing after it has no value.
    if (sign < 0 || sign === rest.length - 1) return true;
    const isRule = rest[sign].text === ":=" || element.kind === "reaction";
    element[isRate ? "rate" : isRule ? "rule" : "initial"] = this.formula(rest.slice(sign + 1), rest[sign]);
    return true;
  }

  /** `at time > 5, t0 = false: x = 0, k = 2*k` */
  private addEvent([keyword, ...rest]: readonly Token[]): void {
    const colon = findOutside(rest, ({ text }) => text === ":");
    const [trigger = [], ...settings] = splitOutside(rest.slice(0, Math.max(colon, 0)), ",");
    if (trigger.length === 0) throw invalidAt(keyword, 'expected an event, as in "at time > 5: x = 0"');
    const after = trigger.findIndex(({ text }) => text === "after");
    if (after >= 0 && Number(textOf(trigger.slice(0, after))) !== 0)
      throw unsupportedAt(keyword, "events with a delay are not supported");
    const options = new Map(settings.map(([name, , ...value]) => [name.text, textOf(value)]));
    const priority = Number(options.get("priority") ?? 0);
    if (Number.isNaN(priority)) throw unsupportedAt(keyword, "the priority of an event must be a number");
    const changes = splitOutside(rest.slice(colon + 1), ",").map(([name, sign, ...value]) => {
      if (sign?.text !== "=" || this.element(name).kind === "reaction")
        throw invalidAt(name, "expected an assignment, as in x = 0");
      return [name.text, this.formula(value, sign)] as const;
    });
    const event = {
      trigger: this.formula(trigger.slice(after + 1), keyword),
      changes: new Map(changes),
      firesAtStart: options.get("t0") === "false",
      usesValuesAtTrigger: options.get("fromTrigger") !== "false",
      isPersistent: options.get("persistent") !== "false",
    };
    if (changes.length > 0) this.events.push({ event, priority });
  }
}

const placeOf = ({ line, column }: Token) => ({ line, column });

function findAssignment(tokens: readonly Token[]): number {
  return findOutside(tokens, ({ text }) => text === "=" || text === ":=");
}
