// Cuts tokens into statements and reads their left sides, in every spelling of a derivative.
import { invalidAt, quoted, unsupportedAt } from "../../model/parse.ts";
import { isName, type Token } from "../../model/tokens.ts";
import { type Equation, ended } from "./source.ts";

const OPENING = new Set(["(", "[", "{"]);
const CLOSING = new Set([")", "]", "}"]);
const OPERATORS = new Set(["+", "-", "*", "/", "//", "^"]);
const EQUALS = new Set(["=", ":=", "~"]);
const CONTINUATIONS = new Set(["...", "\\"]);

export function depthChange({ text }: Token): number {
  return OPENING.has(text) ? 1 : CLOSING.has(text) ? -1 : 0;
}

/** The tokens between the bracket at `opening` and its partner. */
export function enclosed(tokens: readonly Token[], opening: number): Token[] {
  let depth = 0;
  for (let index = opening; index < tokens.length; index++) {
    depth += depthChange(tokens[index]);
    if (depth === 0) return tokens.slice(opening + 1, index);
  }
  throw invalidAt(tokens[opening], `this ${quoted(tokens[opening])} is never closed; check the brackets after it`);
}

/** The parts that are not empty. */
export function splitAt(tokens: readonly Token[], isSeparator: (token: Token, index: number) => boolean): Token[][] {
  const parts: Token[][] = [[]];
  for (const [index, token] of tokens.entries()) {
    if (isSeparator(token, index)) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts.filter((part) => part.length > 0);
}

/** Splits at the commas that are neither in brackets nor decimal commas, which the parser explains. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  let depth = 0;
  return splitAt(tokens, (token, index) => {
    depth += depthChange(token);
    if (token.text !== "," || depth > 0) return false;
    const after = tokens[index + 1];
    return !(tokens[index - 1]?.kind === "number" && after?.kind === "number" && !after.spaced);
  });
}

/** How many tokens stand before the colon of a line such as `known: V` or `at 12: x = 0`, or 0 for any other line. */
export function headingLength(statement: readonly Token[]): number {
  const mayCompare = statement[0].text === "when";
  const stop = statement.findIndex(({ text }) => text === ":" || (EQUALS.has(text) && !mayCompare));
  return statement[0].kind === "name" && statement[stop]?.text === ":" ? stop : 0;
}

/** A line goes on from the one before if an operator, a bracket or `...` says so, and it has no `=` of its own. */
export function splitStatements(tokens: readonly Token[]): Token[][] {
  const joined: Token[][] = [];
  let depth = 0;
  for (const line of splitAt(tokens, ({ kind, text }) => kind === "newline" || kind === "end" || text === ";")) {
    const previous = joined.at(-1) ?? [];
    const last = previous.at(-1)?.text ?? "";
    if (CONTINUATIONS.has(last)) previous.pop();
    const isOpen = depth > 0 || [OPERATORS, EQUALS, CONTINUATIONS].some((signs) => signs.has(last)) || last === ",";
    const continuesList = last === "," && headingLength(previous) > 0 && /^(at|rest|when)$/i.test(previous[0].text);
    const isEquation = splitAtCommas(line)[0]?.some(({ text }) => EQUALS.has(text));
    const startsAnew = headingLength(line) > 0 || (isEquation && !continuesList);
    const leansBack = OPERATORS.has(line[0].text) || EQUALS.has(line[0].text) || line[0].text === ",";
    if (previous.length > 0 && (leansBack || (isOpen && !startsAnew))) {
      for (const token of line) previous.push(token);
    } else {
      joined.push(line);
      depth = 0;
    }
    for (const token of line) depth += depthChange(token);
  }
  return joined
    .filter((statement) => statement.length > 0)
    .flatMap((statement) => (headingLength(statement) > 0 ? [statement] : splitAtCommas(statement)));
}

// Left sides are matched as their tokens with spaces between them. The first group is the name, if it starts like one.
const NAME = String.raw`(\S+)`;
const OF_TIME = String.raw`(?: \( t \))?`;
const patterns = (...sources: string[]) => sources.map((source) => new RegExp(`^${source}$`, "u"));
const FIRST_DERIVATIVES = patterns(
  `${NAME}${OF_TIME} '${OF_TIME}`,
  `d ?${NAME}${OF_TIME} / d ?t`,
  String.raw`d \( ${NAME}${OF_TIME} \) / d ?t`,
  `d / dt ${NAME}${OF_TIME}`,
  String.raw`(?:d / dt|D|der) \( (?!t \))${NAME}${OF_TIME} \)${OF_TIME}`,
  String.raw`(?:diff|Diff|df) \( ${NAME}${OF_TIME} , t(?: , 1)? \)`,
);
const HIGHER_DERIVATIVES = patterns(
  `${NAME}${OF_TIME} '(?: ')+${OF_TIME}`,
  String.raw`d(?:\d| \^ \d )${NAME}${OF_TIME} / dt(?:\d| \^ \d)`,
  String.raw`(?:(?:diff|Diff|df|D|der) \( ){2}${NAME} .*`,
  String.raw`(?:diff|Diff|df) \( ${NAME}${OF_TIME} , t [,$] .*`,
);
const [LET, INITIAL, PLAIN] = patterns(
  `let ${NAME}${OF_TIME}`,
  String.raw`${NAME} \( 0(?:\.0*)? \)`,
  `${NAME}${OF_TIME}`,
);
const NEXT_STEP = /^\S+ [([{] \p{L}+ \+ (?:1|[hΔd]\S*) [)\]}]$/u;
const LONGEST_LEFT_SIDE = 24;
const [DOT_ABOVE, TWO_DOTS_ABOVE] = ["\u0307", "\u0308"];

export function readEquation(statement: readonly Token[]): Equation {
  const [first] = statement;
  const equals = statement.findIndex(({ text }) => EQUALS.has(text));
  if (equals < 0) {
    throw invalidAt(first, `this is not an equation: it has no "="; write x' = ..., or "#" before a comment`);
  }
  const left = statement.slice(0, equals);
  const right = ended(statement.slice(equals + 1), statement[equals]);
  const spelling = left.length > LONGEST_LEFT_SIDE ? "" : left.map(({ text }) => text).join(" ");
  const match = (...candidates: RegExp[]): Token | undefined => {
    const name = candidates.map((pattern) => pattern.exec(spelling)?.[1]).find((text) => text && isName([...text][0]));
    return name === undefined ? undefined : { ...first, kind: "name", text: name };
  };

  const higher = match(...HIGHER_DERIVATIVES);
  if (higher) throw higherDerivative(higher);
  const state = match(...FIRST_DERIVATIVES);
  if (state) return { kind: "rate", name: state, right };
  if (match(LET)) return { kind: "let", name: left[1], right };
  if (match(INITIAL)) return { kind: "initial", name: first, right };
  if (!match(PLAIN)) {
    if (NEXT_STEP.test(spelling)) throw discreteTime(first);
    const isDerivative = ({ text }: Token) => /^('|D|der|diff|Diff|df|dt)$/.test(text);
    const isFormula = first.kind === "number" || left.some(({ text }) => OPERATORS.has(text));
    if (isFormula && !left.some(isDerivative)) throw implicitEquation(first);
    if (isFormula) throw invalidAt(first, "the left side must be a derivative alone; solve the equation for it");
    throw invalidAt(first, "the left side must be a derivative such as x', a name such as y, x(0), or let and a name");
  }
  // A dot above a letter marks a derivative. Two dots do so only on x: elsewhere they are more likely an umlaut.
  const [letter, mark, ...rest] = first.text.normalize("NFD");
  const undotted = { ...first, text: [letter, ...rest].join("").normalize("NFC") };
  if (mark === DOT_ABOVE) return { kind: "rate", name: undotted, right };
  if (mark === TWO_DOTS_ABOVE && letter === "x") throw higherDerivative(undotted);
  return { kind: "plain", name: first, right, ofTime: left.length > 1 };
}

export function readEquations(tokens: readonly Token[]): Equation[] {
  return splitStatements(tokens).map(readEquation);
}

export function discreteTime(place: Token): Error {
  const wayIn = "if its steps stand for a continuous process, write x' = ... for x(t + 1) - x(t)";
  return unsupportedAt(place, `a model in discrete time is not supported; ${wayIn}`);
}

export function implicitEquation(place: Token): Error {
  const wayIn = 'solve it for one name and write "let NAME = ...", or differentiate it to give that name a rate';
  return unsupportedAt(place, `an implicit algebraic equation is not supported; ${wayIn}`);
}

function higherDerivative(name: Token): Error {
  const speed = name.text === "v" ? "w" : "v";
  return invalidAt(
    name,
    `a second derivative; write it in first-order form, with a new state: ${name.text}' = ${speed} and ${speed}' = ...`,
  );
}

/** Names with commas or spaces between them, each with or without `(t)`. */
export function readNames(tokens: readonly Token[]): Token[] {
  const names: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.text === "," || token.kind === "newline") continue;
    if (token.kind !== "name") throw invalidAt(token, `expected a list of names, but found ${quoted(token)}`);
    names.push(token);
    if (["(", "t", ")"].every((text, ahead) => tokens[index + 1 + ahead]?.text === text)) index += 3;
  }
  return names;
}
