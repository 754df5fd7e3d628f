// A model of a Julia script, with all that the script has done to it, and the source that this comes to.
import { claimName } from "../../../model/model.ts";
import { invalidAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { listed } from "../../notices.ts";
import { definitionNotes, equationOf, findOutside, isFormula, namesUsed, withoutLineEnds, written } from "../script.ts";
import { type Equation, type Functions, type Source, texts } from "../source.ts";
import type { Declaration } from "./declarations.ts";
import type { Scope } from "./scope.ts";

export interface JuliaModel {
  /** Where the model was first defined. Those derived from it share this. */
  readonly origin: Token;
  /** The rates, and what needs no further thought. */
  readonly equations: readonly Equation[];
  /** `y ~ formula`: a helper, an output, or both. */
  readonly algebraic: readonly Equation[];
  /** The script's values that the equations use. */
  readonly definitions: readonly Equation[];
  readonly functions: Functions;
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** Nominal values. Of two for one name, the later counts. */
  readonly values: readonly Equation[];
  readonly measured?: readonly Equation[];
  readonly known: readonly Token[];
  readonly knownStarts: readonly Token[];
  readonly assumptions: readonly string[];
  /** Why it cannot be read. */
  readonly failure?: Error;
  /** The parts of its definition that were not read. */
  readonly unread: readonly (readonly Token[])[];
}

export function emptyModel(origin: Token): JuliaModel {
  const lists = { equations: [], algebraic: [], definitions: [], values: [], known: [], knownStarts: [] };
  return { origin, ...lists, functions: new Map(), declarations: new Map(), assumptions: [], unread: [] };
}

export function symbolsOfModel({ equations, algebraic, definitions }: JuliaModel): Set<string> {
  const all = [...equations, ...algebraic, ...definitions];
  return new Set([...namesUsed(all), ...all.map(({ name }) => name.text)]);
}

/** Adds the script's values and functions that these formulas use. */
export function withNeeds(
  model: JuliaModel,
  formulas: readonly Equation[],
  scope: Scope,
  symbols: ReadonlySet<string>,
): JuliaModel {
  const { definitions, functions } = scope.needsOf(
    formulas.map(({ right }) => right),
    symbols,
  );
  const own = new Set(model.definitions.map(({ name }) => name.text));
  return {
    ...model,
    definitions: [...model.definitions, ...definitions.filter(({ name }) => !own.has(name.text))],
    functions: new Map([...model.functions, ...functions]),
  };
}

/** The members `name => value` of a list, and the others. */
export function pairsIn(tokens: readonly Token[], scope: Scope): { pairs: Equation[]; others: Token[][] } {
  const [pairs, others]: [Equation[], Token[][]] = [[], []];
  for (const item of scope.itemsOf(tokens).flatMap((member) => zipped(member, scope))) {
    const [name, arrow, ...value] = withoutTime(scope.plain(withoutLineEnds(item)));
    if (name?.kind === "name" && /^(=>|=)$/.test(arrow?.text)) pairs.push(equationOf("nominal", name, value));
    else others.push(item);
  }
  return { pairs, others };
}

/** `names .=> values` as its pairs. */
function zipped(tokens: Token[], scope: Scope): Token[][] {
  const arrow = findOutside(tokens, ({ text }) => text === "=>");
  if (tokens[arrow - 1]?.text !== ".") return [tokens];
  const [names, values] = [tokens.slice(0, arrow - 1), tokens.slice(arrow + 1)].map((list) => scope.itemsOf(list));
  if (values.length !== 1 && values.length !== names.length) return [tokens];
  return names.map((name, index) => [...name, tokens[arrow], ...(values[index] ?? values[0])]);
}

/** `x(t) ...` as `x ...`. */
function withoutTime(tokens: readonly Token[]): Token[] {
  return texts(tokens.slice(1, 4)).join("") === "(t)" ? [tokens[0], ...tokens.slice(4)] : [...tokens];
}

/** A value that is no formula, such as `rand()`, is left out and named. */
export function withValues(model: JuliaModel, values: readonly Equation[], scope: Scope): JuliaModel {
  const symbols = symbolsOfModel(model);
  const isReadable = ({ right }: Equation) =>
    [{ right }, ...scope.needsOf([right], symbols).definitions].every((each) => isFormula(each.right, scope.functions));
  const read = new Set(values.filter(isReadable));
  const unread = values
    .filter((value) => !read.has(value) && symbols.has(value.name.text))
    .map(({ name, right }) => written(name, [name], "=", right));
  const next = { ...model, values: [...model.values, ...read], unread: [...model.unread, ...unread] };
  return withNeeds(next, [...read], scope, symbols);
}

/** The members of `measured_quantities` are equations such as `y ~ x`, or bare formulas. */
export function withMeasured(model: JuliaModel, tokens: readonly Token[], scope: Scope): JuliaModel {
  const symbols = symbolsOfModel(model);
  const helpers = new Set(model.algebraic.map(({ name }) => name.text));
  const items = scope
    .itemsOf(tokens)
    .map((item) => scope.plain(withoutLineEnds(item)))
    .filter(({ length }) => length > 0);
  const taken = new Set([...symbols, ...items.map(([first]) => first.text)]);
  const measured = items.map((item, index) => {
    const [first, second] = withoutTime(item);
    const tilde = findOutside(item, ({ text }) => text === "~");
    const isFree = !symbols.has(first.text) || helpers.has(first.text);
    const isNamed = first.kind === "name" && (second?.text === "~" ? isFree : !second && helpers.has(first.text));
    const text = isNamed ? first.text : claimName(second ? `y${index + 1}` : `y_${first.text}`, taken);
    return equationOf("output", { ...first, text }, item.slice(tilde + 1));
  });
  const stray = measured
    .flatMap(({ right }) => right)
    .find(
      ({ kind, text }, index, all) =>
        kind === "name" &&
        all[index + 1].text !== "(" &&
        text !== "t" &&
        !symbols.has(text) &&
        !scope.declarations.has(text) &&
        !model.declarations.has(text) &&
        !scope.values.has(text),
    );
  if (stray)
    throw invalidAt(stray, `the model has no ${stray.text}; list what is measured as [y ~ x, ...], or pass --outputs`);
  return measured.length > 0 ? withNeeds({ ...model, measured }, measured, scope, symbols) : model;
}

export function namesIn(tokens: readonly Token[], scope: Scope): Token[] {
  return scope.itemsOf(tokens).map((item) => {
    const [name, ...rest] = withoutTime(scope.plain(withoutLineEnds(item)));
    if (name?.kind === "name" && rest.length === 0) return name;
    throw invalidAt(item[0], "expected a list of names, such as [x1, x2]");
  });
}

export function sourceOf(model: JuliaModel): Source {
  const { equations, algebraic, declarations, definitions } = model;
  const states = new Map(equations.filter(({ kind }) => kind === "rate").map(({ name }) => [name.text, name]));
  const helpers = algebraic.map((equation): Equation => ({ ...equation, kind: "let" }));
  const marked = [...states.values(), ...algebraic.map(({ name }) => name)].filter(({ text }) =>
    declarations.get(text)?.flags.has("output"),
  );
  const inRates = namesUsed([...equations, ...algebraic]);
  const taken = symbolsOfModel(model);
  const observing = (name: Token) =>
    equationOf("output", states.has(name.text) ? { ...name, text: claimName(`y_${name.text}`, taken) } : name, [name]);
  const unused = algebraic.map(({ name }) => name).filter(({ text }) => !inRates.has(text));
  const outputs = model.measured ?? (marked.length > 0 ? marked : unused).map(observing);

  const defined = new Set([...equations, ...algebraic, ...definitions].map(({ name }) => name.text));
  const used = namesUsed([...equations, ...algebraic, ...definitions, ...outputs]);
  for (const { body } of model.functions.values()) for (const { text } of body) used.add(text);
  const free = [...declarations.values()].filter(({ name }) => used.has(name.text) && !defined.has(name.text));
  const constantSpecies = free.filter(({ role, flags }) => role === "species" && !flags.has("input"));
  const isConstant = new Set(constantSpecies);
  const values = [...new Map(model.values.map((value) => [value.name.text, value])).values()].filter(
    ({ name }) =>
      states.has(name.text) || (!defined.has(name.text) && (used.has(name.text) || !declarations.has(name.text))),
  );
  const pi = [...equations, ...algebraic, ...definitions, ...outputs]
    .flatMap(({ right }) => right)
    .find(({ text }) => /^(π|pi)$/.test(text) && !declarations.has(text) && !defined.has(text));
  return {
    julia: true,
    equations: [
      ...definitions,
      ...helpers,
      ...equations,
      ...constantSpecies.map(({ name }) => equationOf("rate", name, written(name, "0"))),
      ...outputs,
      ...values,
    ],
    functions: model.functions,
    inputs: free
      .filter((each) => (each.ofTime || each.flags.has("input")) && !isConstant.has(each))
      .map(({ name }) => name),
    known: [...model.known, ...(pi && declarations.size > 0 ? [pi] : [])],
    knownStarts: model.knownStarts,
    declaresSignals: declarations.size > 0,
    guessesOutputs: !model.measured && marked.length === 0 && outputs.length > 0,
    assumptions: [...model.assumptions, ...definitionNotes(definitions)],
    notices: dependentDefaults(
      values.filter(({ name }) => !states.has(name.text)),
      defined,
    ),
  };
}

function dependentDefaults(values: readonly Equation[], defined: ReadonlySet<string>): string[] {
  const isSymbol = ({ kind, text }: Token, index: number, all: readonly Token[]) =>
    kind === "name" && !defined.has(text) && all[index + 1].text !== "(" && !/^(π|pi)$/.test(text);
  const names = values.filter(({ right }) => right.some(isSymbol)).map(({ name }) => name.text);
  if (names.length === 0) return [];
  return [
    `The default of ${listed(names)} is a formula, which counts as a nominal value only. If it always holds, put it into the equations.`,
  ];
}
