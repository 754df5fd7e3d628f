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

/** Unicode's classes take milliseconds to compile, so text that is all ASCII gets patterns without them. */
export const isAscii = (text: string) => !/[\x80-\uffff]/.test(text);

const ASCII_PATTERNS = patternsWith(String.raw`[A-Za-z_]\w*`, String.raw`\w`);
let unicodePatterns: typeof ASCII_PATTERNS | undefined;

function patternsFor(text: string) {
  if (isAscii(text)) return ASCII_PATTERNS;
  unicodePatterns ??= patternsWith(String.raw`${LETTER}(?:${LETTER}|[\p{Nd}\p{M}₀-₉])*`, String.raw`\p{L}\p{N}\p{M}_`);
  return unicodePatterns;
}

function patternsWith(name: string, wordCharacters: string) {
  const token = [
    String.raw`([^\S\n]+|[\u200b-\u200d\u2060\u00ad]+)`,
    `(${name})`,
    String.raw`((?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−]?\d+)?)`,
    `(⁻?[${SUPERSCRIPTS}]+)`,
    String.raw`\*\*|//|:=|\.\.\.|\.[*/^]|[^]`,
  ].join("|");
  return {
    wholeName: new RegExp(`^${name}$`, "u"),
    token: new RegExp(token, "uy"),
    /** The analyses start their own names with #, and the parts of such a name may be joined by more of them. */
    internalName: new RegExp(`#[${wordCharacters}#.:]*`, "uy"),
  };
}

export function isName(text: string): boolean {
  return patternsFor(text).wholeName.test(text);
}

/** The last token is always of the kind `end`. Lines end in \n, and comments are gone by now. */
export function tokenize(source: string, { internalNames = false } = {}): Token[] {
  const { token, internalName } = patternsFor(source);
  const tokens: Token[] = [];
  let line = 1;
  let column = 1;
  let spaced = false;
  const push = (kind: Token["kind"], text: string) => {
    tokens.push({ kind, text, line, column, spaced });
    spaced = false;
  };
  for (let offset = 0; offset < source.length; ) {
    const pattern = internalNames && source[offset] === "#" ? internalName : token;
    pattern.lastIndex = offset;
    const [text, space, name, numeral, superscript] = pattern.exec(source) as RegExpExecArray;
    if (space) spaced = true;
    else if (name || pattern === internalName) push("name", text);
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
