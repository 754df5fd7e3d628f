// What the readers of other tools' scripts share.
import { InputError } from "../../errors.ts";
import { symbol } from "../../model/expression.ts";
import { invalidAt, parseTokens } from "../../model/parse.ts";
import { type Token, tokenize } from "../../model/tokens.ts";
import { listed } from "../notices.ts";
import { type Equation, ended, type Functions } from "./source.ts";
import { depthChange, splitAt } from "./statements.ts";

/** Enough to find the statement by. */
const EXCERPT_LENGTH = 40;

export const LEAVES_LINE_OPEN = new Set([..."+-*/^=~,\\", "...", "//", ":=", "<-", "%>%", "|>"]);

/** Spaces in place of the text, which keeps every later place as it is. */
export const blanked = (text: string) => text.replace(/[^\n]/gu, " ");

export const withoutLineEnds = (tokens: readonly Token[]) =>
  tokens.filter(({ kind }) => kind !== "newline" && kind !== "end");

/** Tokens for a formula that the file implies. Those of the texts all get the given place. */
export function written({ line, column }: Token, ...parts: (string | readonly Token[])[]): Token[] {
  return parts.flatMap((part) =>
    typeof part === "string"
      ? withoutLineEnds(tokenize(part)).map((token) => ({ ...token, line, column, spaced: true }))
      : withoutLineEnds(part),
  );
}

export function equationOf(kind: Equation["kind"], name: Token, right: readonly Token[]): Equation {
  return { kind, name, right: ended(withoutLineEnds(right), name) };
}

/** Makes one token of each run of signs that spells one of these, which come longest first. */
export function joinSigns(tokens: readonly Token[], spellings: readonly string[]): Token[] {
  const joined: Token[] = [];
  for (let index = 0; index < tokens.length; ) {
    const isSpelled = (spelling: string) =>
      spelling[0] === tokens[index].text &&
      [...spelling].every(
        (sign, ahead) => tokens[index + ahead]?.text === sign && (ahead === 0 || !tokens[index + ahead].spaced),
      );
    const text = tokens[index].kind === "sign" ? spellings.find(isSpelled) : undefined;
    joined.push(text === undefined ? tokens[index] : { ...tokens[index], text });
    index += text?.length ?? 1;
  }
  return joined;
}

export function positionsOf(tokens: readonly Token[], ...texts: string[]): number[] {
  const positions: number[] = [];
  for (let index = 0; index < tokens.length; index++) {
    if (texts.every((text, ahead) => tokens[index + ahead]?.text === text)) positions.push(index);
  }
  return positions;
}

/** Splits at the separators that are in no brackets. */
export function splitOutside(tokens: readonly Token[], ...separators: string[]): Token[][] {
  let depth = 0;
  return splitAt(tokens, (token) => {
    depth = Math.max(depth + depthChange(token), 0);
    return depth === 0 && separators.includes(token.text);
  });
}

/** A line goes on while a bracket is open, and after an operator or a comma. The lines hold no line ends. */
export function logicalLines(tokens: readonly Token[]): Token[][] {
  let [depth, last] = [0, ""];
  const lines = splitAt(tokens, (token) => {
    depth = Math.max(depth + depthChange(token), 0);
    if (token.kind !== "newline") last = token.text;
    return token.kind === "newline" && depth === 0 && !LEAVES_LINE_OPEN.has(last);
  });
  return lines
    .map((line) => withoutLineEnds(line).filter(({ text }) => text !== "\\" && text !== "..."))
    .filter(({ length }) => length > 0);
}

/** The position of the first such token that is in no brackets, or -1. */
export function findOutside(tokens: readonly Token[], isWanted: (token: Token) => boolean): number {
  let depth = 0;
  return tokens.findIndex((token) => {
    if (depth === 0 && isWanted(token)) return true;
    depth += depthChange(token);
    return false;
  });
}

/** Whether the first token is a bracket that the last one closes. */
export function isBracketed(tokens: readonly Token[]): boolean {
  let depth = 0;
  const closing = tokens.findIndex((token) => {
    depth += depthChange(token);
    return depth <= 0;
  });
  return closing > 0 && closing === tokens.length - 1;
}

