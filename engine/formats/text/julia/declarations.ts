// `@variables x(t) = 1 y(t) [output = true]`, and the other macros that declare symbols.
import { invalidAt, quoted, unsupportedAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { findOutside, isBracketed, textOf, withoutLineEnds } from "../script.ts";
import { depthChange, enclosed, splitAt } from "../statements.ts";
import { blockBody } from "./syntax.ts";

export interface Declaration {
  readonly name: Token;
  readonly role: "variable" | "species" | "parameter" | "constant";
  /** It was declared with an argument, as `u(t)` is. */
  readonly ofTime: boolean;
  readonly value?: readonly Token[];
  /** The metadata that are set to true, such as `output`. */
  readonly flags: ReadonlySet<string>;
}

export const DECLARING_MACROS = new Map<string, Declaration["role"]>([
  ["@variables", "variable"],
  ["@species", "species"],
  ["@parameters", "parameter"],
  ["@independent_variables", "parameter"],
  ["@constants", "constant"],
  ["@structural_parameters", "constant"],
]);

/** Far more than can be analysed. It keeps a short declaration from filling the memory. */
const MAX_ARRAY_LENGTH = 1000;

/** The name under which `x[2]` is read. */
export const elementName = (array: string, index: number | string) => `${array}_${index}`;

/** `tokens` follow the macro. An array gives one declaration for each of its elements. */
export function readDeclarations(role: Declaration["role"], tokens: readonly Token[]): Declaration[] {
  const body = blockBody(tokens);
  const list = body[0]?.text === "(" && isBracketed(body) ? body.slice(1, -1) : body;
  const items: Token[][] = [];
  let depth = 0;
  for (const [index, token] of list.entries()) {
    const before = list[index - 1];
    const followsValue = token.spaced && (before?.kind !== "sign" || /^[)\]}"]$/.test(before.text));
    const isFirst = !before || before.kind === "newline" || /^[,;]$/.test(before.text) || followsValue;
    if (items.length === 0 || (depth === 0 && token.kind === "name" && isFirst)) items.push([]);
    depth += depthChange(token);
    items[items.length - 1].push(token);
  }
  return items
    .map(withoutLineEnds)
    .filter(({ length }) => length > 0)
    .flatMap((item) => readDeclaration(role, item));
}

function readDeclaration(role: Declaration["role"], [name, ...rest]: readonly Token[]): Declaration[] {
  if (name.kind !== "name") throw invalidAt(name, `expected the name of a symbol, but found ${quoted(name)}`);
  const takeBrackets = (opening: string) =>
    rest[0]?.text === opening && !rest[0].spaced
      ? rest.splice(0, enclosed(rest, 0).length + 2).slice(1, -1)
      : undefined;
  const [time, range] = [takeBrackets("("), takeBrackets("[")];
  if (time?.some(({ text }) => text === ",")) {
    throw unsupportedAt(name, `${name.text} has several arguments, but only ordinary differential equations are read`);
  }
  const equals = findOutside(rest, ({ text }) => text === "=");
  const after = rest.slice(equals + 1);
  const isEnd = (token: Token) =>
    /^[,;]$/.test(token.text) || (token.text === "[" && token.spaced && (equals < 0 || token !== after[0]));
  const stop = findOutside(after, isEnd);
  const value = equals < 0 ? undefined : after.slice(0, stop < 0 ? undefined : stop);
  const metadata = stop < 0 ? "" : textOf(after.slice(stop));
  const flags = new Set([...metadata.matchAll(/\b(\w+) ?= ?true/g)].map(([, flag]) => flag));
  const declaration = { name, role, ofTime: time !== undefined, value, flags };
  if (!range) return [declaration];
  const length = Number(/^1 ?: ?(\d+)$/.exec(textOf(range))?.[1]);
  if (!(length <= MAX_ARRAY_LENGTH)) {
    throw unsupportedAt(
      name,
      `only an array such as ${name.text}[1:3] is read, with up to ${MAX_ARRAY_LENGTH} elements`,
    );
  }
  const values = value?.[0]?.text === "[" ? splitAt(value.slice(1, -1), ({ text }) => text === ",") : undefined;
  return Array.from({ length }, (_, index) => ({
    ...declaration,
    name: { ...name, text: elementName(name.text, index + 1) },
    value: values ? values[index] : value,
  }));
}
