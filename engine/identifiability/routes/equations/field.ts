// The identifiable field from the simplest coefficients of the input-output equations.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { parametersOf } from "../../../model/model.ts";
import type { Model } from "../../../model/types.ts";
import { homogeneousParts, unitsOf } from "../../../model/units.ts";
import { analyseLocally } from "../../local/analyse.ts";
import type { Slice } from "../../slice/slice.ts";
import { fieldContains, independentSubset } from "../../subfield/subfield.ts";
import { fieldGivenMembers } from "../jets.ts";
import type { RouteResult } from "../route.ts";
import { LinearMembers } from "./linear-members.ts";
import { Members } from "./members.ts";
import { nullIfUnlucky, withModularSystem } from "./modular-system.ts";
import { growingPools, type Pool } from "./pool.ts";
import { rateMembers } from "./rate-members.ts";
import { generatingSubset, simplestFirst } from "./subset.ts";
import { PolynomialSystem } from "./system.ts";

/** While further coefficients may still come, the jets get only this much work. */
const TRIAL_WORK = 2e8;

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
  const known = model.known.map((name) => RationalFunction.variable(QQ, name));
  const units = unitsOf(model);
  let functions = known;
  const learn = (pool: Pool, isWorthJets: (rank: number) => boolean): RouteResult | null => {
    functions = simplestFirst([...functions, ...pool.functions.flatMap((f) => homogeneousParts(f, units))]);
    const rank = independentSubset(functions, random).length;
    const hasFullRank = rank === transcendenceDegree;
    if (!hasFullRank && !(rank > known.length && isWorthJets(rank))) return null;
    if (hasFullRank && pool.isComplete && functions.length <= 2 * rank) return { generators: functions };
    const generators = generatingSubset(functions, random);
    if (hasFullRank && (pool.isComplete || leavesNoRoom(generators, parameters, slice, random))) return { generators };
    return fieldGivenMembers(model, slice, generators, random, TRIAL_WORK);
  };

  const fromRates = learn(rateMembers(model, random), (rank) => 2 * rank >= transcendenceDegree);
  if (fromRates) return fromRates;

  const linear = new LinearMembers(model, observableDimension, random);
  let last: Pool | undefined;
  for (last of growingPools(linear, parameters.length, random)) {
    if (last.isComplete || (last.isLate && !linear.generating)) break;
  }
  const fromLinear = last && learn(last, (rank) => 2 * rank >= transcendenceDegree);
  if (fromLinear) return fromLinear;

  const members = eliminatedMembers(model, random);
  for (const pool of members ? growingPools(members, parameters.length, random) : []) {
    const found = learn(pool, () => pool.isLate);
    if (found) return found;
  }
  return functions.length > known.length
    ? fieldGivenMembers(model, slice, generatingSubset(functions, random), random)
    : null;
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

/** If the slice's names complete a transcendence basis and all parameters, no algebraic extension fits in between. */
function leavesNoRoom(
  generators: readonly RationalFunction[],
  parameters: readonly string[],
  slice: Slice,
  random: Random,
): boolean {
  const variables = (names: Iterable<string>) => [...names].map((name) => RationalFunction.variable(QQ, name));
  return fieldContains([...generators, ...variables(slice.keys())], variables(parameters), random).every(Boolean);
}
