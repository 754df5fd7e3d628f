// The model block of rxode2 and nlmixr2, in an R script or alone.
import { invalidAt, unsupportedAt } from "../../../model/parse.ts";
import { type Token, tokenize } from "../../../model/tokens.ts";
import { listed } from "../../notices.ts";
import {
  blanked,
  calledNames,
  chooseModel,
  equationOf,
  findOutside,
  functionsOf,
  isFormula,
  joinSigns,
  logicalLines,
  namesUsed,
  splitOutside,
  textOf,
  unreadNotices,
  withoutLineEnds,
  written,
} from "../script.ts";
import { type Equation, type Source, texts } from "../source.ts";
import { depthChange, enclosed, readEquation } from "../statements.ts";

import { linearCompartments } from "./linear-compartments.ts";

const FUNCTIONS = functionsOf({
  "expit x": "1/(1 + exp(-x))",
  "logit x": "log(x/(1 - x))",
  "log1p x": "log(1 + x)",
  "expm1 x": "exp(x) - 1",
  "Rx_pow x y": "x^y",
  "Rx_pow_di x y": "x^y",
});
const ERROR_MODELS =
  /^(add|prop|propT|propF|pow|powT|powF|lnorm|logn|logitNorm|probitNorm|boxCox|yeoJohnson|dnorm|norm)$/;
const DOSING = /^(f|F|alag|lag|rate|dur)$/;
const MODEL_CALLS = /^(model|rxode2?|RxODE)$/;
/** They load packages, fit, solve or print. Doses get a notice of their own. */
const HARMLESS_CALLS = new Set(
  `function c list library require suppressMessages print summary head plot set_seed seq nlmixr nlmixr2 rxode rxode2
  RxODE rxSolve solve et eventTable add_dosing add_sampling saemControl foceiControl tableControl read_csv log exp
  ggplot aes geom_line geom_point xlab ylab labs vpcPlot label cmt dvid param params`.split(/\s+/),
);

