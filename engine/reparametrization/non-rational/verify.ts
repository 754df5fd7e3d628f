import type { Random } from "../../algebra/arithmetic/random.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import { TermBasis } from "../../identifiability/local/terms/basis.ts";
import { NotLiftable, Rewriter } from "../../identifiability/non-rational/rewriter.ts";
import { differentiate, substitute, subtract, symbolsOf, ZERO } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { toRationalFunction } from "../../model/rational.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";

export const LIFTED_EXACT_CLAIM = "the new states obey the new equations and give the same outputs";
export const LIFTED_RANK_CLAIM =
  "the new parameters are independent, locally identifiable in both models, and as many as the transcendence degree";

/**
 * Why a reparametrization of a model that is not rational fails LIFTED_EXACT_CLAIM or LIFTED_RANK_CLAIM, or null.
 * It does not show again that the new parameters are globally identifiable.
 */
export function liftedCertificateFailure(whole: Model, found: Reparametrization, random: Random): string | null {
  const old = cutToOutputs(whole);
  const fresh = modelFromJson(found.model);
  const [parameters, states] = [found.parameters, found.states].map(parseFormulas);
  const oldParameters = new Set(parametersOf(old));
  const unmapped =
    parametersOf(fresh).find((name) => !parameters.has(name)) ??
    [...fresh.states.keys()].find((name) => !states.has(name));
  if (unmapped !== undefined) return `the new name ${unmapped} has no meaning`;
  const foreign =
    symbolsOf(parameters.values()).find((name) => !oldParameters.has(name)) ??
    symbolsOf(states.values()).find((name) => !oldParameters.has(name) && !old.states.has(name)) ??
    fresh.inputs.find((name) => !whole.inputs.includes(name));
  if (foreign !== undefined) return `the name ${foreign} may not occur where it does`;
  if (fresh.outputs.size !== old.outputs.size) return "the two models have different outputs";

  const meanings = new Map([...parameters, ...states]);
  const pulledBack = (expression: Expression) => substitute([expression], meanings)[0];
  for (const [name, rate] of fresh.states) {
    const [derivative] = differentiate([states.get(name) as Expression], old.states);
    if (!isIdentity(derivative, pulledBack(rate))) return `the equation of ${name} does not follow`;
  }
  for (const [name, output] of old.outputs) {
    const counterpart = fresh.outputs.get(name);
    if (!counterpart || !isIdentity(output, pulledBack(counterpart))) return `the output ${name} differs`;
  }
  return rankFailure(old, fresh, [...parameters.values()], random);
}

/** The rank of some functions of the parameters. */
export function rankOf(functions: readonly Expression[], random: Random): number {
  const outputs = new Map(functions.map((expression, index) => [`#${index}`, expression]));
  return analyseLocally({ states: new Map(), outputs, inputs: [], known: [] }, random).transcendenceDegree;
}

function rankFailure(old: Model, fresh: Model, meanings: readonly Expression[], random: Random): string | null {
  const degree = analyseLocally(old, random).transcendenceDegree;
  if (meanings.length !== degree) return `there are ${meanings.length} new parameters, but ${degree} are identifiable`;
  if (rankOf(meanings, random) < degree) return "the new parameters are not independent";
  const outputs = new Map([...old.outputs, ...meanings.map((meaning, index) => [`#${index}`, meaning] as const)]);
  if (analyseLocally({ ...old, outputs }, random).transcendenceDegree > degree) {
    return "a new parameter is not identifiable in the original model";
  }
  return analyseLocally(fresh, random).transcendenceDegree < degree ? "the new model is not identifiable" : null;
}

function parseFormulas(formulas: Formulas): Map<string, Expression> {
  return new Map(Object.entries(formulas).map(([name, text]) => [name, parseExpression(text)]));
}

function isIdentity(left: Expression, right: Expression): boolean {
  const difference = left === right ? ZERO : subtract(left, right);
  try {
    const rewriter = new Rewriter(new TermBasis([difference]), new Set(symbolsOf([difference])));
    return toRationalFunction(rewriter.rewrite(difference)).isZero();
  } catch (error) {
    if (error instanceof NotLiftable) return false;
    throw error;
  }
}
