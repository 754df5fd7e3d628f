// A model in the JSON form that results use, read with the same checks and places as a typed one.
import type { Place } from "../../errors.ts";
import { invalidAt, quoted } from "../../model/parse.ts";
import { STEP_FUNCTIONS } from "../../model/regimes.ts";
import { isName, type Token, tokenize } from "../../model/tokens.ts";
import type { Comparison, Relation, StepFunction, Switch } from "../../model/types.ts";
import { type Block, type Equation, emptyBlock, ended, type Source, type Trigger, type TypedSwitch } from "./source.ts";

/** JSON.parse has no places, and it silently keeps the last of two equal keys. */
function scan(text: string): Token[] {
  const tokens: Token[] = [];
  let [line, lineStart] = [1, 0];
  for (const { 0: piece, index } of text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[-+.\w]+|\S|\n/gu)) {
    if (piece === "\n") [line, lineStart] = [line + 1, index + 1];
    else tokens.push({ kind: "sign", text: piece, line, column: index - lineStart + 1, spaced: false });
  }
  return ended(tokens, tokens[0]);
}

export function readJsonSource(text: string): Source {
  const json = new JsonReader(scan(text));
  const table = (kind: Equation["kind"]) => () => json.equations(kind);
  const names = () => json.names();
  const switches = () => json.entries((name): TypedSwitch => ({ name: asName(name), meaning: readSwitch(json) }));
  const events = () => json.list(() => readTrigger(json));
  const { definitions, states, outputs, nominal, experiments, regimes, ...others } = json.fields("model", {
    definitions: table("let"),
    states: table("rate"),
    outputs: table("output"),
    nominal: table("nominal"),
    inputs: names,
    known: names,
    cancelled: names,
    unknownInputs: names,
    experiments: () => json.entries((name) => readBlock(json, name)),
    switches,
    regimes: () => json.fields("model's regimes", { switches, events }),
  });
  json.finish();
  return {
    ...others,
    equations: [definitions, states, outputs, nominal].flatMap((equations) => equations ?? []),
    declaresSignals: true,
    blocks: experiments,
    switches: [...(others.switches ?? []), ...(regimes?.switches ?? [])],
    triggers: regimes?.events,
  };
}

function readBlock(json: JsonReader, name: Token): Block {
  const set = () => json.equations("plain");
  const event = () => json.fields("event", { at: json.formula, set }, "at", "set");
  const fields = json.fields("experiment", {
    initial: () => json.equations("initial"),
    set,
    observe: () => json.names(),
    rest: (keyword) => ({ keyword, set: set() }),
    events: () => json.list(event),
    start: json.formula,
    steady: () => json.names(),
  });
  return { ...emptyBlock(name), ...fields };
}

function readSwitch(json: JsonReader): Switch<Equation> {
  const relation = () => json.oneOf<Relation>([">", ">=", "="]);
  const comparison = (): Comparison<Equation> =>
    json.fields("comparison", { left: json.formula, relation, right: json.formula }, "left", "relation", "right");
  const kinds = () => json.oneOf(["test", ...(Object.keys(STEP_FUNCTIONS) as StepFunction[])] as const);
  const place = json.next();
  const readers = { kind: kinds, all: () => json.list(comparison), operand: json.formula };
  const { kind, all, operand } = json.fields("switch", readers, "kind");
  if (kind === "test" && all?.length) return { kind, all };
  if (kind !== "test" && operand) return { kind, operand };
  throw invalidAt(place, `this switch needs the field "${kind === "test" ? "all" : "operand"}"`);
}

function readTrigger(json: JsonReader): Trigger {
  const firesAtStart = () => json.oneOf(["true", "false"]) === "true";
  const readers = { trigger: json.formula, set: () => json.equations("plain"), firesAtStart };
  return { firesAtStart: false, ...json.fields("event", readers, "trigger", "set") };
}

class JsonReader {
  private position = 0;
  private readonly tokens: readonly Token[];

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens;
  }

  next(): Token {
    return this.tokens[this.position];
  }

  list<T>(item: () => T, [opening, closing] = "[]"): T[] {
    const items: T[] = [];
    this.expect(opening);
    while (!this.accept(closing)) {
      items.push(item());
      if (!this.accept(",") && this.next().text !== closing) throw this.expected(`"," or "${closing}"`);
    }
    return items;
  }

  entries<T>(readValue: (key: Token) => T): T[] {
    return this.list(() => {
      const key = this.scalar();
      this.expect(":");
      return readValue(key);
    }, "{}");
  }

  /** An object with a reader for each of its fields. One that is null counts as left out. */
  fields<T extends object, Needed extends keyof T & string = never>(
    what: string,
    readers: { [Key in keyof T]: (key: Token) => T[Key] },
    ...needed: Needed[]
  ): Partial<T> & Pick<T, Needed> {
    const opening = this.next();
    const values = new Map<string, unknown>();
    this.entries((key) => {
      if (key.text === "format" || key.text === "status") {
        throw invalidAt(key, "this is a result, not a model; `convert` writes out the new model that it holds");
      }
      if (!Object.hasOwn(readers, key.text)) {
        const fields = Object.keys(readers).join(", ");
        throw invalidAt(key, `a JSON ${what} has no field ${quoted(key)}; its fields are ${fields}`);
      }
      if (values.has(key.text)) throw invalidAt(key, `the field ${quoted(key)} appears twice; join the two`);
      if (!this.accept("null")) values.set(key.text, readers[key.text as keyof T](key));
    });
    const missing = needed.find((key) => !values.has(key));
    if (missing) throw invalidAt(opening, `this ${what} needs the field "${missing}"`);
    return Object.fromEntries(values) as T;
  }

  readonly formula = (name: Token): Equation => {
    const right = this.scalar();
    return { kind: "plain", name, right: tokensAt(right.text, right) };
  };

  equations(kind: Equation["kind"]): Equation[] {
    return this.entries((key) => ({ ...this.formula(asName(key)), kind }));
  }

  names(): Token[] {
    return this.list(() => asName(this.scalar()));
  }

  oneOf<Word extends string>(words: readonly Word[]): Word {
    const found = words.find((word) => this.accept(word) || this.accept(`"${word}"`));
    if (found === undefined) throw this.expected(`one of ${words.join(" ")}`);
    return found;
  }

  finish(): void {
    if (this.next().kind !== "end") throw this.expected("nothing more");
  }

  private scalar(): Token {
    const token = this.next();
    const value = /^-?\d/.test(token.text) ? token.text : stringValue(token.text);
    if (value === null) throw this.expected("a string");
    this.position++;
    return { ...token, kind: "name", text: value.normalize("NFC") };
  }

  private accept(sign: string): boolean {
    return this.next().text === sign && ++this.position > 0;
  }

  private expect(sign: string): void {
    if (!this.accept(sign)) throw this.expected(`"${sign}"`);
  }

  private expected(what: string): Error {
    const token = this.next();
    return invalidAt(token, `expected ${what} in the JSON model, but found ${quoted(token)}`);
  }
}

function asName(token: Token): Token {
  if (isName(token.text)) return token;
  throw invalidAt(token, `${quoted(token)} is not a name; use letters, digits and "_", starting with a letter`);
}

function stringValue(literal: string): string | null {
  try {
    return literal.startsWith('"') ? JSON.parse(literal) : null;
  } catch {
    return null;
  }
}

function tokensAt(text: string, { line, column }: Place): Token[] {
  return tokenize(text.replaceAll("\n", " ")).map((token) => ({ ...token, line, column: column + token.column }));
}