export function textOf(tokens: readonly Token[]): string {
  return tokens
    .map(({ kind, text, spaced }, index) => (kind === "newline" ? " " : spaced && index > 0 ? ` ${text}` : text))
    .join("");
}

/** The names that a bracket follows, as that of a function does. */
export function calledNames(tokens: readonly Token[]): string[] {
  return tokens.filter(({ kind }, index) => kind === "name" && tokens[index + 1]?.text === "(").map(({ text }) => text);
}

/** Names the statements that are neither understood nor known to be harmless. */
export function unreadNotices(statements: readonly (readonly Token[])[]): string[] {
  if (statements.length === 0) return [];
  const described = statements.map((statement) => {
    const text = textOf(statement.slice(0, EXCERPT_LENGTH)).replace(/\s+/g, " ").replace(/" ?/g, '"..."');
    const isLong = text.length > EXCERPT_LENGTH || statement.length > EXCERPT_LENGTH;
    return `line ${statement[0].line} (${isLong ? `${text.slice(0, EXCERPT_LENGTH)}...` : text})`;
  });
  return [`Not read: ${listed(described)}. If that changes the model, write the change into its equations.`];
}

export interface Candidate {
  /** The variable that holds the model, if there is one. */
  readonly name?: string;
  readonly place: Token;
}

/** What to pass to the option `model` for each candidate: its name, or its line if an earlier one has that name. */
export function labelsOf(candidates: readonly Candidate[]): string[] {
  const seen = new Set<string | undefined>([undefined]);
  return candidates.map(({ name, place }) => {
    const label = seen.has(name) ? String(place.line) : (name as string);
    seen.add(name);
    return label;
  });
}

/** The model that the option names, by its name or its line. Without the option there must be only one. */
export function chooseModel<T extends Candidate>(candidates: readonly T[], option: string | undefined): T {
  const labels = listed([...new Set(labelsOf(candidates))]);
  if (option === undefined) {
    if (candidates.length === 1) return candidates[0];
    throw invalidAt(candidates[1].place, `a second model; choose one with --model, by its name or its line: ${labels}`);
  }
  const wanted = option.trim().normalize("NFC");
  const chosen = candidates.find(({ name, place }) => name === wanted || String(place.line) === wanted);
  if (chosen) return chosen;
  throw new InputError("invalid", `the file has no model ${wanted}; it has ${labels}`).from("--model");
}

/** Functions from their parameters and their body, as in `{ "square x": "x^2" }`. */
export function functionsOf(definitions: Readonly<Record<string, string>>): Functions {
  return new Map(
    Object.entries(definitions).map(([head, body]) => {
      const [name, ...parameters] = head.split(" ");
      return [name, { parameters, body: tokenize(body) }];
    }),
  );
}

/** Whether the parser takes these tokens as one formula. */
export function isFormula(tokens: readonly Token[], functions?: Functions): boolean {
  const call = (name: string) => {
    const arity = functions?.get(name)?.parameters.length;
    return arity === undefined ? undefined : { arity, build: () => symbol(name) };
  };
  try {
    const formula = withoutLineEnds(tokens);
    if (formula.length > 0)
      parseTokens(ended(formula, formula[0]), { julia: true, name: ({ text }) => symbol(text), call });
    return formula.length > 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The script's values of the names that the formulas use, directly or through other values. */
export function usedDefinitions(
  formulas: readonly (readonly Token[])[],
  definitionOf: (name: string) => Equation | undefined,
): Equation[] {
  const definitions = new Map<string, Equation>();
  const pending = [...formulas];
  for (const formula of pending) {
    for (const { text } of formula) {
      const definition = definitions.has(text) ? undefined : definitionOf(text);
      if (!definition) continue;
      definitions.set(text, definition);
      pending.push(definition.right);
    }
  }
  return [...definitions.values()];
}

export function definitionNotes(definitions: readonly Equation[]): string[] {
  const names = definitions.map(({ name }) => name.text).join(", ");
  return definitions.length > 0 ? [`the script's values of ${names} are put into the equations`] : [];
}

/** The names on the right sides. */
export function namesUsed(equations: readonly Equation[]): Set<string> {
  return new Set(equations.flatMap(({ right }) => right.filter(({ kind }) => kind === "name").map(({ text }) => text)));
}
