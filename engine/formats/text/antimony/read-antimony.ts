// Antimony is SBML in short, so it is read into the same network, and from there on as SBML is.
import { unsupportedAt } from "../../../model/parse.ts";
import { type Token, tokenize } from "../../../model/tokens.ts";
import type { ReadModel } from "../../../model/types.ts";
import type { ReadOptions } from "../../read-options.ts";
import { readNetworkModel } from "../../sbml/read-sbml.ts";
import { ASCII_ARROWS } from "../reactions.ts";
import {
  blanked,
  type Candidate,
  chooseModel,
  joinSigns,
  logicalLines,
  splitOutside,
  unreadNotices,
  withoutLineEnds,
} from "../script.ts";
import { NetworkBuilder } from "./network-builder.ts";

// What is never closed matches too, which keeps the search linear.
const NOT_CODE = /notes[ \t]*```[\s\S]*?(?:```|$)|"[^"]*"?|\/\*[\s\S]*?(?:\*\/|$)|(?:#|\/\/).*|```\w*/g;
/** `S -| J1` says that a species modifies a reaction, which its rate law shows anyway. */
const INTERACTION = /^[ \t]*(?:\w+ ?: ?)?\$?\w+ -[o|(] \w+[ \t;]*$/gm;
const PYTHON_STRING = /('''|""")([\s\S]*?)(?:\1|$)/g;
/** How Tellurium changes a loaded model: `r.k1 = 2`, `r["k1"] = 2` or `r.setValue(...)`. */
const PYTHON_CHANGE =
  /^[ \t]*\w+(?:\.(?!.*[sS]elections|integrator)[\w.]+ ?=|\[[^\]\n]*\] ?=|\.(?:set(?!Integrator)|add|remove)\w*\().*/gm;

interface Module extends Candidate {
  readonly isMain: boolean;
  readonly statements: Token[][];
}

export function readAntimony(text: string, options: ReadOptions): ReadModel {
  const { code, unread } = withoutPython(text);
  const plain = code
    .replace(NOT_CODE, (piece) => (/^(notes|")/.test(piece) ? `"${blanked(piece.slice(1))}` : blanked(piece)))
    .replace(INTERACTION, blanked);
  const { modules, functions } = findModules(logicalLines(joinSigns(tokenize(plain), ASCII_ARROWS)));
  const main = modules.filter(({ isMain }) => isMain && options.model === undefined);
  if (modules.length === 0)
    throw unsupportedAt({ line: 1, column: 1 }, "the Antimony model has no reaction and no rule");
  const builder = new NetworkBuilder(
    functions,
    chooseModel(main.length > 0 ? main : modules, options.model).statements,
  );
  const read = readNetworkModel(builder.network(), options);
  const notices = [...unreadNotices([...builder.unread, ...unread]), ...builder.notices(), ...(read.notices ?? [])];
  return { ...read, notices };
}

/** Of a Tellurium script, the strings that hold reactions or rules, and the lines that change what was loaded. */
function withoutPython(text: string): { code: string; unread: Token[][] } {
  const strings = [...text.matchAll(PYTHON_STRING)].filter(([, , body]) => /[-=]>|\w' ?=/.test(body));
  if (strings.length === 0) return { code: text, unread: [] };
  let code = "";
  let position = 0;
  for (const { index, 2: body } of strings) {
    const isModule = /^\s*(model|module)\b/m.test(body);
    // A string without a model of its own is made one, in the place of its quotation marks.
    code += blanked(text.slice(position, index)) + (isModule || strings.length === 1 ? `   ${body}` : `§; ${body}`);
    position = index + 3 + body.length;
  }
  const python = text.replace(PYTHON_STRING, blanked);
  const changes = new Set(python.match(PYTHON_CHANGE));
  const lines = python
    .split("\n")
    .flatMap((line, index) =>
      changes.has(line) ? [withoutLineEnds(tokenize(line)).map((token) => ({ ...token, line: index + 1 }))] : [],
    );
  return { code, unread: lines };
}

/** Splits lines at their semicolons. What stands outside every `model ... end` is a model too, unless it only annotates. */
function findModules(lines: readonly Token[][]): { modules: Module[]; functions: Token[][] } {
  const modules: Module[] = [];
  const functions: Token[][] = [];
  let open: Token[][] | undefined;
  let body: Token[] | undefined;
  const start = (module: Omit<Module, "statements">) => {
    open = [];
    modules.push({ ...module, statements: open });
    return open;
  };
  for (const statement of lines.flatMap((line) => splitOutside(line, ";"))) {
    const [first, ...rest] = statement;
    const isEnd = statement.at(-1)?.text === "end";
    if (first.text === "import")
      throw unsupportedAt(first, "imports are not read; convert the model to SBML, flattened");
    if (statement.some(({ text }) => text === '"')) continue;
    if (first.text === "function" && !body) {
      body = [];
      functions.push(body);
    }
    if (body) {
      for (const token of isEnd ? statement.slice(0, -1) : statement) body.push(token);
      if (isEnd) body = undefined;
    } else if (first.text === "§") start({ place: first, isMain: false });
    else if (/^(model|module)$/.test(first.text) && rest[0]?.text !== ".") {
      start({ place: first, name: rest.find(({ kind }) => kind === "name")?.text, isMain: rest[0]?.text === "*" });
    } else if (isEnd && rest.length === 0) open = undefined;
    else if (open || rest[0]?.text !== ".") (open ?? start({ place: first, isMain: false })).push(statement);
  }
  return { modules, functions };
}
