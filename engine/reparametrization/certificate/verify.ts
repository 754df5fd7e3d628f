// Tests every claim of a stored result from its own text, at other primes and points than those that found it.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { EXCHANGED } from "../../identifiability/exchanges/verdicts.ts";
import { DegenerateFibre } from "../../identifiability/fibre/family.ts";
import { hasTerms } from "../../identifiability/non-rational/lift.ts";
import { modelFromJson } from "../../model/json.ts";
import type { Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { verifyObstruction } from "../first-order/verify-obstruction.ts";
import { exchangeFailure } from "../local-model/exchanges.ts";
import { addedNamesCheck } from "../non-rational/verify.ts";
import { CannotTell, type Check, check, naming, once } from "./check.ts";
import { OBSTRUCTED } from "./claims.ts";
import { contradictionIn, misplacedPart } from "./contradiction.ts";
import { genericTests, globalChecks, statedTests } from "./verify-global.ts";
import { fixedValuesCheck, localAnalysisOf, localModelCheck, localVerdictsCheck } from "./verify-local.ts";
import { newModelChecks } from "./verify-model.ts";

export interface Verification {
  readonly holds: boolean;
  /** What was found to hold, up to the failure if there is one. */
  readonly checked: readonly string[];
  readonly failure: string | null;
  /** What the result claims and this check could not reach. */
  readonly unchecked: readonly string[];
}

/** Before each claim, `onProgress` is told what stands if a limit ends the work there. */
export function verifyResult(
  result: Result,
  seed = 0x5eed,
  onProgress?: (claim: string, partial: Verification) => void,
): Verification {
  const checked: string[] = [];
  const unchecked: string[] = [];
  const checks = checksOf(result, new Random(seed));
  for (const [index, { claims, failure: test }] of checks.entries()) {
    const rest = checks.slice(index).flatMap((later) => later.claims);
    onProgress?.(claims[0], { holds: true, checked: [...checked], failure: null, unchecked: [...unchecked, ...rest] });
    try {
      const failure = test?.();
      if (failure) return { holds: false, checked, failure, unchecked };
      (test ? checked : unchecked).push(...claims);
    } catch (error) {
      if (error instanceof DivisionByZero)
        return { holds: false, checked, failure: "a denominator is zero", unchecked };
      // A fibre is degenerate where a listed function is 0/0 on the whole slice, which refutes nothing.
      if (![CannotTell, WorkLimitExceeded, DegenerateFibre].some((kind) => error instanceof kind)) throw error;
      unchecked.push(...claims);
    }
  }
  return { holds: true, checked, failure: null, unchecked };
}

/** The cheap checks come first, and each may rely on those before it. */
function checksOf(result: Result, random: Random): Check[] {
  const { status, identifiability: claimed, specialization, reparametrization, localModel, obstruction } = result;
  const misplaced = misplacedPart(result);
  if (misplaced || !result.model || !claimed) {
    return [
      check("the status", () => misplaced ?? `a result with the status ${status} and no verdicts has no certificate`),
    ];
  }
  const old = modelFromJson(result.model);
  const local = once(() => localAnalysisOf(old, random));
  const isRationalModel = !hasTerms(old);
  const tests = result.format === 1 ? genericTests : statedTests;
  if (obstruction && (!isRationalModel || result.format !== 1)) {
    return [check("the status", () => `only a rational model with generic experiments can have the status ${status}`)];
  }
  const ofLocalModel = ({ claims, failure }: Check): Check => ({
    claims: claims.map((claim) => `in the locally identifiable model, ${claim}`),
    failure,
  });
  const fixed = specialization?.fixed;
  return [
    ...(reparametrization ? newModelChecks(old, reparametrization, result, random) : []),
    ...(result.localReparametrization
      ? newModelChecks(old, result.localReparametrization, { ...result, specialization: null }, random).map(
          ofLocalModel,
        )
      : []),
    localVerdictsCheck(claimed, local),
    check("the parts of the result agree with each other (at random points)", () => contradictionIn(result, random)),
    ...(specialization ? [fixedValuesCheck(old, specialization, local, random)] : []),
    ...(localModel ? [localModelCheck(old, localModel, fixed ?? {}, random)] : []),
    ...(obstruction ? [check(OBSTRUCTED, () => verifyObstruction(result))] : []),
    ...(result.exchanges ? [check(EXCHANGED, () => exchangesFailure(old, result, random))] : []),
    ...(result.lifted ? [addedNamesCheck(old, result.lifted)] : []),
    ...globalChecks(result, claimed, isRationalModel ? tests(result, old, claimed, random) : {}),
    ...(result.witness ? [check("the steps of the witness method")] : []),
  ];
}

function exchangesFailure(old: Model, { exchanges = [], identifiability }: Result, random: Random): string | null {
  for (const exchange of exchanges) {
    const failure = exchangeFailure(old, exchange, random);
    if (failure) return `in an exchange, ${failure}`;
  }
  const global = (["parameters", "states"] as const).flatMap((part) =>
    exchanges
      .flatMap((exchange) => Object.keys(exchange[part]))
      .filter((name) => identifiability?.[part][name] === "global"),
  );
  return naming("said to be global, but moved by an exchange", global);
}
