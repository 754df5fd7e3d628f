// Follows a Julia script statement by statement, to find its models and what it asks about them.
import { invalidAt, unsupportedAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { listed } from "../../notices.ts";
import {
  type Candidate,
  calledNames,
  findOutside,
  isFormula,
  textOf,
  unreadNotices,
  withoutLineEnds,
} from "../script.ts";
import { type Equation, texts } from "../source.ts";
import { enclosed } from "../statements.ts";
import { DECLARING_MACROS, readDeclarations } from "./declarations.ts";
import { modelOf, withKeywords } from "./expressions.ts";
import { type JuliaModel, pairsIn, symbolsOfModel, withMeasured, withValues } from "./model.ts";
import { Scope } from "./scope.ts";
import { type Call, callOf, juliaStatements, MAX_DEPTH, opensBlock } from "./syntax.ts";
import { readSystem } from "./toolkit.ts";
import { ANALYSES, CONVERSIONS, HARMLESS_CALLS, PREFIXES, SYSTEM_BLOCKS, SYSTEMS } from "./vocabulary.ts";

/** A model at a point where the script names it or analyses it. */
export interface Question extends Candidate {
  readonly model: JuliaModel;
  /** Of an analysis: what it is given. Two with the same text ask the same. */
  readonly analysis?: string;
}

/** Each model holds all the symbols declared before it, so very many would take quadratic time. */
const MAX_QUESTIONS = 500;

const isAboutModels = ({ text }: Token) =>
  text === "@ODEmodel" || [SYSTEMS, SYSTEM_BLOCKS, DECLARING_MACROS, ANALYSES].some((names) => names.has(text));
const isReaction = ([first]: readonly Token[]) => /^@?[Rr]eaction$/.test(first.text);

export class Interpreter {
  readonly questions: Question[] = [];
  private readonly scope = new Scope();
  private readonly models = new Map<string, JuliaModel>();
  private readonly unread: (readonly Token[])[] = [];
  /** Statements that assign in a way that is not followed. They matter only if it is to a name of the model. */
  private readonly assignments: (readonly Token[])[] = [];
  /** The values of each model's first `ODEProblem`, by the model's origin. */
  private readonly problems = new Map<Token, Equation[]>();
  /** The lists that were called `measured_quantities`. */
  private readonly measurements: { line: number; items: Token[][] }[] = [];

  /** A script, or a function, that builds no system still has a model if it lists equations. */
  runAll(tokens: readonly Token[], depth = 0): void {
    const [count, earlier] = [this.questions.length, new Set(this.scope.lists.values())];
    for (const statement of juliaStatements(tokens)) this.run(statement, depth);
    if (this.questions.length > count) return;
    for (const [text, items] of this.scope.lists) {
      const isDynamic = (item: Token[]) => isReaction(item) || calledNames(this.scope.plain(item)).includes("D");
      if (earlier.has(items) || !items.some(isDynamic)) continue;
      const name = { ...items[0][0], kind: "name" as const, text };
      this.bind(name, readSystem({ name, positional: [[name]], named: new Map() }, this.scope));
    }
  }

  /** The model with what the script says of it elsewhere: values for a simulation, and the nearest list of what is measured. */
  completed({ model, analysis }: Question): JuliaModel {
    const { scope } = this;
    const nominal = scope.lists.has("nominal") ? pairsIn([{ ...model.origin, text: "nominal" }], scope).pairs : [];
    const valued = withValues(model, [...nominal, ...(this.problems.get(model.origin) ?? [])], scope);
    const distance = ({ line }: { line: number }) => Math.abs(line - model.origin.line);
    const [nearest] = this.measurements.toSorted((a, b) => distance(a) - distance(b));
    if (!nearest || analysis !== undefined || model.measured) return valued;
    scope.lists.set("measured_quantities", nearest.items);
    return withMeasured(valued, [{ ...model.origin, text: "measured_quantities" }], scope);
  }

  noticesAbout(model: JuliaModel): string[] {
    const symbols = symbolsOfModel(model);
    const assigns = (statement: readonly Token[]) =>
      statement.some(({ text }, index) => symbols.has(text) && /^[=,]$/.test(statement[index + 1]?.text));
    const unread = [...model.unread, ...this.unread, ...this.assignments.filter(assigns)];
    for (const { name } of [...model.definitions, ...model.equations]) symbols.delete(name.text);
    // A variable with the name of a parameter looks as if it fixed the parameter, but Julia keeps the two apart.
    const idle = [...this.scope.values.values()].filter(
      ({ name, right }) => symbols.has(name.text) && right.every(({ kind }) => kind !== "name") && isFormula(right),
    );
    const names = idle.map(({ name }) => name.text);
    const cause = `The script gives ${listed(names)} a value (line ${idle[0]?.name.line}) that does not reach the model.`;
    return [
      ...unreadNotices(unread.sort((a, b) => a[0].line - b[0].line)),
      ...(names.length > 0 ? [`${cause} If it is known, pass --known ${names.join(",")}.`] : []),
    ];
  }

  private run(typed: readonly Token[], depth: number): void {
    const statement = this.scope.unqualified(withoutPrefixes(typed));
    const [first, second] = statement;
    if (!first) return;
    if (/^(using|import|export)$/.test(first.text)) {
      for (const [index, { text }] of statement.entries()) {
        if (text === "as" && statement[index + 1])
          this.scope.alias(statement[index + 1].text, statement[index - 1].text);
      }
    } else if (opensBlock(first) || first.text === "@testset") this.runBlock(statement, depth);
    else if (first.text === "@mtkmodel" && second) this.evaluate([second], statement, statement);
    else {
      const isMacro = DECLARING_MACROS.has(first.text) || SYSTEM_BLOCKS.has(first.text);
      const equals = isMacro ? -1 : findOutside(statement, ({ text }) => text === "=");
      this.evaluate(statement.slice(0, Math.max(equals, 0)), withoutPrefixes(statement.slice(equals + 1)), statement);
    }
  }

  /** A block that defines or analyses a model is read as if it ran once. A function of one formula can be called. */
  private runBlock(statement: readonly Token[], depth: number): void {
    const [keyword] = statement;
    const isPlain = keyword.text === "begin";
    const headEnd = isPlain ? 0 : findOutside(statement, ({ kind, text }) => kind === "newline" || text === ";");
    const body = headEnd < 0 ? [] : statement.slice(headEnd + 1, statement.at(-1)?.text === "end" ? -1 : undefined);
    const signature = keyword.text === "function" ? callOf(statement.slice(1, headEnd)) : undefined;
    if (depth >= MAX_DEPTH || !(isPlain || body.some(isAboutModels))) {
      const formula = body.filter(({ text }) => text !== "return");
      if (signature && this.define(signature, formula)) return;
      if (this.isHarmless(statement)) this.assignments.push(statement);
      else this.unread.push(statement);
      return;
    }
    const mayVary = /^(for|if|while)$/.test(keyword.text) || signature?.positional.length;
    if (mayVary) this.unread.push(statement.slice(0, headEnd));
    for (const { argument, value } of signature?.named.values() ?? []) {
      if (argument.length > 1 && isFormula(value)) this.scope.assign(argument[0], value);
    }
    const count = this.questions.length;
    if (signature) this.runAll(body, depth + 1);
    else for (const inner of juliaStatements(body)) this.run(inner, depth + 1);
    const made = this.questions.slice(count).findLast(({ analysis }) => analysis === undefined);
    if (signature && made) this.bind(signature.name, made.model);
  }

  private define({ name, positional }: Call, body: readonly Token[]): boolean {
    const parameters = positional.map(([parameter]) => parameter.text);
    return this.scope.define(name.text, parameters, body);
  }

  private bind(name: Token, model: JuliaModel): void {
    if (this.questions.length >= MAX_QUESTIONS) {
      throw unsupportedAt(name, `the script has more models and analyses than the limit of ${MAX_QUESTIONS}`);
    }
    this.models.set(name.text, model);
    this.scope.owners.add(name.text);
    this.questions.push({ name: name.text, place: name, model });
  }

  /** `target` is what stands before the "=", if there is one. */
  private evaluate(target: readonly Token[], value: readonly Token[], statement: readonly Token[]): void {
    const { scope } = this;
    const signature = callOf(target);
    const isTuple = target[1]?.text === ",";
    const name = target.length === 1 || target[1]?.text === "::" || isTuple || signature ? target[0] : undefined;
    if (this.declare(value, target.length === 1 ? name : undefined) || (signature && this.define(signature, value)))
      return;
    const model = modelOf(value, scope, this.models);
    if (model) {
      if (isTuple && target[2]) scope.owners.add(target[2].text);
      if (name) this.bind(name, model);
      else if (value.length > 1) this.questions.push({ place: value[0], model });
      return;
    }
    if (this.follow(value, name)) return;
    const isChange = findOutside(value, ({ text }) => /^[-+*]=$/.test(text)) > 0 || (target.length > 0 && !name);
    const isHarmless = this.isHarmless(value) && !isChange && !signature;
    if (isTuple) this.assignments.push(statement);
    const isRead = name && !isTuple && !signature && this.assign(name, value);
    if (!isHarmless && !isRead) this.unread.push(statement);
  }

  /** Returns whether the value is a formula or a list of equations. These are read when a system uses them. */
  private assign(name: Token, value: readonly Token[]): boolean {
    const { scope } = this;
    this.models.delete(name.text);
    scope.assign(name, value);
    const items = scope.lists.get(name.text);
    if (items && name.text === "measured_quantities") this.measurements.push({ line: name.line, items });
    if (items) return items.every((item) => isReaction(item) || item.some(({ text }) => text === "~"));
    return isFormula(scope.plain(value), scope.functions) && !value.some(({ text }) => scope.owners.has(text));
  }

  /** Returns whether these tokens declare symbols. */
  private declare([macro, ...rest]: readonly Token[], target?: Token): boolean {
    const role = DECLARING_MACROS.get(macro?.text);
    if (!role) return false;
    const declarations = readDeclarations(role, rest);
    if (macro.text === "@independent_variables") for (const { name } of declarations) this.scope.alias(name.text, "t");
    else this.scope.declare(declarations.filter(({ name }) => name.text !== "t"));
    // `states = @variables x(t) y(t)` also makes a list.
    if (target)
      this.scope.lists.set(
        target.text,
        declarations.map(({ name }) => [name]),
      );
    return true;
  }

  /** Returns whether the value names time or the derivative, adds to a list, or sets up a simulation. */
  private follow(value: readonly Token[], target?: Token): boolean {
    const { scope } = this;
    const call = callOf(value);
    const [first = [], ...others] = call?.positional ?? [];
    if (target && (call || value.length === 1) && value[0].text !== "t" && scope.alias(target.text, value[0].text)) {
      if (first.length === 1) scope.alias(first[0].text, "t");
      return true;
    }
    if (/^(push|append)!$/.test(call?.name.text ?? "")) return scope.append(textOf(first), others);
    const model = call?.name.text === "ODEProblem" && modelOf(first, scope, this.models);
    if (!model || this.problems.has(model.origin)) return false;
    const given = others.filter((argument, index) => index !== 1 && textOf(argument) !== "nothing");
    const lists = given.map((list) => pairsIn(list, scope));
    this.problems.set(
      model.origin,
      lists.flatMap(({ pairs }) => pairs),
    );
    return lists.every(({ others }) => others.length === 0);
  }

  /** Notes each `@ODEmodel` and each analysis, wherever it stands, and says whether all the other calls are harmless. */
  private isHarmless(tokens: readonly Token[]): boolean {
    const { scope, models } = this;
    const tables = [HARMLESS_CALLS, CONVERSIONS, scope.functions, scope.declarations, scope.aliases, models];
    let isHarmless = true;
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const isCall = token.kind === "name" && tokens[index + 1]?.text === "(";
      if (token.text === "@ODEmodel" && !isCall) throw invalidAt(token, 'expected "(" after @ODEmodel');
      if (isCall && (token.text === "@ODEmodel" || ANALYSES.has(token.text))) {
        const whole = tokens.slice(index, index + enclosed(tokens, index + 1).length + 3);
        index += whole.length - 1;
        const model = modelOf(whole, scope, models);
        if (model) this.questions.push({ place: token, model });
        else if (!this.analyse(callOf(whole) as Call)) isHarmless = false;
      } else if ((isCall || token.text.startsWith("@")) && !tables.some((table) => table.has(token.text)))
        isHarmless = false;
    }
    return isHarmless;
  }

  /** Returns whether the call is about a model that is known. */
  private analyse(call: Call): boolean {
    const [subject = []] = call.positional;
    const model = modelOf(subject, this.scope, this.models);
    if (!model) return false;
    const asked = withKeywords(model, call, this.scope);
    const { equations, definitions, measured = [], known, knownStarts } = asked;
    const formulas = [...equations, ...definitions, ...measured].map(({ right }) => right);
    this.questions.push({
      name: subject.length === 1 ? subject[0].text : undefined,
      place: call.name,
      model: asked,
      analysis: [...formulas, known, knownStarts].map((part) => texts(withoutLineEnds(part)).join(" ")).join(";"),
    });
    return true;
  }
}

/** A macro that a bracket follows at once, as in `@time(...)`, is a call like any other. */
function withoutPrefixes(tokens: readonly Token[]): Token[] {
  const isCalled = (index: number) => tokens[index + 1]?.text === "(" && !tokens[index + 1].spaced;
  const start = tokens.findIndex(
    ({ kind, text }, index) => kind !== "newline" && (!PREFIXES.has(text) || isCalled(index)),
  );
  return start < 0 ? [] : tokens.slice(start);
}
