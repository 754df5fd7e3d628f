// Follows a Julia script statement by statement, to find its models and the question that it asks about them.
import { invalidAt, unsupportedAt } from "../../../model/parse.ts";
import { type Token, tokenize } from "../../../model/tokens.ts";
import { listed } from "../../notices.ts";
import { readPlain } from "../plain.ts";
import {
  blanked,
  type Candidate,
  calledNames,
  chooseModel,
  findOutside,
  isFormula,
  labelsOf,
  splitOutside,
  textOf,
  unreadNotices,
  withoutLineEnds,
} from "../script.ts";
import { type Equation, type Source, texts } from "../source.ts";
import { discreteTime, enclosed } from "../statements.ts";
import { DECLARING_MACROS, readDeclarations } from "./declarations.ts";
import { type JuliaModel, namesIn, pairsIn, sourceOf, symbolsOfModel, withMeasured, withValues } from "./model.ts";
import { JULIA_STATED, readOdeMacro, withFixedValues, withMoreOutputs } from "./ode-macro.ts";
import { Scope } from "./scope.ts";
import { type Call, callOf, juliaStatements, juliaTokens, opensBlock } from "./syntax.ts";
import { composedSystem, readSystem, readSystemBlock } from "./toolkit.ts";

const words = (list: string) => new Set(list.split(/\s+/));

/** They may stand before a statement without changing what it means here. */
const PREFIXES = words(`@time @timed @elapsed @btime @show @named @mtkbuild @mtkcompile @component @test
  const global local return`);
const SYSTEMS = words("ODESystem System ReactionSystem");
const SYSTEM_BLOCKS = words("@mtkmodel @reaction_network @network_component");
/** They return the model that they are given, in another form. */
const CONVERSIONS = words(`complete structural_simplify mtkcompile convert ode_model make_rre_ode flatten deepcopy
  make_si_ode mtk_to_si preprocess_ode`);
const ANALYSES = words(`assess_identifiability assess_local_identifiability assess_global_identifiability
  find_identifiable_functions identifiability_ode reparametrize_global find_ioequations`);
/** They tune a computation or its report. */
const HARMLESS_KEYWORDS = words(`p prob_threshold loglevel infolevel p_mod nthrds seed with_states simplify strategy
  rational_interpolator weighted_ordering local_only remove_conserved ignore_no_measured_warn name`);
/** They print, plot, solve, look at a model or compute a value, and none changes a model. */
const HARMLESS_CALLS = words(`print println display show string repr latexify @info @warn @debug @show @time @elapsed
  @printf @test @assert @unpack @__DIR__ activate add instantiate status global_logger SimpleLogger ConsoleLogger
  disable_logging plot plot! scatter scatter! savefig title! xlabel! ylabel! solve Tsit5 Rodas4 Rodas5 Rodas5P
  Rosenbrock23 Vern7 Vern9 range collect length keys values pairs time get_parameters parameters states unknowns
  species equations observed reactions Dict OrderedDict vcat Reaction @reaction QQ Differential default_t
  default_time_deriv exp log sqrt sin cos tanh D`);
const DISCRETE = words("@DDSmodel DiscreteSystem ShiftIndex Shift Difference DiscreteUpdate");
const NOT_ORDINARY = words("@brownian @brownians PDESystem");
/** Deeper blocks are taken as one statement, which keeps the reading linear. */
const MAX_DEPTH = 12;

const definesModel = ({ text }: Token) =>
  text === "@ODEmodel" || SYSTEMS.has(text) || SYSTEM_BLOCKS.has(text) || DECLARING_MACROS.has(text);

/** A model at the point where the script names it, or analyses it. */
interface Question extends Candidate {
  readonly model: JuliaModel;
  readonly isAnalysed: boolean;
  /** What the analysis is given, to tell whether two ask the same. */
  readonly arguments?: string;
}

