// What a result on the lifted model tells of the original's verdicts, identifiable functions and fixed values.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { isAlgebraic } from "../../identifiability/non-rational/coefficients.ts";
import { determinedBy } from "../../identifiability/non-rational/deduce.ts";
import { readExponents } from "../../identifiability/non-rational/exponents.ts";
import { type Lifting, parametersIn } from "../../identifiability/non-rational/lift.ts";
import { spanOf } from "../../identifiability/non-rational/span.ts";
import { isRational, symbol, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { formulasOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { formatExpression } from "../../model/print.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Formulas, Identifiability, Result, Specialization, Verdict } from "../../result.ts";
import { CannotTell } from "../certificate/check.ts";
import { fixedValuesCheck } from "../certificate/verify-local.ts";
import { lowerFixedValue, lowerFormula } from "./lower.ts";

/** For parameters that the lifted model gives no value. A share has a pole at 1, and equal values may cancel. */
const TRIAL_VALUES = [() => "1", () => "1/2", (index: number) => `${index + 2}`];

export interface Knowledge {
  readonly whole: Model;
  readonly lifting: Lifting;
  /** The result of the original's local analysis. */
  readonly local: Result;
  /** Names, old and added, that the original's data determine. */
  readonly determined: ReadonlySet<string>;
}

/**
 * Beside a constant term, a Hill term or a sigmoid can be turned round: b + V*x^n/(K^n + x^n) keeps its values with -n,
 * -V and b + V. A modeller knows whether a term rises or falls, so where only a sign is open, it is assumed and listed.
 */
export function withSignsKnown(start: Knowledge, random: Random): Knowledge {
  const { lifting, local } = start;
  const signs: string[] = [];
  let { determined } = start;
  for (;;) {
    const [next] = readExponents(lifting, determined, random).unsigned;
    if (!next) break;
    signs.push(lowerFormula(formatExpression(next.exponent), lifting));
    determined = determinedBy([...[...determined].map(symbol), next.exponent, ...next.powers], lifting, random);
  }
  if (signs.length === 0) return start;
  const which = signs.length === 1 ? `the sign of ${signs[0]} is` : `the signs of ${signs.join(", ")} are`;
  const assumption = `${which} known: with the opposite sign in the exponent, other values may give the same outputs`;
  return { ...start, determined, local: { ...local, assumptions: [...local.assumptions, assumption] } };
}

/** The local verdicts, raised to global where that is known. */
export function partialResult(knowledge: Knowledge): Result {
  const { local, lifting } = knowledge;
  const roots = lifting.added.flatMap(({ name, term }) =>
    lifting.coefficients.has(name) && isAlgebraic(term) ? formatExpression(term) : [],
  );
  const generic = `in the global verdicts, ${roots.join(", ")} counts as any other known value`;
  return {
    ...local,
    assumptions: [...local.assumptions, ...(roots.length > 0 ? [generic] : [])],
    lifted: Object.fromEntries(lifting.added.map(({ name, term }) => [name, formatExpression(term)])),
    identifiability: verdictsOf(knowledge, null),
  };
}

export function isIdentifiable({ lifting, determined }: Knowledge): boolean {
  return parametersIn(lifting.original).every((name) => determined.has(name));
}

export function needsNoChange(knowledge: Knowledge): boolean {
  const { states } = knowledge.local.identifiability as Identifiability;
  return (
    isIdentifiable(knowledge) && [...knowledge.lifting.original.states.keys()].every((name) => states[name] !== "non")
  );
}

/** Whether the added states hide nothing: the experiments state their starts, or they and what is in them are determined. */
export function isFaithful({ lifting: { model, original, added }, determined }: Knowledge): boolean {
  const isSeen = (name: string) => determined.has(name) || !original.states.has(name);
  const states = added.filter(({ name }) => model.states.has(name));
  return (
    Boolean(model.experiments) ||
    states.every(({ name, term }) => determined.has(name) && symbolsOf([term]).every(isSeen))
  );
}

/** Whether each parameter set that fits the lifted model is one of the original: no open name is bound by a term's meaning. */
function isExact({ lifting: { model, original, added, coefficients }, determined }: Knowledge): boolean {
  const parameters = new Set(parametersIn(model));
  // A stated start leaves an added state no freedom, so then only the added parameters forget anything.
  const loose = added.filter(({ name }) => !model.experiments || parameters.has(name));
  const others = loose.flatMap(({ name, term }) => (coefficients.has(name) ? [] : term));
  const elsewhere = new Set(symbolsOf([...formulasOf(model), ...others]));
  const positive = topologicalOrder(formulasOf(original)).flatMap((node) =>
    node.kind === "realPower" ? node.base : node.kind === "call" && node.name === "log" ? node.argument : [],
  );
  const isFollowed = (name: string) => model.experiments && original.states.has(name);
  return symbolsOf([...loose.map(({ term }) => term), ...positive]).every(
    (name) => determined.has(name) || !elsewhere.has(name) || isFollowed(name),
  );
}

/** With the verdicts of the lifted model, its `local` carries over where that is exact. */
export function verdictsOf(knowledge: Knowledge, lifted: Identifiability | null): Identifiability {
  const { local, lifting, determined } = knowledge;
  const base = local.identifiability as Identifiability;
  const exact = lifted && isExact(knowledge) ? Object.entries({ ...lifted.parameters, ...lifted.states }) : [];
  const several = new Set(exact.flatMap(([name, verdict]) => (verdict === "local" ? name : [])));
  // A coefficient with several values needs as many of its one open parameter.
  for (const { term } of lifting.added.filter(({ name }) => several.has(name))) {
    const open = symbolsOf([term]).filter((name) => !determined.has(name));
    if (open.length === 1) several.add(open[0]);
  }
  const raised = (name: string, verdict: Verdict): Verdict =>
    verdict === "non" ? verdict : determined.has(name) ? "global" : several.has(name) ? "local" : verdict;
  const raise = (verdicts: Identifiability["parameters"]) =>
    Object.fromEntries(Object.entries(verdicts).map(([name, verdict]) => [name, raised(name, verdict)]));
  return { ...base, parameters: raise(base.parameters), states: raise(base.states), functions: null };
}

/** The determined parameters, and the lifted model's functions that hold another. */
export function functionsOf(
  { whole, lifting, determined }: Knowledge,
  lifted: readonly string[],
  random: Random,
): string[] {
  // A name can also cancel, as lv does in exp(lcl - lv)*exp(lv).
  const holdsOpenName = (formula: Expression) =>
    symbolsOf([formula]).some((name) => !determined.has(name)) &&
    (isRational([formula]) || spanOf([formula], [...determined], random).rank > 0);
  const combined = lifted
    .map((formula) => lowerFormula(formula, lifting))
    .filter((formula) => holdsOpenName(parseExpression(formula)));
  return [...parametersIn(whole).filter((name) => determined.has(name)), ...combined];
}

/** Values for the original's parameters that leave the rest locally identifiable, or null if none were found. */
export function specializationOf(
  knowledge: Knowledge,
  functions: readonly string[],
  lifted: Specialization,
  random: Random,
): Specialization | null {
  const { whole, lifting, determined } = knowledge;
  const names = parametersIn(lifting.original);
  const idle = [...parametersIn(whole), ...(whole.cancelled ?? [])].filter(
    (name) => !names.includes(name) && !whole.known.includes(name),
  );
  const lowered = Object.entries(lifted.fixed).map((entry) => lowerFixedValue(entry, lifting));
  const own = [...new Map(lowered)].filter(([name]) => names.includes(name) && !determined.has(name));
  // The lifted model lacks the states that reach no output, so its values may be poles of theirs.
  for (const kept of own.length > 0 ? [own, []] : [own]) {
    // A coefficient such as exp(a*b) takes up more parameters than one, and a value such as 0 may be out of its range.
    const more = namesLeftFree(names, functions, [...whole.known, ...kept.map(([name]) => name)], random);
    const fixed = TRIAL_VALUES.slice(0, more.length + idle.length > 0 ? undefined : 1)
      .map((valueAt) => Object.fromEntries([...kept, ...[...more, ...idle].map((name, k) => [name, valueAt(k)])]))
      .find((values) => isSpecialization(knowledge, values, random));
    if (!fixed) continue;
    const given = [...parametersIn(lifting.model), ...determined, ...Object.keys(fixed)];
    const recovered = determinedBy(given.map(symbol), lifting, random);
    const isSameSlice = more.length === 0 && names.every((name) => recovered.has(name));
    return { fixed, degree: isSameSlice && (lifted.degree === 1 || isExact(knowledge)) ? lifted.degree : null };
  }
  return null;
}

/** Names that, once they and the given ones have values, leave the others finitely many. */
function namesLeftFree(
  names: readonly string[],
  functions: readonly string[],
  given: readonly string[],
  random: Random,
) {
  const formulas = functions.map((formula) => parseExpression(formula));
  const free: string[] = [];
  for (;;) {
    const { pins } = spanOf(formulas, [...given, ...free], random);
    const next = names.findLast((name) => !pins(name));
    if (next === undefined) return free;
    free.push(next);
  }
}

function isSpecialization({ whole, local }: Knowledge, fixed: Formulas, random: Random): boolean {
  const verdicts = () => local.identifiability as Identifiability;
  try {
    return (
      Object.keys(fixed).length === 0 || !fixedValuesCheck(whole, { fixed, degree: null }, verdicts, random).failure?.()
    );
  } catch (error) {
    // A fixed value can put a term outside its domain.
    if ([InputError, DivisionByZero, CannotTell].some((kind) => error instanceof kind)) return false;
    throw error;
  }
}
