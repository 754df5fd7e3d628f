import type { Place } from "../errors.ts";

export interface Token extends Place {
  /** `sign` is any other character, so that text which is skipped needs no grammar. */
  readonly kind: "name" | "number" | "sign" | "newline" | "end";
  /** Typographic signs are given in their ASCII spelling. */
  readonly text: string;
  /** Whether white space comes just before. */
  readonly spaced: boolean;
}

const SPELLINGS = new Map(
  Object.entries({
    "-": ["−", "–", "‐", "‑", "‒", "－"],
    "+": ["＋"],
    "*": ["·", "⋅", "∙", "×", "∗", "•", ".*"],
    "/": ["÷", "∕", "⁄", "./"],
    "^": ["**", ".^"],
    "'": ["′", "’", "‘", "´", "ʹ", "ʼ"],
    "''": ["″"],
    "=": ["＝"],
    "(": ["（"],
    ")": ["）"],
  }).flatMap(([ascii, others]) => others.map((other) => [other, ascii])),
);

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const LETTER = String.raw`(?![ʹʼ])[\p{L}_]`;
const NAME = String.raw`${LETTER}(?:${LETTER}|[\p{Nd}\p{M}₀-₉])*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const TOKEN = new RegExp(
  [
    String.raw`([^\S\n]+|[\u200b-\u200d\u2060\u00ad]+)`,
    `(${NAME})`,
    String.raw`((?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−]?\d+)?)`,
    `(⁻?[${SUPERSCRIPTS}]+)`,
    String.raw`\*\*|//|:=|\.\.\.|\.[*/^]|[^]`,
  ].join("|"),
  "uy",
);
/** The analyses start their own names with #, and the parts of such a name may be joined by more of them. */
const INTERNAL_NAME = /#[\p{L}\p{N}\p{M}_#.:]*/uy;

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** The last token is always of the kind `end`. Lines end in \n, and comments are gone by now. */
export function tokenize(source: string, { internalNames = false } = {}): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let column = 1;
  let spaced = false;
  const push = (kind: Token["kind"], text: string) => {
    tokens.push({ kind, text, line, column, spaced });
    spaced = false;
  };
  for (let offset = 0; offset < source.length; ) {
    const pattern = internalNames && source[offset] === "#" ? INTERNAL_NAME : TOKEN;
    pattern.lastIndex = offset;
    const [text, space, name, numeral, superscript] = pattern.exec(source) as RegExpExecArray;
    if (space) spaced = true;
    else if (name || pattern === INTERNAL_NAME) push("name", text);
    else if (numeral) push("number", text.replace("−", "-"));
    else if (superscript) {
      push("sign", "^");
      if (text.startsWith("⁻")) push("sign", "-");
      push("number", [...text.replace("⁻", "")].map((digit) => SUPERSCRIPTS.indexOf(digit)).join(""));
    } else if (text === "\n") push("newline", text);
    else if (SPELLINGS.get(text) === "''") {
      push("sign", "'");
      push("sign", "'");
    } else push("sign", SPELLINGS.get(text) ?? text);
    offset += text.length;
    if (text === "\n") [line, column] = [line + 1, 1];
    else column += text.length === 1 ? 1 : [...text].length;
  }
  push("end", "");
  return tokens;
}