export function readJulia(text: string, option?: string): Source {
  const tokens = juliaTokens(text);
  for (const token of tokens) {
    if (DISCRETE.has(token.text) && (token.text.startsWith("@") || text.includes(`${token.text}(`)))
      throw discreteTime(token);
    if (NOT_ORDINARY.has(token.text))
      throw unsupportedAt(token, "only ordinary differential equations are read; leave out the noise or the space");
  }
  const script = new Script();
  for (const statement of juliaStatements(tokens)) script.run(statement, 0);
  const { question, others } = chooseQuestion(script.finish(tokens[0]), option);
  const model = script.completed(question);
  const source = sourceOf(model);
  const unread = [...model.unread, ...script.unread].sort((a, b) => a[0].line - b[0].line);
  const notices = [...others, ...unreadNotices(unread), ...script.idleValues(model), ...(source.notices ?? [])];
  const stated = statedPart(text);
  return {
    ...source,
    ...(stated && { ...stated, inputs: source.inputs, known: source.known }),
    equations: stated ? [...withClockAsT(source.equations), ...stated.equations] : source.equations,
    assumptions: source.assumptions,
    notices,
  };
}

/** Our own exports keep in a string what `@ODEmodel` cannot say. */
function statedPart(text: string): Source | undefined {
  const opening = new RegExp(`^${JULIA_STATED} = """`, "m").exec(text);
  if (!opening) return undefined;
  const start = opening.index + opening[0].length;
  const [lines] = text.slice(start).split('"""', 1);
  return readPlain(tokenize(blanked(text.slice(0, start)) + lines.replace(/#.*/g, "")));
}

/** `@ODEmodel` reserves t, so our exports give it time as a state t_1 with the rate 1. */
function withClockAsT(equations: readonly Equation[]): readonly Equation[] {
  const isClock = ({ kind, name, right }: Equation) =>
    kind === "rate" && name.text === "t_1" && texts(right).join("") === "1";
  if (!equations.some(isClock)) return equations;
  const renamed = (token: Token) => (token.text === "t_1" ? { ...token, text: "t" } : token);
  return equations.map((equation) => ({
    ...equation,
    name: renamed(equation.name),
    right: equation.right.map(renamed),
  }));
}

/** By default, the first model that the script analyses; or the last form of its one model, if it analyses none. */
function chooseQuestion(questions: readonly Question[], option?: string): { question: Question; others: string[] } {
  const analysed = questions.filter(({ isAnalysed }) => isAnalysed);
  const latest = [...new Map(questions.map((question) => [question.model.origin, question])).values()];
  if (option !== undefined) {
    const named = chooseModel([...analysed, ...questions], option);
    return {
      question:
        analysed.find(
          ({ arguments: given, name, model }) =>
            !named.isAnalysed && given !== undefined && name === named.name && model.origin === named.model.origin,
        ) ?? named,
      others: [],
    };
  }
  const origins = new Map(analysed.toReversed().map((question) => [question.model.origin, question]));
  const question = chooseModel(analysed.length > 0 ? [...origins.values()].reverse() : latest, undefined);
  const all = [
    question,
    ...analysed.filter((other) => other.arguments !== question.arguments),
    ...latest.filter(({ model }) => model.origin !== question.model.origin),
  ];
  if (all.length === 1) return { question, others: [] };
  const [, ...labels] = labelsOf(all);
  const notice = `This answers line ${question.place.line}. The script has other models or analyses: choose one with --model, by its name or its line (${listed(labels)}).`;
  return { question, others: [notice] };
}

class Script {
  readonly unread: (readonly Token[])[] = [];
  private readonly scope = new Scope();
  private readonly models = new Map<string, JuliaModel>();
  private readonly questions: Question[] = [];
  /** Initial values and parameters from an `ODEProblem`, by the origin of its model. */
  private readonly problems = new Map<Token, Token[][]>();

  run(typed: readonly Token[], depth: number): void {
    const start = typed.findIndex(
      ({ text }, index) => !PREFIXES.has(text) || (typed[index + 1]?.text === "(" && !typed[index + 1].spaced),
    );
    if (start < 0) return;
    const statement = this.scope.unqualified(typed.slice(start));
    const [first, second] = statement;
    if (/^(using|import|export)$/.test(first.text)) this.noteAliases(statement);
    else if (opensBlock(first) || first.text === "@testset") this.runBlock(statement, depth);
    else if (first.text === "@mtkmodel" && second) this.bind(second, readSystemBlock(statement, this.scope));
    else {
      const equals =
        DECLARING_MACROS.has(first.text) || SYSTEM_BLOCKS.has(first.text)
          ? -1
          : findOutside(statement, ({ text }) => text === "=");
      const value = statement.slice(equals + 1);
      const from = value.findIndex(({ kind, text }) => kind !== "newline" && !PREFIXES.has(text));
      this.evaluate(statement.slice(0, Math.max(equals, 0)), from < 0 ? [] : value.slice(from), statement);
    }
  }

  /** A script without a system still has a model, if it lists equations. */
  finish(start: Token): readonly Question[] {
    if (this.questions.length > 0) return this.questions;
    for (const [name, items] of this.scope.lists) {
      if (
        !items.some((item) => calledNames(this.scope.plain(item)).includes("D") || /^@?[Rr]eaction$/.test(item[0].text))
      )
        continue;
      const place = { ...items[0][0], kind: "name" as const, text: name };
      this.bind(place, readSystem({ name: place, positional: [[place]], named: new Map() }, this.scope));
    }
    if (this.questions.length > 0) return this.questions;
    throw unsupportedAt(
      start,
      "this Julia script defines no model with @ODEmodel, ODESystem, System, @mtkmodel or @reaction_network",
    );
  }

  /** The model with what the script says of it elsewhere: values for a simulation, or what is measured. */
  completed({ model, isAnalysed }: Question): JuliaModel {
    const variable = (text: string) => (this.scope.lists.has(text) ? [[{ ...model.origin, text }]] : []);
    const lists = [...variable("nominal"), ...(this.problems.get(model.origin) ?? [])].map((list) =>
      pairsIn(list, this.scope),
    );
    const unread = [...model.unread, ...lists.flatMap(({ others }) => others.slice(0, 1))];
    const valued = withValues(
      { ...model, unread },
      lists.flatMap(({ pairs }) => pairs),
      this.scope,
    );
    const [measured] = isAnalysed || model.measured ? [] : variable("measured_quantities");
    return measured ? withMeasured(valued, measured, this.scope) : valued;
  }

  /** A variable with the name of a parameter looks as if it fixed the parameter, but Julia keeps the two apart. */
  idleValues(model: JuliaModel): string[] {
    const symbols = symbolsOfModel(model);
    for (const { name } of [...model.definitions, ...model.equations]) symbols.delete(name.text);
    const idle = [...this.scope.values.values()].filter(
      ({ name, right }) => symbols.has(name.text) && right.every(({ kind }) => kind !== "name") && isFormula(right),
    );
    const names = idle.map(({ name }) => name.text);
    if (names.length === 0) return [];
    return [
      `The script gives ${listed(names)} a value (line ${idle[0].name.line}) that does not reach the model. If it is known, pass --known ${names.join(",")}.`,
    ];
  }

  private noteAliases(statement: readonly Token[]): void {
    for (const [index, { text }] of statement.entries()) {
      const role = /^([tD])(?:_nounits)?$/.exec(text)?.[1] as "t" | "D" | undefined;
      if (role && statement[index + 1]?.text === "as" && statement[index + 2])
        this.scope.aliases.set(statement[index + 2].text, role);
    }
  }

  /** A block that defines or analyses a model is read as if it ran once. A function of one formula can be called. */
  private runBlock(statement: readonly Token[], depth: number): void {
    const [keyword] = statement;
    const headEnd =
      keyword.text === "begin" ? 0 : findOutside(statement, ({ kind, text }) => kind === "newline" || text === ";");
    const body = headEnd < 0 ? [] : statement.slice(headEnd + 1, statement.at(-1)?.text === "end" ? -1 : undefined);
    const signature = keyword.text === "function" ? callOf(statement.slice(1, headEnd)) : undefined;
    const matters = body.some((token) => definesModel(token) || ANALYSES.has(token.text)) || keyword.text === "begin";
    if (!matters || depth >= MAX_DEPTH) {
      if (
        !signature ||
        !this.define(
          signature,
          body.filter(({ text }) => text !== "return"),
        )
      )
        this.evaluate([], statement, statement);
      return;
    }
    if (/^(for|if|while)$/.test(keyword.text) || signature?.positional.length)
      this.unread.push(statement.slice(0, headEnd));
    const before = this.questions.length;
    for (const { argument, value } of signature?.named.values() ?? []) {
      if (argument.length > 1 && isFormula(value)) this.scope.assign(argument[0], value);
    }
    for (const inner of juliaStatements(body)) this.run(inner, depth + 1);
    const made = this.questions.slice(before).findLast(({ isAnalysed }) => !isAnalysed);
    if (signature && made) this.bind(signature.name, made.model);
  }

  private define({ name, positional }: Call, body: readonly Token[]): boolean {
    return this.scope.define(
      name.text,
      positional.map(([parameter]) => parameter.text),
      body,
    );
  }

  private bind(name: Token, model: JuliaModel): void {
    this.models.set(name.text, model);
    this.scope.owners.add(name.text);
    this.questions.push({ name: name.text, place: name, model, isAnalysed: false });
  }

  /** `target` is what stands before the "=", if there is one. */
  private evaluate(target: readonly Token[], value: readonly Token[], statement: readonly Token[]): void {
    const { scope } = this;
    const role = DECLARING_MACROS.get(value[0]?.text);
    if (role) {
      this.declare(value[0], readDeclarations(role, value.slice(1)));
      return;
    }
    const signature = callOf(target);
    if (signature && this.define(signature, value)) return;
    const name = target.length === 1 || target[1]?.text === "," || signature ? target[0] : undefined;
    const model = this.modelOf(value, 0);
    if (model) {
      if (name) this.bind(name, model);
      else if (!this.models.has(textOf(value))) this.questions.push({ place: value[0], model, isAnalysed: false });
      return;
    }
    const call = callOf(value);
    if (call && this.followCall(call, name)) return;
    const rest = this.withoutModelsAndAnalyses(value);
    const calls = [...calledNames(rest), ...texts(rest).filter((text) => text.startsWith("@"))];
    const isKnown = (called: string) =>
      HARMLESS_CALLS.has(called) ||
      scope.functions.has(called) ||
      scope.declarations.has(called) ||
      scope.aliases.has(called) ||
      this.models.has(called);
    const changesPart = (target.length > 1 && !name) || findOutside(value, ({ text }) => /^[-+*]=$/.test(text)) > 0;
    if (target.length === 1 && name) {
      this.models.delete(name.text);
      scope.assign(name, value);
    }
    const isFormulaOfModel =
      target.length === 1 &&
      isFormula(scope.plain(value), scope.functions) &&
      !value.some(({ text }) => this.scope.owners.has(text));
    if (signature || changesPart || (!isFormulaOfModel && !calls.every(isKnown) && !this.holdsEquations(name)))
      this.unread.push(statement);
  }

  /** Such a list is read when a system uses it. */
  private holdsEquations(name?: Token): boolean {
    const items = name && this.scope.lists.get(name.text);
    return items?.every((item) => item.some(({ text }) => text === "~" || /^@?[Rr]eaction$/.test(text))) ?? false;
  }

  private declare(macro: Token, declarations: ReturnType<typeof readDeclarations>): void {
    if (macro.text === "@independent_variables")
      for (const { name } of declarations) this.scope.aliases.set(name.text, "t");
    else this.scope.declare(declarations.filter(({ name }) => name.text !== "t"));
  }

  /** Returns whether the call is one of those that change the script's variables. */
  private followCall({ name: called, positional }: Call, target?: Token): boolean {
    const { scope } = this;
    const [first = [], ...others] = positional;
    if (target && /^(Differential|default_time_deriv|default_t)$/.test(called.text)) {
      scope.aliases.set(target.text, called.text === "default_t" ? "t" : "D");
      if (first.length === 1) scope.aliases.set(first[0].text, "t");
      return true;
    }
    const list = /^(push|append)!$/.test(called.text) && scope.lists.get(textOf(first));
    if (list)
      scope.lists.set(
        textOf(first),
        scope.itemsOf([
          { ...called, text: "[" },
          ...positional.flatMap((part) => [...part, { ...called, text: ";" }]),
          { ...called, text: "]" },
        ]),
      );
    const model = called.text === "ODEProblem" && this.modelOf(first, 0);
    if (model && !this.problems.has(model.origin)) {
      this.problems.set(
        model.origin,
        others.filter((argument, index) => index !== 1 && textOf(argument) !== "nothing"),
      );
      return true;
    }
    return Boolean(list);
  }

  /** Notes each `@ODEmodel` and each analysis, wherever it stands, and returns the other tokens. */
  private withoutModelsAndAnalyses(tokens: readonly Token[]): Token[] {
    const rest: Token[] = [];
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const isCall = tokens[index + 1]?.text === "(";
      if (token.text === "@ODEmodel" && !isCall)
        throw invalidAt(tokens[index + 1] ?? token, 'expected "(" after @ODEmodel');
      if (!isCall || (token.text !== "@ODEmodel" && !ANALYSES.has(token.text))) {
        rest.push(token);
        continue;
      }
      const whole = tokens.slice(index, index + enclosed(tokens, index + 1).length + 3);
      index += whole.length - 1;
      if (token.text !== "@ODEmodel") this.analyse(callOf(whole) as Call, whole);
      else this.questions.push({ place: token, model: readOdeMacro(token, whole.slice(2, -1)), isAnalysed: false });
    }
    return rest;
  }

  private analyse(call: Call, tokens: readonly Token[]): void {
    const [subject = []] = call.positional;
    const model = this.modelOf(subject, 0);
    if (!model) return void this.unread.push(tokens);
    const asked = [...call.named].filter(([keyword]) => /^(measured_quantities|known_ic|known_p)$/.test(keyword));
    const given = [subject, ...asked.flatMap(([, { value }]) => this.scope.itemsOf(value))].map((part) =>
      texts(withoutLineEnds(part)).join(""),
    );
    this.questions.push({
      name: subject.length === 1 ? subject[0].text : undefined,
      place: call.name,
      model: this.withKeywords(model, call),
      isAnalysed: true,
      arguments: `${given} ${model.definitions.length} ${model.equations.length}`,
    });
  }

  private withKeywords(model: JuliaModel, { named }: Call): JuliaModel {
    const { scope } = this;
    let result = model;
    for (const [keyword, { argument, value }] of named) {
      const isPlainList = () => scope.itemsOf(value).every((item) => scope.plain(item).length === 1);
      if (keyword === "measured_quantities") result = withMeasured(result, value, scope);
      else if (keyword === "known_ic") result = { ...result, knownStarts: namesIn(value, scope) };
      else if (keyword === "known_p") result = { ...result, known: [...result.known, ...namesIn(value, scope)] };
      else if (
        !HARMLESS_KEYWORDS.has(keyword) &&
        !(keyword === "funcs_to_check" && isPlainList()) &&
        textOf(value) !== ":ME"
      ) {
        result = { ...result, unread: [...result.unread, argument] };
      }
    }
    return result;
  }

  /** The model that an expression gives, if it gives one. */
  private modelOf(tokens: readonly Token[], depth: number): JuliaModel | undefined {
    const [first] = tokens;
    if (!first || depth > MAX_DEPTH) return undefined;
    if (tokens.length === 1) return this.models.get(first.text);
    if (SYSTEM_BLOCKS.has(first.text)) return readSystemBlock(tokens, this.scope);
    const [piped, ...steps] = splitOutside(tokens, "|>");
    if (steps.length > 0)
      return steps.every((step) => CONVERSIONS.has(textOf(step).trim())) ? this.modelOf(piped, depth + 1) : undefined;
    const call = callOf(tokens);
    if (!call) return undefined;
    const { text } = first;
    if (text === "@ODEmodel") return readOdeMacro(first, tokens.slice(2, -1));
    if (SYSTEMS.has(text)) return readSystem(call, this.scope);
    const instantiated = this.models.get(text);
    if (instantiated) {
      const values = [...call.named].filter(([keyword]) => keyword !== "name");
      const symbols = symbolsOfModel(instantiated);
      for (const { name } of instantiated.definitions) symbols.delete(name.text);
      const unread = values.filter(([keyword]) => !symbols.has(keyword)).map(([, { argument }]) => argument);
      const pairs = values.flatMap(([, { argument }]) => pairsIn(argument, this.scope).pairs);
      return withValues({ ...instantiated, unread: [...instantiated.unread, ...unread] }, pairs, this.scope);
    }
    const [subject = [], second] = call.positional.slice(text === "convert" ? 1 : 0);
    const model = this.modelOf(subject, depth + 1);
    if (!model) return undefined;
    if (text === "compose" || text === "extend") throw composedSystem(first);
    if (text === "set_parameter_values" && second) return withFixedValues(model, second, this.scope);
    if (text === "add_outputs" && second) return withMoreOutputs(model, second, this.scope);
    if (!CONVERSIONS.has(text)) return undefined;
    const isToIdentifiability = text === "mtk_to_si" || text === "preprocess_ode";
    return this.withKeywords(second && isToIdentifiability ? withMeasured(model, second, this.scope) : model, call);
  }
}
