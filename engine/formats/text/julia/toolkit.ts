// The systems of ModelingToolkit and Catalyst: from lists of equations and reactions, or from their blocks.
import { invalidAt, unsupportedAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { type Participant, type Reaction, reactionEquations, readCatalystReactions } from "../reactions.ts";
import { equationOf, findOutside, textOf, usedDefinitions, withoutLineEnds } from "../script.ts";
import type { Equation } from "../source.ts";
import { implicitEquation, readEquation } from "../statements.ts";
import { DECLARING_MACROS, type Declaration, readDeclarations } from "./declarations.ts";
import { emptyModel, type JuliaModel, pairsIn, withNeeds, withValues } from "./model.ts";
import type { Scope } from "./scope.ts";
import { blockBody, type Call, callOf, juliaStatements } from "./syntax.ts";

const HARMLESS_KEYWORDS = /^(name|tspan|checks|description|metadata|guesses|gui_metadata)$/;
const HARMLESS_MACROS = /^@(description|icon|require_declaration|no_infer|default_noise_scaling)$/;

/** What a system is made of, before it is a model. */
interface Parts {
  readonly equations: Token[][];
  readonly reactions: Reaction[];
  readonly declarations: Map<string, Declaration>;
  readonly values: Equation[];
  readonly unread: (readonly Token[])[];
  isCombinatoric: boolean;
}

function emptyParts(declarations: ReadonlyMap<string, Declaration>): Parts {
  return {
    equations: [],
    reactions: [],
    declarations: new Map(declarations),
    values: [],
    unread: [],
    isCombinatoric: true,
  };
}

export function composedSystem(place: Token): Error {
  const wayIn = "print equations(structural_simplify(sys)) in Julia, and use those equations";
  return unsupportedAt(place, `a system that is composed of others is not read; ${wayIn}`);
}

/** `ODESystem(equations, t; ...)`, `System(...)` or `ReactionSystem(reactions, t)` */
export function readSystem({ name, positional, named }: Call, scope: Scope): JuliaModel {
  const parts = emptyParts(scope.declarations);
  const add = (tokens: readonly Token[]) => {
    for (const item of scope.itemsOf(tokens)) {
      const call = callOf(item);
      if (call?.name.text === "Reaction") parts.reactions.push(readReactionCall(call, scope));
      else if (item[0].text === "@reaction") addReactions(parts, macroArgument(item), scope);
      else parts.equations.push(item);
    }
  };
  add(positional[0] ?? []);
  for (const [keyword, { argument, value }] of named) {
    if (keyword === "systems" && scope.itemsOf(value).length > 0) throw composedSystem(argument[0]);
    if (keyword === "observed") add(value);
    else if (keyword === "defaults" || keyword === "initial_conditions") addValues(parts, value, scope);
    else if (keyword === "combinatoric_ratelaws") parts.isCombinatoric = textOf(value) !== "false";
    else if (!HARMLESS_KEYWORDS.test(keyword)) parts.unread.push(argument);
  }
  return modelOf(name, parts, scope, new Set());
}

/** `@mtkmodel Name begin ... end` or `@reaction_network begin ... end` */
export function readSystemBlock(statement: readonly Token[], scope: Scope): JuliaModel {
  const [macro] = statement;
  const isNetwork = macro.text !== "@mtkmodel";
  const parts = emptyParts(isNetwork ? new Map() : scope.declarations);
  const own = new Set<string>();
  const lines = juliaStatements(blockBody(statement.slice(1)));
  for (const line of lines) {
    const [first, ...rest] = line;
    const role = DECLARING_MACROS.get(first.text);
    if (role) {
      const declarations = readDeclarations(role, rest);
      if (!isNetwork) scope.declare(declarations);
      for (const declaration of declarations) parts.declarations.set(declaration.name.text, declaration);
    } else if (/^@(components|extend)$/.test(first.text)) throw composedSystem(first);
    else if (/^@(equations|observables)$/.test(first.text)) {
      for (const equation of juliaStatements(blockBody(rest))) parts.equations.push(equation);
    } else if (first.text === "@defaults")
      for (const pair of juliaStatements(blockBody(rest))) addValues(parts, pair, scope);
    else if (first.text === "@combinatoric_ratelaws") parts.isCombinatoric = textOf(rest) !== "false";
    else if (first.text === "@ivs" && rest.length === 1) scope.aliases.set(rest[0].text, "t");
    else if (first.text === "begin") {
      for (const inner of juliaStatements(blockBody(line))) {
        if (inner[1]?.text === "=" && !isNetwork) scope.assign(inner[0], inner.slice(2));
        else parts.unread.push(inner);
      }
    } else if (isNetwork && !first.text.startsWith("@")) addReactions(parts, line, scope);
    else if (!HARMLESS_MACROS.test(first.text)) parts.unread.push(line);
  }
  // In a network every name is a symbol, unless "$" puts in the script's value.
  if (isNetwork)
    for (const [index, { text }] of statement.entries()) if (statement[index - 1]?.text !== "$") own.add(text);
  return modelOf(macro, parts, scope, own);
}

function macroArgument(tokens: readonly Token[]): Token[] {
  return callOf(tokens) && !tokens[1].spaced ? tokens.slice(2, -1) : tokens.slice(1);
}

function addReactions(parts: Parts, tokens: readonly Token[], scope: Scope): void {
  const statement = scope
    .plain(tokens.filter(({ text }) => text !== "$"))
    .map((token) => (token.text === "<=" ? { ...token, text: "⇐" } : token));
  for (const reaction of readCatalystReactions(statement)) parts.reactions.push(reaction);
}

function addValues(parts: Parts, tokens: readonly Token[], scope: Scope): void {
  const { pairs, others } = pairsIn(tokens, scope);
  for (const pair of pairs) parts.values.push(pair);
  for (const other of others) parts.unread.push(other);
}

/** `Reaction(rate, [A, B], [C], [1, 2], [1])` */
function readReactionCall({ name, positional, named }: Call, scope: Scope): Reaction {
  const [rate, reactants, products, reactantCounts, productCounts] = positional;
  if (!products) throw invalidAt(name, "expected Reaction(rate, reactants, products)");
  const side = (species: Token[], counts?: Token[]): Participant[] => {
    const factors = counts ? scope.itemsOf(counts) : [];
    return scope
      .itemsOf(species)
      .map((item) => scope.plain(item))
      .flatMap((item, index) => {
        const stray = item[1] ?? factors[index]?.[1] ?? (item[0]?.kind === "name" ? undefined : name);
        if (stray)
          throw invalidAt(stray, "expected lists of species and of numbers, as in Reaction(k, [A], [B], [2], [1])");
        return item[0].text === "nothing" ? [] : [{ species: item[0], factors: factors[index] ?? [] }];
      });
  };
  return {
    place: name,
    rate: scope.plain(rate),
    reactants: side(reactants, reactantCounts),
    products: side(products, productCounts),
    isMassAction: textOf(named.get("only_use_rate")?.value ?? []) !== "true",
  };
}

function readRelation(item: readonly Token[], scope: Scope): Equation {
  const tokens = scope.plain(withoutLineEnds(item).filter(({ text }) => text !== "$"));
  const tilde = findOutside(tokens, ({ text }) => text === "~");
  if (tilde <= 0) {
    if (tokens[0]?.text === "connect") throw composedSystem(item[0]);
    throw unsupportedAt(
      item[0],
      "expected an equation such as D(x) ~ -k*x; those that code builds are not read, so write them out",
    );
  }
  const [left, right] = [tokens.slice(0, tilde), tokens.slice(tilde + 1)];
  const isReversed = callOf(right)?.name.text === "D" && left[0].text !== "D";
  return readEquation(isReversed ? [...right, tokens[tilde], ...left] : tokens);
}

/** The names in `symbols` are symbols, even where the script has a variable of that name. */
function modelOf(origin: Token, parts: Parts, scope: Scope, symbols: Set<string>): JuliaModel {
  const declarations = [...parts.declarations.values()];
  const fixed = new Set(declarations.filter(({ role }) => role === "parameter").map(({ name }) => name.text));
  const network = reactionEquations(parts.reactions, { fixed, isCombinatoric: parts.isCombinatoric });
  const relations = parts.equations.map((item) => readRelation(item, scope));
  const equations = [...network.equations, ...relations.filter(({ kind }) => kind === "rate")];
  const algebraic = relations.filter(({ kind }) => kind !== "rate");
  const states = new Set(equations.map(({ name }) => name.text));
  const constraint = algebraic.find(
    ({ kind, name }) => kind !== "plain" || states.has(name.text) || fixed.has(name.text),
  );
  if (constraint) throw implicitEquation(constraint.name);

  const constants = new Map<string, Equation>();
  const defaults: Equation[] = [];
  for (const { name, role, value } of declarations) {
    symbols.add(name.text);
    if (value && role === "constant") constants.set(name.text, equationOf("let", name, scope.plain(value)));
    else if (value) defaults.push(equationOf("nominal", name, scope.plain(value)));
  }
  for (const { name } of [...equations, ...algebraic]) symbols.add(name.text);
  const formulas = [...equations, ...algebraic];
  const bare = { ...emptyModel(origin), equations, algebraic, declarations: parts.declarations, unread: parts.unread };
  const model = withNeeds({ ...bare, assumptions: network.assumptions }, formulas, scope, symbols);
  const used = usedDefinitions(
    [...formulas, ...model.definitions, ...defaults].map(({ right }) => right),
    (name) => constants.get(name),
  );
  const withConstants = withNeeds({ ...model, definitions: [...model.definitions, ...used] }, used, scope, symbols);
  return withValues(withConstants, [...defaults, ...parts.values], scope);
}
