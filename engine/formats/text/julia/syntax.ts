// As much of Julia's grammar as scripts for identifiability need.
import { type Token, tokenize } from "../../../model/tokens.ts";
import { ASCII_ARROWS } from "../reactions.ts";
import { blanked, isBracketed, joinSigns, LEAVES_LINE_OPEN, splitOutside, withoutLineEnds } from "../script.ts";
import { depthChange } from "../statements.ts";

// A block comment or a long string that is never closed matches too, which keeps the search linear.
const NOT_CODE = /#=[\s\S]*?(?:=#|$)|#.*|"""[\s\S]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|(?<=^|\n)julia>/g;
const OPERATORS = [...ASCII_ARROWS, "==", "!=", "<=", ">=", "+=", "-=", "*=", "|>", "::"];
const BLOCK_KEYWORDS = new Set("begin function for if while let do quote struct module macro try".split(" "));

/** Blocks and calls that nest deeper are not followed, which keeps the reading linear. */
export const MAX_DEPTH = 12;

/** A string that is one word becomes that name. Any other is left as a single quotation mark. */
export function juliaTokens(text: string): Token[] {
  const code = text.replace(NOT_CODE, (piece) => {
    if (!piece.startsWith('"')) return blanked(piece);
    return /^"[\p{L}_][\p{L}\p{N}_]*"$/u.test(piece) && !/^"(end|begin|for|if|do|let|try|while|function)"$/.test(piece)
      ? piece.replaceAll('"', " ")
      : `"${blanked(piece.slice(1))}`;
  });
  const tokens: Token[] = [];
  for (const token of joinSigns(tokenize(code), OPERATORS)) {
    const last = tokens.at(-1);
    const isMacro = last?.text === "@" && token.kind === "name";
    const isMutator = last?.kind === "name" && token.text === "!";
    if (last && !token.spaced && (isMacro || isMutator)) {
      tokens[tokens.length - 1] = { ...last, kind: "name", text: last.text + token.text };
    } else tokens.push(token);
  }
  return tokens;
}

export const opensBlock = ({ text }: Token) => BLOCK_KEYWORDS.has(text);

/** A block, from its keyword to its `end`, is part of one statement. */
export function juliaStatements(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  let [brackets, blocks] = [0, 0];
  for (const token of tokens) {
    const statement = statements[statements.length - 1];
    const last = statement.findLast(({ kind }) => kind !== "newline")?.text;
    const isLineEnd = token.kind === "newline" && !LEAVES_LINE_OPEN.has(last ?? "") && last !== "=>";
    if (token.kind === "end" || (brackets + blocks === 0 && (isLineEnd || token.text === ";"))) {
      if (statement.length > 0) statements.push([]);
      continue;
    }
    // In brackets, `for` and `if` belong to a comprehension and `end` to an index.
    if (brackets === 0 && last !== ".") {
      if (opensBlock(token)) blocks++;
      else if (token.text === "end" && blocks > 0) blocks--;
    }
    brackets = Math.max(brackets + depthChange(token), 0);
    if (token.kind !== "newline" || statement.at(-1)?.kind !== "newline") statement.push(token);
  }
  return statements.filter((statement) => statement.length > 0);
}

/** What stands between the first `begin` and the last `end`; without a block, all the tokens. */
export function blockBody(tokens: readonly Token[]): Token[] {
  const opening = tokens.findIndex(({ text }) => text === "begin");
  const closing = tokens.findLastIndex(({ text }) => text === "end");
  return opening < 0 ? [...tokens] : tokens.slice(opening + 1, closing > opening ? closing : undefined);
}

export interface Call {
  readonly name: Token;
  readonly positional: readonly Token[][];
  /** Each value comes after its keyword and "=". */
  readonly named: ReadonlyMap<string, { readonly argument: Token[]; readonly value: Token[] }>;
}

/** The call that these tokens are, if they are exactly one. */
export function callOf(tokens: readonly Token[]): Call | undefined {
  const [name, ...rest] = tokens;
  if (name?.kind !== "name" || rest[0]?.text !== "(" || !isBracketed(rest)) return undefined;
  const inside = rest.slice(1, -1);
  const parts = splitOutside([name, ...inside], ";");
  const trimmed = (part: readonly Token[]) => {
    const isCode = ({ kind }: Token) => kind !== "newline";
    return part.slice(Math.max(part.findIndex(isCode), 0), part.findLastIndex(isCode) + 1);
  };
  const argumentsIn = (part: readonly Token[]) =>
    splitOutside(part, ",")
      .map(trimmed)
      .filter(({ length }) => length > 0);
  const [before, after] = [argumentsIn(parts[0].slice(1)), parts.slice(1).flatMap(argumentsIn)];
  const isNamed = (argument: readonly Token[]) => withoutLineEnds(argument.slice(0, 3))[1]?.text === "=";
  // After the semicolon, a bare name passes the variable of that name.
  const named = [...before.filter(isNamed), ...after].map(
    (argument) =>
      [argument[0].text, { argument, value: isNamed(argument) ? trimmed(argument.slice(2)) : argument }] as const,
  );
  return { name, positional: before.filter((argument) => !isNamed(argument)), named: new Map(named) };
}
