import type { Random } from "../../algebra/arithmetic/random.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import { TermBasis } from "../../identifiability/local/terms/basis.ts";
import { NotLiftable, Rewriter } from "../../identifiability/non-rational/rewriter.ts";
import { subtract, symbolsOf, ZERO } from "../../model/expression.ts";
import { cutToOutputs } from "../../model/model.ts";
import { toRationalFunction } from "../../model/rational.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { type Claim, identityFailure, namingFailure, readClaim } from "../certificate/certificate.ts";

export const LIFTED_EXACT_CLAIM = "the new states obey the new equations and give the same outputs";
export const LIFTED_RANK_CLAIM =
  "the new parameters are independent, locally identifiable in both models, and as many as the transcendence degree";

/**
 * Why a reparametrization of a model that is not rational fails LIFTED_EXACT_CLAIM or LIFTED_RANK_CLAIM, or null.
 * It does not show again that the new parameters are globally identifiable.
 */
export function liftedCertificateFailure(whole: Model, found: Reparametrization, random: Random): string | null {
  const claim = readClaim(whole, found);
  return namingFailure(claim) ?? identityFailure(claim, { areEqual: isIdentity }) ?? rankFailure(claim, random);
}

/** The rank of some functions of the parameters. */
export function rankOf(functions: readonly Expression[], random: Random): number {
  const outputs = new Map(functions.map((expression, index) => [`#${index}`, expression]));
  return analyseLocally({ states: new Map(), outputs, inputs: [], known: [] }, random).transcendenceDegree;
}

function rankFailure({ old: whole, fresh, parameters }: Claim, random: Random): string | null {
  const [old, meanings] = [cutToOutputs(whole), [...parameters.values()]];
  const degree = analyseLocally(old, random).transcendenceDegree;
  if (meanings.length !== degree) return `there are ${meanings.length} new parameters, but ${degree} are identifiable`;
  if (rankOf(meanings, random) < degree) return "the new parameters are not independent";
  const outputs = new Map([...old.outputs, ...meanings.map((meaning, index) => [`#${index}`, meaning] as const)]);
  if (analyseLocally({ ...old, outputs }, random).transcendenceDegree > degree) {
    return "a new parameter is not identifiable in the original model";
  }
  return analyseLocally(fresh, random).transcendenceDegree < degree ? "the new model is not identifiable" : null;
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