/** A string that holds a model is read as a block. R's names may have dots, which become underscores. */
function rTokens(text: string): Token[] {
  const withoutComments = (code: string) => code.replace(/#.*/g, blanked);
  const code = text
    .replace(/#.*|"[^"]*"?|'[^'\n]*'|'\s*\n[^']*'?/g, (piece) => {
      if (piece.startsWith("#")) return blanked(piece);
      return /d\/dt ?\(/.test(piece) ? `{${withoutComments(piece.slice(1, -1))}}` : `"${blanked(piece.slice(1))}`;
    })
    .replace(/(?<![\p{L}\p{N}_.])\p{L}[\p{L}\p{N}_.]*/gu, (name) => name.replaceAll(".", "_"));
  return joinSigns(tokenize(code), ["%>%", "<-", "|>", "=="]);
}

const statementsOf = (tokens: readonly Token[]) => logicalLines(tokens).flatMap((line) => splitOutside(line, ";"));

interface Blocks {
  readonly name?: string;
  readonly place: Token;
  readonly model: readonly Token[];
  readonly ini?: readonly Token[];
}

export function readRxode(text: string, option?: string): Source {
  const tokens = rTokens(text);
  const { models, outside } = findBlocks(tokens);
  const { model, ini, place } = chooseModel(models.length > 0 ? models : [{ place: tokens[0], model: tokens }], option);
  const estimates = readEstimates(ini ?? []);
  const { statements, rates } = withoutLinCmt(statementsOf(model), estimates.parameters);
  const { equations, measured, dosing, unread } = readModelBlock(statements, rates);
  const used = namesUsed(equations);
  const defined = new Set(equations.map(({ name }) => name.text));
  const states = new Set(equations.filter(({ kind }) => kind === "rate").map(({ name }) => name.text));
  const isFree = ({ text }: Token) => used.has(text) && !defined.has(text);
  const effects = estimates.effects.filter(isFree);
  const unused = equations.filter(
    ({ kind, name }) => kind === "let" && !used.has(name.text) && !name.text.includes(" "),
  );
  const inDosing = new Set(texts(dosing.flat()));
  const outputs =
    measured.length > 0 ? measured : unused.map(({ name }) => name).filter(({ text }) => !inDosing.has(text));
  const others =
    models.length > 0
      ? statementsOf(outside).filter((statement) => calledNames(statement).some((name) => !HARMLESS_CALLS.has(name)))
      : [];
  const modifiers = dosing.map((statement) => textOf(statement.slice(0, 4)));
  return {
    equations: [
      ...equations,
      ...effects.map((name) => equationOf("let", name, written(place, "0"))),
      ...outputs.map((name) =>
        equationOf("output", states.has(name.text) ? { ...name, text: `y_${name.text}` } : name, [name]),
      ),
      ...estimates.values.filter(({ name }) => isFree(name)),
    ],
    functions: FUNCTIONS,
    known: estimates.fixed.filter(isFree),
    // A name that `ini` lacks is a covariate.
    unknown: ini && estimates.parameters,
    declaresSignals: true,
    guessesOutputs: measured.length === 0,
    notices: [
      `Doses are not read${modifiers.length > 0 ? `, nor ${listed(modifiers)}` : ""}. A known dose often identifies more: run "convert --to ode" on this file, and add an experiment with it.`,
      ...(effects.length > 0
        ? [`The random effects ${listed(texts(effects))} are set to 0, so this is about one typical individual.`]
        : []),
      ...unreadNotices([...unread, ...others]),
    ],
  };
}

/** Each model's block, with the `ini` block of the same variable, and the tokens that are in no block. */
function findBlocks(tokens: readonly Token[]): { models: Blocks[]; outside: Token[] } {
  const models: Blocks[] = [];
  const outside: Token[] = [];
  let [name, ini, depth]: [string | undefined, Token[] | undefined, number] = [undefined, undefined, 0];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (depth === 0 && /^(<-|=)$/.test(tokens[index + 1]?.text)) [name, ini] = [token.text, undefined];
    const [caller, opening] = token.text === "{" ? withoutLineEnds(outside.slice(-4)).slice(-2) : [];
    const isModel = opening?.text === "(" ? MODEL_CALLS.test(caller.text) : /^(<-|=)$/.test(opening?.text);
    const isIni = opening?.text === "(" && caller.text === "ini";
    // A block after a pipe changes another model. It stays outside, where it gets a notice.
    const isPiped = (isModel || isIni) && outside.slice(-5).some(({ text }) => text === "%>%" || text === "|>");
    if (isPiped || !(isModel || isIni)) {
      depth = Math.max(depth + depthChange(token), 0);
      outside.push(token);
      continue;
    }
    const body = enclosed(tokens, index);
    index += body.length + 1;
    if (opening.text === "(") outside.splice(outside.lastIndexOf(caller), 1, ...written(caller, "list"));
    const last = models.at(-1);
    if (isModel) models.push({ name, place: caller, model: body, ini });
    else if (last && last.name === name && !last.ini) models[models.length - 1] = { ...last, ini: body };
    else ini = body;
  }
  return { models, outside };
}

/** Puts the central concentration in the place of each `linCmt(...)`, and gives the rates of its compartments. */
function withoutLinCmt(typed: readonly Token[][], parameters: readonly Token[]) {
  const isCall = ({ text }: Token, index: number, all: readonly Token[]) =>
    text === "linCmt" && all[index + 1]?.text === "(";
  const assigned = typed.filter((statement) => /^(<-|=)$/.test(statement[1]?.text)).map(([name]) => name);
  let rates: Equation[] = [];
  const statements = typed.flatMap((statement) => {
    const at = statement.findIndex(isCall);
    if (at < 0) return [statement];
    const given = enclosed(statement, at + 1);
    const linear = linearCompartments(statement[at], texts(given.length > 0 ? given : [...parameters, ...assigned]));
    const rest = statement.slice(at + given.length + 3);
    rates = linear.rates;
    if (at > 0) return [[...statement.slice(0, at), ...linear.concentration, ...rest]];
    return [written(statement[0], "linCmt =", linear.concentration), [statement[0], ...rest]];
  });
  return { statements, rates };
}

