// The variables of a Julia script, as far as they hold symbols, formulas, lists or functions.
import { unsupportedAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { RATE_LAWS } from "../reactions.ts";
import {
  equationOf,
  findOutside,
  functionsOf,
  isBracketed,
  isFormula,
  usedDefinitions,
  withoutLineEnds,
} from "../script.ts";
import { type Equation, ended, type TypedFunction } from "../source.ts";
import { splitStatements } from "../statements.ts";
import { type Declaration, elementName } from "./declarations.ts";
import { callOf, MAX_DEPTH } from "./syntax.ts";

const BUILT_IN = functionsOf({ "inv x": "1/x", "abs2 x": "x^2", "big x": "x", "Num x": "x", "float x": "x" });
const ALIASES = new Map<string, "t" | "D">([
  ...["t", "t_nounits", "default_t"].map((word) => [word, "t"] as const),
  ...["D_nounits", "Differential", "default_time_deriv"].map((word) => [word, "D"] as const),
]);
const COLLECTIONS = /^(vcat|Dict|OrderedDict|collect|Set|merge)$/;
const MODULES = /^(ModelingToolkit|MTK|Catalyst|Symbolics|StructuralIdentifiability|SIAN|Nemo|Base|Logging|Plots|Pkg)$/;
/** A list that is joined to itself again and again doubles each time. */
const MAX_LIST_LENGTH = 100_000;

export class Scope {
  readonly declarations = new Map<string, Declaration>();
  readonly values = new Map<string, Equation>();
  readonly lists = new Map<string, Token[][]>();
  readonly functions = new Map<string, TypedFunction>([...RATE_LAWS, ...BUILT_IN]);
  /** The script's names for time, and for the derivative by it, to `t` and `D`. */
  readonly aliases = new Map([...ALIASES].filter(([word]) => word.endsWith("_nounits")));
  /** The variables that hold models, whose symbols may be written as `sys.x`. */
  readonly owners = new Set<string>();

  declare(declarations: readonly Declaration[]): void {
    for (const declaration of declarations) {
      this.forget(declaration.name.text);
      this.declarations.set(declaration.name.text, declaration);
    }
  }

  assign(name: Token, value: readonly Token[]): void {
    const isList = this.isList(value) || findOutside(value, ({ text }) => text === "~") > 0;
    const items = isList ? this.itemsOf(value) : undefined;
    this.forget(name.text);
    if (items) this.lists.set(name.text, items);
    else this.values.set(name.text, equationOf("let", name, this.plain(value)));
  }

  /** Returns whether `meaning` is one of the packages' words for time or for the derivative. */
  alias(name: string, meaning: string): boolean {
    const role = ALIASES.get(meaning);
    if (!role) return false;
    this.forget(name);
    this.aliases.set(name, role);
    return true;
  }

  /** Returns whether there is such a list. */
  append(name: string, members: readonly Token[][]): boolean {
    const list = this.lists.get(name);
    if (list) this.lists.set(name, limited([...list, ...members.flatMap((member) => this.itemsOf(member))]));
    return list !== undefined;
  }

  /** Returns whether the body is a formula. Only then is the function known. */
  define(name: string, parameters: readonly string[], body: readonly Token[]): boolean {
    this.functions.delete(name);
    const formula = withoutLineEnds(this.plain(body));
    if (!isFormula(formula, this.functions)) return false;
    this.functions.set(name, { parameters, body: ended(formula, formula[0]) });
    return true;
  }

  private isList(tokens: readonly Token[]): boolean {
    return (tokens.length === 1 && this.lists.has(tokens[0].text)) || membersOf(tokens) !== undefined;
  }

  /** The members of a list, with the lists inside it spread out. Anything else is a list of one. */
  itemsOf(tokens: readonly Token[], depth = 0): Token[][] {
    const bare = tokens.at(-1)?.text === "..." ? tokens.slice(0, -1) : [...tokens];
    const members = depth < MAX_DEPTH ? membersOf(bare) : undefined;
    if (!members) return (bare.length === 1 && this.lists.get(bare[0].text)) || (bare.length > 0 ? [bare] : []);
    const items: Token[][] = [];
    for (const member of members) {
      for (const item of this.itemsOf(member, depth + 1)) items.push(item);
      limited(items);
    }
    return items;
  }

  /** Without the `Module.` or `sys.` before a name. */
  unqualified(tokens: readonly Token[]): Token[] {
    const isQualifier = (index: number) =>
      tokens[index + 1]?.text === "." &&
      tokens[index + 2]?.kind === "name" &&
      (this.owners.has(tokens[index]?.text) || MODULES.test(tokens[index]?.text));
    return tokens.flatMap((token, index) => {
      if (isQualifier(index) || isQualifier(index - 1)) return [];
      return isQualifier(index - 2) ? { ...token, spaced: tokens[index - 2].spaced } : token;
    });
  }

  /** A formula as a model file has it: `:x` and `x[1]` are names, time is `t`, and the derivative is `D`. */
  plain(tokens: readonly Token[]): Token[] {
    const result: Token[] = [];
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const ahead = (offset: number) => tokens[index + offset]?.text;
      const element = ahead(1) === "[" && ahead(3) === "]" ? elementName(token.text, ahead(2)) : "";
      // mtk_to_si's table of symbols is used as `table[k]` or `pair[2][k]`.
      const key = ahead(1) === "[" && ahead(2) === "2" ? 5 : 2;
      if (this.owners.has(token.text) && ahead(key - 1) === "[" && ahead(key + 1) === "]") {
        result.push(tokens[index + key]);
        index += key + 1;
      } else if (this.declarations.has(element) || (token.text === "Differential" && ahead(3) === ")")) {
        result.push({ ...token, text: element || "D" });
        index += 3;
      } else if (token.text !== ":" || tokens[index + 1]?.kind !== "name" || result.at(-1)?.kind === "name") {
        result.push({ ...token, text: this.aliases.get(token.text) ?? token.text });
      }
    }
    return result;
  }

  /** The values and functions that the formulas need, as they are now. The names in `symbols` have none. */
  needsOf(formulas: readonly (readonly Token[])[], symbols: ReadonlySet<string> = new Set()) {
    const reached = usedDefinitions(formulas, (name) => {
      const called = this.functions.get(name);
      if (!called) return symbols.has(name) ? undefined : this.values.get(name);
      const right = called.body.filter(({ text }) => !called.parameters.includes(text));
      return { kind: "plain", name: { ...called.body[0], text: name }, right };
    });
    const called = new Set(reached.filter(({ kind }) => kind === "plain").map(({ name }) => name.text));
    return {
      definitions: reached.filter(({ kind }) => kind === "let"),
      functions: new Map([...(called.size > 0 ? this.functions : [])].filter(([name]) => called.has(name))),
    };
  }

  private forget(name: string): void {
    for (const table of [this.declarations, this.values, this.lists, this.functions]) table.delete(name);
  }
}

