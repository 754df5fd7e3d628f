// Finds the equations in a plain model file, or in the scripts that other identifiability tools take.
import { invalidAt } from "../../model/parse.ts";
import { type Token, tokenize } from "../../model/tokens.ts";
import { readPlain } from "./plain.ts";
import type { Equation, Source } from "./source.ts";
import { depthChange, enclosed, readEquation, readNames, splitAt, splitStatements } from "./statements.ts";

/** `@ODEmodel` has no known parameters, so an output with this prefix and the parameter's name stands for one. */
export const JULIA_KNOWN_PREFIX = "known_";
/** The variable whose string holds the lines of a model file that `@ODEmodel` cannot say. */
export const JULIA_STATED = "stated";

// A block comment that is never closed matches too, which keeps the search linear. It is left for the parser to refuse.
const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\(\*[\s\S]*?(?:\*\)|$)|[#%].*|(?<=^|[\n;])[ \t]*\/\/.*/g;
const JULIA_COMMENT = /#=[\s\S]*?(?:=#|$)|#.*/g;

/** Comments become spaces, which keeps every place as it is. */
function withoutComments(text: string): string {
  const isJulia = /^[^#%\n]*@ODEmodel/m.test(text);
  return text.replace(isJulia ? JULIA_COMMENT : COMMENT, (comment) =>
    /^[/(]\*/.test(comment) && !/\*[/)]$/.test(comment) ? comment : comment.replace(/[^\n]/gu, " "),
  );
}

export function readSource(text: string): Source {
  const tokens = tokenize(withoutComments(text));
  const macros = positionsOf(tokens, "@", "ODEmodel");
  if (macros.length > 0) return readJulia(tokens, only(tokens, macros) + 2);
  if (positionsOf(tokens, "C_", ":=", "{").length + positionsOf(tokens, "c_", ":=", "{").length > 0) {
    return readDaisy(tokens);
  }
  const lists = mapleLists(tokens);
  return lists.length > 0 ? readMaple(tokens, only(tokens, lists)) : readPlain(tokens);
}

function positionsOf(tokens: readonly Token[], ...texts: string[]): number[] {
  const positions: number[] = [];
  for (let index = 0; index < tokens.length; index++) {
    if (texts.every((text, ahead) => tokens[index + ahead]?.text === text)) positions.push(index);
  }
  return positions;
}

function only(tokens: readonly Token[], models: readonly number[]): number {
  if (models.length > 1) throw invalidAt(tokens[models[1]], "a second model; keep one model to a file");
  return models[0];
}

function equationsIn(tokens: readonly Token[]): Equation[] {
  return splitStatements(tokens).map(readEquation);
}

function readJulia(tokens: readonly Token[], opening: number): Source {
  if (tokens[opening].text !== "(") throw invalidAt(tokens[opening], 'expected "(" after @ODEmodel');
  const known: Token[] = [];
  const equations = equationsIn(enclosed(tokens, opening)).flatMap((equation): Equation[] => {
    const { kind, name, right } = equation;
    if (kind !== "plain" || right.length !== 2 || name.text !== JULIA_KNOWN_PREFIX + right[0].text) return [equation];
    known.push(right[0]);
    return [];
  });
  const nominal = positionsOf(tokens, "nominal", "=", "(")
    .flatMap((index) => equationsIn(enclosed(tokens, index + 2)))
    .map((equation): Equation => ({ ...equation, kind: "nominal" }));
  return { equations: [...equations, ...nominal], inputs: [], known, julia: true };
}

/** Where the outermost lists and sets that hold a derivative open. */
function mapleLists(tokens: readonly Token[]): number[] {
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

/** The values that a script gives to names before the equations, as far as the equations depend on them. */
function usedDefinitions(equations: readonly Equation[], assignments: readonly Token[][]): Equation[] {
  const unused = new Map(assignments.map((statement) => [statement[0].text, statement]));
  const reached = [...equations];
  for (const { right } of reached) {
    for (const { text } of right) {
      const statement = unused.get(text);
      unused.delete(text);
      if (statement) reached.push({ ...readEquation(statement), kind: "let" });
    }
  }
  return reached.slice(equations.length);
}

function withDefinitions(equations: Equation[], assignments: readonly Token[][]): Omit<Source, "inputs" | "known"> {
  const definitions = usedDefinitions(equations, assignments);
  const names = definitions.map(({ name }) => name.text).join(", ");
  return {
    equations: [...definitions, ...equations],
    assumptions: definitions.length > 0 ? [`the script's values of ${names} are put into the equations`] : [],
  };
}

function commands(tokens: readonly Token[], terminators: string): Token[][] {
  let depth = 0;
  return splitAt(
    tokens.filter(({ kind }) => kind !== "newline" && kind !== "end"),
    (token) => {
      depth += depthChange(token);
      return depth <= 0 && terminators.includes(token.text);
    },
  );
}

function readMaple(tokens: readonly Token[], opening: number): Source {
  const assignments = commands(tokens.slice(0, opening), ";:").filter(
    (command) => command[1]?.text === ":=" && command.length > 2,
  );
  return { ...withDefinitions(equationsIn(enclosed(tokens, opening)), assignments), inputs: [], known: [] };
}

function readDaisy(typed: readonly Token[]): Source {
  // DAISY runs in REDUCE, which ignores case. Each name takes its first spelling.
  const spellings = new Map(["t", "df", "let", "exp", "log", "sqrt", "sin", "cos"].map((name) => [name, name]));
  const tokens = typed.map((token) => {
    if (token.kind !== "name") return token;
    const key = token.text.toLowerCase();
    if (!spellings.has(key)) spellings.set(key, token.text);
    return { ...token, text: spellings.get(key) as string };
  });
  const list = (name: string) => {
    const positions = positionsOf(tokens, spellings.get(name) ?? name, ":=", "{");
    return positions.length > 0 ? enclosed(tokens, only(tokens, positions) + 2) : undefined;
  };
  const equations = equationsIn(list("c_") ?? []);
  const initial = ["ic_", "ick_"]
    .flatMap((name) => equationsIn(list(name) ?? []))
    .map((equation): Equation => ({ ...equation, kind: "initial" }));
  const assignments = commands(tokens, ";$")
    .filter((command) => command[0].text === "let")
    .flatMap((command) => splitStatements(command.slice(1)));
  const source = withDefinitions([...equations, ...initial], assignments);
  const defined = new Set(source.equations.map(({ name }) => name.text));
  const unknown = list("b1_");
  return {
    ...source,
    inputs: readNames(list("b_") ?? []).filter(({ text }) => !defined.has(text)),
    known: [],
    unknown: unknown && readNames(unknown),
  };
}
