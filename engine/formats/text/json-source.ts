// A model in the JSON form that results use, read with the same checks and places as a typed one.
import type { Place } from "../../errors.ts";
import { invalidAt, quoted } from "../../model/parse.ts";
import { isName, type Token, tokenize } from "../../model/tokens.ts";
import { type Equation, ended, type Source } from "./statements.ts";

const TABLES = new Map<string, Equation["kind"]>([
  ["definitions", "let"],
  ["states", "rate"],
  ["outputs", "output"],
  ["nominal", "nominal"],
]);
const FIELDS = [...TABLES.keys(), "inputs", "known", "cancelled"];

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
  const tokens = scan(text);
  let position = 0;
  const expected = (what: string) =>
    invalidAt(tokens[position], `expected ${what} in the JSON model, but found ${quoted(tokens[position])}`);
  const accept = (sign: string) => tokens[position].text === sign && ++position > 0;
  const expect = (sign: string) => {
    if (!accept(sign)) throw expected(`"${sign}"`);
  };
  const items = (opening: string, closing: string, item: () => void) => {
    if (accept("null")) return;
    expect(opening);
    while (!accept(closing)) {
      item();
      if (!accept(",") && tokens[position].text !== closing) throw expected(`"," or "${closing}"`);
    }
  };
  const scalar = (): Token => {
    const token = tokens[position];
    const value = /^-?\d/.test(token.text) ? token.text : stringValue(token.text);
    if (value === null) throw expected("a string");
    position++;
    return { ...token, kind: "name", text: value.normalize("NFC") };
  };
  const name = (): Token => {
    const token = scalar();
    if (isName(token.text)) return token;
    throw invalidAt(token, `${quoted(token)} is not a name; use letters, digits and "_", starting with a letter`);
  };

  const equations: Equation[] = [];
  const lists = { inputs: [] as Token[], known: [] as Token[], cancelled: [] as Token[] };
  items("{", "}", () => {
    const field = scalar();
    expect(":");
    const kind = TABLES.get(field.text);
    if (kind) {
      items("{", "}", () => {
        const left = name();
        expect(":");
        const right = scalar();
        equations.push({ kind, name: left, right: tokensAt(right.text, right) });
      });
    } else if (FIELDS.includes(field.text)) {
      items("[", "]", () => lists[field.text as keyof typeof lists].push(name()));
    } else if (field.text === "format" || field.text === "status") {
      throw invalidAt(field, "this is a result, not a model; `convert` writes out the new model that it holds");
    } else throw invalidAt(field, `a JSON model has no field ${quoted(field)}; its fields are ${FIELDS.join(", ")}`);
  });
  if (tokens[position].kind !== "end") throw expected("nothing more");
  return { equations, ...lists };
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