function limited(items: Token[][]): Token[][] {
  if (items.length <= MAX_LIST_LENGTH) return items;
  throw unsupportedAt(items[0][0], `a list is longer than the limit of ${MAX_LIST_LENGTH}`);
}

/** The members of `[a, b]`, `Type[a; b]`, `(a, b)` or `Dict(a, b)`. */
function membersOf(tokens: readonly Token[]): Token[][] | undefined {
  const untyped =
    /^(Equation|Any|Num|Reaction|Pair)$/.test(tokens[0]?.text) && tokens[1]?.text === "[" ? tokens.slice(1) : tokens;
  if (isBracketed(untyped)) {
    if (untyped[0].text === "(" && untyped[1].text === "@reaction") return [untyped.slice(1, -1)];
    const members = splitStatements(untyped.slice(1, -1).filter(({ text }) => text !== "..."));
    return untyped[0].text === "[" ||
      members.length > 1 ||
      untyped.some(({ text }) => text === "=") ||
      untyped.at(-2)?.text === ","
      ? members
      : undefined;
  }
  if (!COLLECTIONS.test(tokens[0]?.text)) return undefined;
  const opening = tokens.findIndex(({ text }) => text === "(");
  const call =
    opening > 0 && (opening === 1 || tokens[1].text === "{")
      ? callOf([tokens[0], ...tokens.slice(opening)])
      : undefined;
  return call && [...call.positional];
}
