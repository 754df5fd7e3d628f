// The certificate of a new model for one that is not rational.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import { hasTerms, liftModel } from "../../identifiability/non-rational/lift.ts";
import { liftedView } from "../../identifiability/non-rational/rational-view.ts";
import { NotLiftable } from "../../identifiability/non-rational/rewriter.ts";
import { spanOf } from "../../identifiability/non-rational/span.ts";
import { Jacobian } from "../../identifiability/points.ts";
import { symbolsOf } from "../../model/expression.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { formatExpression } from "../../model/print.ts";
import { toRationalFunctions } from "../../model/rational.ts";
import type { Model } from "../../model/types.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { type Claim, identityFailure, namingFailure, readClaim } from "../certificate/certificate.ts";
import { CannotTell, type Check, check } from "../certificate/check.ts";
import { unknownRank } from "../certificate/verify-local.ts";
import { STATED_CERTIFIED, statedCertificateFailure } from "../stated/certificate.ts";

export const LIFTED_EXACT_CLAIM = "the new states obey the new equations and give the same outputs";
export const LIFTED_RANK_CLAIM =
  "the new parameters are independent, locally identifiable in both models, and as many as the transcendence degree";
export const TIED_STATES = "the new states start at the values that their meanings give";

/** They do not show again that the new parameters are globally identifiable. */
export function liftedChecks(
  old: Model,
  found: Reparametrization,
  assumptions: readonly string[],
  random: Random,
): Check[] {
  if (old.experiments)
    return [{ claims: STATED_CERTIFIED, failure: () => statedCertificateFailure(old, found, random) }];
  const claim = readClaim(old, found);
  return [
    check(LIFTED_EXACT_CLAIM, () => namingFailure(claim) ?? identityFailure(claim)),
    check(LIFTED_RANK_CLAIM, () => rankFailure(claim, random)),
    check("the new states obey no relation, but for those that the assumptions tie (at random points)", () => {
      if (!hasTiedStates(claim, random)) return null;
      return assumptions.includes(TIED_STATES) && areUnrelated(claim, random) ? null : "the new states obey a relation";
    }),
  ];
}

/** Whether some new state is a function of the others, as exp(x) is of x. The new model then has more solutions. */
export function hasTiedStates({ old, states }: Claim, random: Random): boolean {
  return spanOf([...states.values()], parametersOf(old), random).rank < states.size;
}

/** Without an algebraic relation, the old solutions are dense among the new ones. */
function areUnrelated({ old, states }: Claim, random: Random): boolean {
  const view = liftedView([...states.values()]);
  if (!view) throw new CannotTell();
  const varying = [...view.terms].filter(([, term]) => symbolsOf([term]).some((name) => old.states.has(name)));
  const jacobian = new Jacobian([...old.states.keys(), ...varying.map(([name]) => name)], random);
  return jacobian.span(toRationalFunctions(view.formulas)).rank === states.size;
}

/** Known parameters do not count on either side. */
function rankFailure({ old: whole, fresh, parameters }: Claim, random: Random): string | null {
  const old = cutToOutputs(whole);
  const rankOf = (model: Model) => unknownRank(model, analyseLocally(model, random));
  const degree = rankOf(old);
  const meanings = [...parameters].flatMap(([name, meaning]) => (fresh.known.includes(name) ? [] : meaning));
  if (meanings.length !== degree) return `there are ${meanings.length} new parameters, but ${degree} are identifiable`;
  if (spanOf(meanings, whole.known, random).rank < degree) return "the new parameters are not independent";
  const outputs = new Map([...old.outputs, ...meanings.map((meaning, index) => [`#${index}`, meaning] as const)]);
  if (rankOf({ ...old, outputs }) > degree) return "a new parameter is not identifiable in the original model";
  return rankOf(fresh) < degree ? "the new model is not identifiable" : null;
}

/** Another release may have chosen other names and terms, which proves nothing. */
export function addedNamesCheck(old: Model, lifted: Formulas): Check {
  return check("the added names stand for the model's terms", () => {
    if (!hasTerms(old)) return "a rational model has no added names";
    try {
      const terms = liftModel(old).added.map(({ name, term }) => [name, formatExpression(term)]);
      if (JSON.stringify(terms) === JSON.stringify(Object.entries(lifted))) return null;
    } catch (error) {
      if (!(error instanceof NotLiftable)) throw error;
    }
    throw new CannotTell();
  });
}