function readModelBlock(statements: readonly Token[][], moreRates: readonly Equation[]) {
  const equations: Equation[] = [];
  const measured = new Map<string, Token>();
  const [dosing, unread]: Token[][][] = [[], []];
  for (const typed of statements) {
    const statement = typed.map((token) => (token.text === "time" ? { ...token, text: "t" } : token));
    const [first, second] = statement;
    if (/^(if|while|else)$/.test(first.text)) {
      throw unsupportedAt(
        first,
        `"${first.text}" is not read; keep one branch, or make the term that it switches an input`,
      );
    }
    const sign = findOutside(statement, ({ text }) => text === "<-" || text === "=" || text === "~");
    const [called] = calledNames(statement.slice(sign + 1));
    if (sign < 0) {
      if (!calledNames(statement).every((name) => HARMLESS_CALLS.has(name)) || second?.text !== "(")
        unread.push(statement);
    } else if (statement[sign].text === "~" && ERROR_MODELS.test(called) && statement[sign + 1].text === called) {
      if (sign !== 1) throw invalidAt(first, "expected one name before the error model, as in cp ~ add(sd)");
      measured.set(first.text, first);
    } else if (DOSING.test(first.text) && second.text === "(" && statement[2].text !== "0") dosing.push(statement);
    else if (first.text === "mtime" || first.text === "df") unread.push(statement);
    else {
      const equation = readEquation(statement.with(sign, { ...statement[sign], text: "=" }));
      equations.push(equation.kind === "plain" ? { ...equation, kind: "let" } : equation);
    }
  }
  const defined = new Set([...equations, ...moreRates].map(({ name }) => name.text));
  const stray = [...measured.values()].find(({ text }) => !defined.has(text));
  if (stray) throw invalidAt(stray, `the model does not define ${stray.text}; check the spelling`);
  return { equations: inSequence([...equations, ...moreRates]), measured: [...measured.values()], dosing, unread };
}

/** R runs from top to bottom, so `cl <- cl*f` uses the earlier cl. Each value but the last gets a name of its own. */
function inSequence(equations: readonly Equation[]): Equation[] {
  const last = new Map(
    equations.filter(({ kind }) => kind === "let").map((equation) => [equation.name.text, equation]),
  );
  const current = new Map<string, string>();
  return equations.map((equation, index) => {
    const right = equation.right.map((token) => ({ ...token, text: current.get(token.text) ?? token.text }));
    if (equation.kind !== "let") return { ...equation, right };
    const { name } = equation;
    const text = last.get(name.text) === equation ? name.text : `${name.text} (${index})`;
    current.set(name.text, text);
    return { ...equation, name: { ...name, text }, right };
  });
}

/** `tka <- 0.4`, `tcl <- c(lower, estimate, upper)`, `tv <- fix(3)` and `eta_ka + eta_cl ~ c(...)` */
function readEstimates(tokens: readonly Token[]) {
  const [parameters, fixed, effects]: Token[][] = [[], [], []];
  const values: Equation[] = [];
  for (const statement of statementsOf(tokens)) {
    const [name] = statement;
    const sign = findOutside(statement, ({ text }) => text === "<-" || text === "=" || text === "~");
    if (sign < 0) continue;
    if (statement[sign].text === "~") {
      for (const token of statement.slice(0, sign)) if (token.kind === "name") effects.push(token);
      continue;
    }
    const isFix = ({ text }: Token) => /^fix(ed)?$/i.test(text);
    const right = statement.slice(sign + 1);
    parameters.push(name);
    if (right.some(isFix)) fixed.push(name);
    const isList = right[1]?.text === "(" && (right[0].text === "c" || isFix(right[0]));
    const members = isList
      ? splitOutside(right.slice(2, -1), ",").filter((member) => !isFix(member[0]) || member.length > 1)
      : [right];
    const estimate = (members[1] ?? members[0] ?? []).filter((token) => !isFix(token));
    const isNumber =
      isFormula(estimate, FUNCTIONS) &&
      estimate.every(({ kind }, index) => kind !== "name" || estimate[index + 1]?.text === "(");
    if (isNumber) values.push(equationOf("nominal", name, estimate));
  }
  return { parameters, fixed, effects, values };
}
