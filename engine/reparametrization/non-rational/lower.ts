import type { Random } from "../../algebra/arithmetic/random.ts";
import { rational } from "../../algebra/arithmetic/rational.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import type { Lifting } from "../../identifiability/non-rational/lift.ts";
import type { AddedName } from "../../identifiability/non-rational/rewriter.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { sameName, statedParameters } from "../../model/experiment.ts";
import {
  mapChildren,
  number,
  power,
  product,
  realPower,
  substitute,
  symbol,
  symbolsOf,
  topologicalOrder,
} from "../../model/expression.ts";
import { modelFromJson, modelToJson } from "../../model/json.ts";
import { formulasOf, mapFormulas, parametersOf, rightSidesOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { formatExpression } from "../../model/print.ts";
import { fromRationalFunction, parseRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { expandsWithin, printedLength } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { withSinesAndCosines } from "./half-angle.ts";

/** On an estimate, which is far above the truth. */
const MAX_EXPANDED_TERMS = 10_000;

/** A formula in the lifted model's names, written in the original's. */
export function lowerFormula(formula: string, { added }: Lifting): string {
  const terms = new Map(added.map(({ name, term }) => [name, term]));
  const expression = parseExpression(formula);
  const hasAdded = symbolsOf([expression]).some((name) => terms.has(name));
  return hasAdded ? formatExpression(withTerms([expression], added)[0]) : formula;
}

/** The value of an added parameter as that of an old one which occurs nowhere else: K^n = 1 is K = 1. */
export function lowerFixedValue([name, value]: [string, string], { model, added }: Lifting): [string, string] {
  const own = added.find((one) => one.name === name);
  if (!own) return [name, value];
  const elsewhere = new Set(
    symbolsOf([...formulasOf(model), ...added.flatMap((one) => (one === own ? [] : one.term))]),
  );
  for (const inner of symbolsOf([own.term]).filter((candidate) => !elsewhere.has(candidate))) {
    for (const trial of [1, 0]) {
      const image = nullAtPole(() => substitute([own.term], new Map([[inner, number(trial)]]))[0]);
      if (image === parseExpression(value)) return [inner, `${trial}`];
    }
  }
  return [name, value];
}

/**
 * A reparametrization of the lifted model as one of the original, or null if it needs an input's derivative.
 * An added name turns back into its term wherever the new model has all that the term is made of.
 */
export function lowerReparametrization(
  found: Reparametrization,
  lifting: Lifting,
  determined: ReadonlySet<string>,
  random: Random,
): Reparametrization | null {
  const { original, added, inputRates } = lifting;
  const model = modelFromJson(found.model);
  if (model.experiments) return lowerStated(found, model, lifting, determined);
  const meanings = new Map([...Object.entries(found.parameters), ...Object.entries(found.states)]);
  const isKept = (name: string) => meanings.get(name) === name;
  const keptRoots = added.flatMap(({ name, replaces }) =>
    replaces && isKept(name) ? [{ root: name, ...replaces }] : [],
  );
  const oldParameters = new Set(parametersOf(original));
  const isAtHand = (name: string) =>
    meanings.has(name)
      ? isKept(name)
      : keptRoots.some((kept) => kept.name === name) || (oldParameters.has(name) && determined.has(name));
  const plain = added.filter(({ name, term }) => isKept(name) && symbolsOf([term]).every(isAtHand));
  const others = added.filter((one) => isKept(one.name) && model.states.has(one.name) && !plain.includes(one));
  const restored = [
    ...plain,
    ...inNewParameters(others, found.parameters, lifting, isAtHand, random).map((one) => ({
      ...one,
      term: withTerms([one.term], plain)[0],
    })),
  ];

  const states = new Map<string, Expression>();
  for (const [name, rate] of model.states) {
    const replaced = restored.find((other) => other.name === name)?.replaces;
    if (replaced) {
      const chained = product([number(replaced.index), power(symbol(name), replaced.index - 1), rate]);
      states.set(replaced.name, expandedIfShorter(chained, [...model.states.keys()]));
    } else if (!restored.some((other) => other.name === name)) states.set(name, rate);
  }
  for (const input of inputRates.keys()) {
    if (!isAtHand(input)) return null;
    states.delete(input);
  }
  const outputs = new Map([...model.outputs].filter(([name]) => original.outputs.has(name)));
  const sides = withTerms(rightSidesOf({ ...model, states, outputs }), restored);
  const table = (names: Iterable<string>, offset: number) =>
    new Map([...names].map((name, index) => [name, sides[offset + index]]));
  const used = new Set(symbolsOf(sides));
  if ([...inputRates.values()].some((rate) => used.has(rate))) return null;
  const lowered: Model = {
    states: table(states.keys(), 0),
    outputs: table(outputs.keys(), states.size),
    inputs: original.inputs,
    ...(model.unknownInputs && { unknownInputs: model.unknownInputs }),
    known: original.known.filter((name) => used.has(name)),
  };

  const meaningsOf = (names: Iterable<string>) =>
    Object.fromEntries([...names].map((name) => [name, lowerFormula(meanings.get(name) ?? name, lifting)]));
  const parameters = new Set(parametersOf(lowered));
  return {
    model: modelToJson(lowered),
    parameters: meaningsOf([...new Set([...meanings.keys(), ...oldParameters])].filter((name) => parameters.has(name))),
    states: meaningsOf(states.keys()),
  };
}

/** Over one denominator, the powers of a root may cancel. But several rate laws then fill pages. */
function expandedIfShorter(rate: Expression, states: readonly string[]): Expression {
  if (!expandsWithin([rate], MAX_EXPANDED_TERMS)) return rate;
  const expanded = fromRationalFunction(toRationalFunction(rate), states);
  return printedLength([expanded]) <= printedLength([rate]) ? expanded : rate;
}

/** Those exponentials whose exponents can be written in the new parameters: exp(a*t/b) is exp(h*t) with h = a/b. */
function inNewParameters(
  candidates: readonly AddedName[],
  parameters: Formulas,
  { model, basis }: Lifting,
  isAtHand: (name: string) => boolean,
  random: Random,
): AddedName[] {
  const oldNames = parametersOf(model);
  const generators = new Map(Object.entries(parameters).map(([name, text]) => [name, parseRationalFunction(text)]));
  return candidates.flatMap(({ name, exponent }) => {
    const others = exponent?.variables.filter((variable) => !oldNames.includes(variable)) ?? [];
    if (!exponent || !others.flatMap((variable) => basis.forms.namesIn(variable)).every(isAtHand)) return [];
    const [rewritten] = new GeneratedField(generators, random, oldNames).rewrite([exponent], others) ?? [];
    return rewritten ? { name, term: basis.exponentialOf(rewritten) } : [];
  });
}

/** Added states stay, since the experiments give them their starts. An added parameter goes if its names are determined. */
function lowerStated(
  found: Reparametrization,
  model: Model,
  lifting: Lifting,
  determined: ReadonlySet<string>,
): Reparametrization {
  const meanings = new Map(Object.entries(found.parameters));
  const isAtHand = (name: string) => determined.has(name) && (meanings.get(name) ?? name) === name;
  const restored = lifting.added.filter(
    ({ name, term }) => meanings.get(name) === name && symbolsOf([term]).every(isAtHand),
  );
  const rewritten = mapFormulas(model, (formula) => withTerms([formula], restored)[0], sameName);
  const names = statedParameters(rewritten);
  const lower = (formulas: Formulas) =>
    Object.fromEntries(Object.entries(formulas).map(([name, formula]) => [name, lowerFormula(formula, lifting)]));
  const own = Object.entries(found.experimentStates ?? {}).map(([name, formulas]) => [name, lower(formulas)]);
  return {
    model: modelToJson({ ...rewritten, known: lifting.original.known.filter((name) => names.includes(name)) }),
    parameters: lower(Object.fromEntries(names.map((name) => [name, meanings.get(name) ?? name]))),
    states: lower(found.states),
    ...(own.length > 0 && { experimentStates: Object.fromEntries(own) }),
  };
}

/** Puts in the terms, and writes the square of sqrt(x) as x. */
function withTerms(expressions: readonly Expression[], added: readonly AddedName[]): Expression[] {
  const roots = expressions.map((expression) => withSinesAndCosines(expression, added));
  const byName = new Map(added.map((one) => [one.name, one]));
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) as Expression;
  for (const node of topologicalOrder(roots)) {
    const [base, exponent] = node.kind === "power" ? [node.base, node.exponent] : [node, 1];
    const { term, replaces } = (base.kind === "symbol" && byName.get(base.name)) || {};
    if (replaces) images.set(node, realPower(symbol(replaces.name), number(rational(exponent, replaces.index))));
    else images.set(node, term ? power(term, exponent) : mapChildren(node, image));
  }
  return roots.map(image);
}
