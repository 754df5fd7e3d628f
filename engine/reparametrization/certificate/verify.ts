import { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import { fieldByJets } from "../../identifiability/routes/jets.ts";
import { fieldContains, sameField } from "../../identifiability/subfield/subfield.ts";
import { isRational } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import { cutToOutputs, parametersOf, rightSidesOf } from "../../model/model.ts";
import { parseRationalFunction } from "../../model/rational.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization, Result } from "../../result.ts";
import { verifyObstruction } from "../first-order/verify-obstruction.ts";
import { LIFTED_EXACT_CLAIM, LIFTED_RANK_CLAIM, liftedCertificateFailure } from "../non-rational/verify.ts";
import { CERTIFIED, certificateFailure, OBSTRUCTED } from "./certificate.ts";

/** A few seconds. */
const GLOBAL_CHECK_WORK = 2e9;

const GLOBAL = "the new parameters are globally identifiable (at random points)";

export interface Verification {
  readonly holds: boolean;
  /** What was found to hold, up to the failure if there is one. */
  readonly checked: readonly string[];
  readonly failure: string | null;
  /** What the result claims and this check could not reach. */
  readonly unchecked: readonly string[];
}

/** Without `failure`, the claims cannot be checked. It gives null if the claims hold, and throws WorkLimitExceeded if it cannot tell. */
interface Check {
  readonly claims: readonly string[];
  failure?(): string | null;
}

/** Checks a result from its own text, at other primes and points than those that found it. */
export function verifyResult(result: Result, seed = 0x5eed): Verification {
  const checked: string[] = [];
  const unchecked: string[] = [];
  for (const check of checksOf(result, new Random(seed))) {
    try {
      const failure = check.failure?.();
      if (failure) return { holds: false, checked, failure, unchecked };
      (check.failure ? checked : unchecked).push(...check.claims);
    } catch (error) {
      if (!(error instanceof WorkLimitExceeded)) throw error;
      unchecked.push(...check.claims);
    }
  }
  return { holds: true, checked, failure: null, unchecked };
}

const refusal = (failure: string): Check[] => [{ claims: [], failure: () => failure }];

function checksOf(result: Result, random: Random): Check[] {
  const { status, reparametrization: found } = result;
  if (!result.model || !["global", "needs-constant", "impossible"].includes(status)) {
    return refusal(`a result with the status ${status} has no certificate`);
  }
  const old = modelFromJson(result.model);
  const rational = isRational(rightSidesOf(old));
  if (!rational && status !== "global") return refusal(`only a rational model can have the status ${status}`);
  const obstruction: Check = { claims: [OBSTRUCTED], failure: () => verifyObstruction(result) };
  if (status === "impossible") return [obstruction];
  if (!found) return refusal("the reparametrization is missing");
  if (Boolean(found.constant) !== (status === "needs-constant")) return refusal("the status and the constant disagree");
  if (!rational) {
    const claims = [LIFTED_EXACT_CLAIM, LIFTED_RANK_CLAIM];
    return [{ claims, failure: () => liftedCertificateFailure(old, found, random) }, { claims: [GLOBAL] }];
  }
  const certificate = { claims: CERTIFIED, failure: () => certificateFailure(old, found, random) };
  if (found.constant) return [certificate, obstruction];
  return [certificate, ...identifiabilityChecks(found, random), ...functionsCheck(result, old, found, random)];
}

function identifiabilityChecks(found: Reparametrization, random: Random): Check[] {
  const model = cutToOutputs(modelFromJson(found.model));
  const names = Object.keys(found.parameters);
  const failure = (kind: string, loose: readonly string[]) =>
    loose.length > 0 ? `not ${kind} identifiable in the new model: ${loose.join(", ")}` : null;
  const local = () => {
    const { parameters } = analyseLocally(model, random);
    return names.filter((name) => !parameters.get(name) && !found.model.known.includes(name));
  };
  const global = () => {
    const field = fieldByJets(model, new Map(), random, GLOBAL_CHECK_WORK);
    if (!field) throw new WorkLimitExceeded("the check of global identifiability");
    const inside = fieldContains(field.generators, parametersOf(model).map(parseRationalFunction), random);
    return parametersOf(model).filter((_, index) => !inside[index]);
  };
  return [
    { claims: ["the new parameters are locally identifiable"], failure: () => failure("locally", local()) },
    {
      claims: [GLOBAL],
      failure: () => failure("globally", global()),
    },
  ];
}

function functionsCheck({ identifiability }: Result, old: Model, found: Reparametrization, random: Random): Check[] {
  const functions = identifiability?.functions;
  if (!functions) return [];
  const fieldOf = (texts: readonly string[]) => [...texts, ...old.known].map(parseRationalFunction);
  const agree = () => sameField(fieldOf(functions), fieldOf(Object.values(found.parameters)), random);
  return [
    {
      claims: ["the listed functions generate the field of the new parameters (at random points)"],
      failure: () => (agree() ? null : "the listed functions and the new parameters generate different fields"),
    },
  ];
}
