// The identifiable field from the simplest coefficients of the input-output equations.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { parametersOf } from "../../../model/model.ts";
import type { Model } from "../../../model/types.ts";
import { analyseLocally } from "../../local/analyse.ts";
import type { Slice } from "../../slice/slice.ts";
import type { RouteResult } from "../route.ts";
import { KnownMembers, TRIAL_WORK } from "./known-members.ts";
import { LinearMembers } from "./linear-members.ts";
import { Members } from "./members.ts";
import { nullIfUnlucky, withModularSystem } from "./modular-system.ts";
import { MemberSearch, type Pool } from "./pool.ts";
import { rateMembers } from "./rate-members.ts";
import { PolynomialSystem } from "./system.ts";

/** Below the full rank the jets get about the time of the interpolation so far, which is this work for each operation. */
const WORK_FOR_OPERATION = 4;

/**
 * The model is rational and cut to its outputs, and the slice keeps its ranks. Null if the equations give too little.
 *
 * Each coefficient found lies in the field. They generate it if they are all the coefficients of a prime system, or if
 * they leave no room for more. Otherwise the jets decide, whose equations are easy once the coefficients are known.
 */
export function fieldByEquations(model: Model, slice: Slice, random: Random): RouteResult | null {
  const { transcendenceDegree, observableDimension } = analyseLocally(model, random);
  if (transcendenceDegree === 0) return { generators: [] };
  const parameters = parametersOf(model);
  const known = new KnownMembers(model, slice, transcendenceDegree, random);
  const learn = (pool: Pool) => {
    known.add(pool.functions);
    return known.field(pool.isComplete, 2 * known.rank >= transcendenceDegree ? TRIAL_WORK : 0);
  };

  const fromRates = learn(rateMembers(model, random));
  if (fromRates) return fromRates;

  const linear = new LinearMembers(model, observableDimension, random);
  let last: Pool | undefined;
  for (const round of new MemberSearch(linear, parameters, random).rounds()) {
    if (!round.hasGrown) continue;
    last = round;
    if (round.isComplete || (round.isLate && !linear.generating)) break;
  }
  const fromLinear = last && learn(last);
  if (fromLinear) return fromLinear;

  const members = eliminatedMembers(model, random);
  const fromElimination = members && fieldByRounds(new MemberSearch(members, parameters, random), known);
  return fromElimination ?? known.fieldByJets();
}

function fieldByRounds(search: MemberSearch, known: KnownMembers): RouteResult | null {
  let triedWork = 0;
  for (const { functions, isComplete, isLate, hasGrown, cost } of search.rounds()) {
    const work = isLate ? Math.min(WORK_FOR_OPERATION * cost, TRIAL_WORK) : 0;
    if (!hasGrown && (functions.length === 0 || work <= 2 * triedWork)) continue;
    triedWork = work;
    known.add(functions);
    for (let before = -1; isLate && !known.hasFullRank && known.rank > before; ) {
      before = known.rank;
      known.add(search.beyond(known.basis, TRIAL_WORK / WORK_FOR_OPERATION));
    }
    const found = known.field(isComplete, work);
    if (found) return found;
  }
  return null;
}

function eliminatedMembers(model: Model, random: Random): Members | null {
  try {
    const system = new PolynomialSystem(model);
    return nullIfUnlucky(() => withModularSystem(system, random, (modular) => new Members(modular, random)));
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}
