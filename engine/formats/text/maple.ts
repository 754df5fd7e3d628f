// The scripts of SIAN, in Maple, and of DAISY, in REDUCE.
import { invalidAt } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import {
  calledNames,
  chooseModel,
  definitionNotes,
  namesUsed,
  positionsOf,
  splitOutside,
  unreadNotices,
  usedDefinitions,
  withoutLineEnds,
} from "./script.ts";
import type { Equation, Source } from "./source.ts";
import { enclosed, readEquation, readEquations, readNames, splitStatements } from "./statements.ts";

/** They load packages, print, or run the analysis. */
const HARMLESS_IN_MAPLE = new Set(
  `with read interface kernelopts print printf lprint time currentdir Usage IdentifiabilityODE GetParameters
  exp log ln sqrt sin cos`.split(/\s+/),
);
const HARMLESS_KEYWORDS = /^(p|count_solutions|num_nodes|infolevel|method|char|\w*weights?\w*|\w*tr_basis)$/;
const HARMLESS_IN_DAISY =
  /^(b_|b1_|c_|ic_|ick_|n[xyu]_|seed_|flag_|let|write|for|depend|daisy|condiniz|end|off|on|showtime)$/i;

/** Where the outermost lists and sets that hold a derivative open. */
export function mapleLists(tokens: readonly Token[]): number[] {
  const lists = new Set<number>();
  let [opening, depth] = [0, 0];
  for (const [index, { text }] of tokens.entries()) {
    if ((text === "[" || text === "{") && depth++ === 0) opening = index;
    if (text === "]" || text === "}") depth = Math.max(0, depth - 1);
    const isDerivative = text === "'" || (/^(diff|Diff|D)$/.test(text) && tokens[index + 1].text === "(");
    if (depth > 0 && isDerivative) lists.add(opening);
  }
  return [...lists];
}

/** The equations, after the values that the script gives to the names that they use. */
function withDefinitions(equations: Equation[], assignments: readonly Token[][]): Source {
  const values = new Map(assignments.map((statement) => [statement[0].text, statement]));
  const definitions = usedDefinitions(
    equations.map(({ right }) => right),
    (name) => {
      const statement = values.get(name);
      return statement && { ...readEquation(statement), kind: "let" };
    },
  );
  return { equations: [...definitions, ...equations], assumptions: definitionNotes(definitions) };
}

export function readMaple(tokens: readonly Token[], option?: string): Source {
  const candidates = mapleLists(tokens).map((opening) => {
    const [name, sign] = withoutLineEnds(tokens.slice(Math.max(opening - 4, 0), opening)).slice(-2);
    return { opening, place: tokens[opening], name: sign?.text === ":=" ? name.text : undefined };
  });
  const { opening, place } = chooseModel(candidates, option);
  const commandsIn = (part: readonly Token[]) => splitOutside(withoutLineEnds(part), ";", ":");
  const isAssignment = (command: readonly Token[]) => command[1]?.text === ":=" && command.length > 2;
  const equations = readEquations(enclosed(tokens, opening));
  const source = withDefinitions(equations, commandsIn(tokens.slice(0, opening)).filter(isAssignment));

  const used = namesUsed(source.equations);
  const lists = new Set(candidates.map((candidate) => candidate.place));
  const later = new Set(tokens.slice(opening));
  const unread = commandsIn(tokens).filter((command) => {
    if (command.some((token) => lists.has(token)))
      return command.includes(place) && command.some(({ text }) => /^(subs|eval)$/.test(text));
    if (isAssignment(command) && used.has(command[0].text)) return later.has(command[0]);
    const keywords = command.filter((_, index) => command[index + 1]?.text === "=" && command[index - 1]?.text === ",");
    if (keywords.some(({ text }) => !HARMLESS_KEYWORDS.test(text))) return true;
    return calledNames(command).some((name) => !HARMLESS_IN_MAPLE.has(name) && !used.has(name));
  });
  return { ...source, notices: unreadNotices(unread) };
}

export function isDaisy(tokens: readonly Token[]): boolean {
  return ["C_", "c_"].some((name) => positionsOf(tokens, name, ":=", "{").length > 0);
}

export function readDaisy(typed: readonly Token[]): Source {
  // REDUCE ignores case. Each name takes its first spelling.
  const spellings = new Map(["t", "df", "let", "exp", "log", "sqrt", "sin", "cos"].map((name) => [name, name]));
  const tokens = typed.map((token) => {
    if (token.kind !== "name") return token;
    const key = token.text.toLowerCase();
    if (!spellings.has(key)) spellings.set(key, token.text);
    return { ...token, text: spellings.get(key) as string };
  });
  const list = (name: string) => {
    const positions = positionsOf(tokens, spellings.get(name) ?? name, ":=", "{");
    if (positions.length > 1) throw invalidAt(tokens[positions[1]], "a second model; keep one model to a file");
    return positions.length > 0 ? enclosed(tokens, positions[0] + 2) : undefined;
  };
  const equations = readEquations(list("c_") ?? []);
  const initial = ["ic_", "ick_"]
    .flatMap((name) => readEquations(list(name) ?? []))
    .map((equation): Equation => ({ ...equation, kind: "initial" }));
  const commands = splitOutside(withoutLineEnds(tokens), ";", "$");
  const assignments = commands
    .filter((command) => command[0].text === "let")
    .flatMap((command) => splitStatements(command.slice(1)));
  const source = withDefinitions([...equations, ...initial], assignments);
  const defined = new Set(source.equations.map(({ name }) => name.text));
  const unknown = list("b1_");
  return {
    ...source,
    inputs: readNames(list("b_") ?? []).filter(({ text }) => !defined.has(text)),
    unknown: unknown && readNames(unknown),
    declaresSignals: true,
    notices: unreadNotices(commands.filter(([first]) => !HARMLESS_IN_DAISY.test(first.text))),
  };
}
