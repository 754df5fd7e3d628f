// The identifiable field from the simplest coefficients of the input-output equations.
import type { Random } from "../arithmetic/random.ts";
import { QQ } from "../arithmetic/rational.ts";
import { WorkLimitExceeded } from "../errors.ts";
import { DegenerateFibre } from "../identifiability/fibre/family.ts";
import { fieldByJets, type RouteResult } from "../identifiability/jets-route.ts";
import { analyseLocally } from "../identifiability/local/analyse.ts";
import type { Slice } from "../identifiability/slice.ts";
import { fieldContains } from "../identifiability/subfield.ts";
import { fromRationalFunction } from "../model/rational.ts";
import type { Model } from "../model/types.ts";
import { RationalFunction } from "../polynomial/rational-function.ts";
import { Members } from "./members.ts";
import { growingPools } from "./pool.ts";
import { nullIfUnlucky, withSpecimen } from "./specimen.ts";
import { generatingSubset, independentSubset, simplestFirst } from "./subset.ts";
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
  const { transcendenceDegree } = analyseLocally(model, random);
  const known = model.known.map((name) => RationalFunction.variable(QQ, name));
  if (transcendenceDegree === 0) return { generators: [] };
  const system = new PolynomialSystem(model);
  const members = nullIfUnlucky(() => withSpecimen(system, random, (specimen) => new Members(specimen, random)));
  if (!members) return null;
  let functions: RationalFunction[] = [];
  for (const pool of growingPools(members, system.parameters.length, random)) {
    functions = simplestFirst([...known, ...pool.functions]);
    const hasFullRank = independentSubset(functions, random).length === transcendenceDegree;
    if (!hasFullRank && !(pool.isLate && functions.length > known.length)) continue;
    const generators = generatingSubset(functions, random);
    if (hasFullRank && (pool.isComplete || leavesNoRoom(generators, system.parameters, slice, random))) {
      return { generators };
    }
    const found = withJets(model, slice, generators, random, TRIAL_WORK);
    if (found) return found;
  }
  return functions.length > known.length ? withJets(model, slice, generatingSubset(functions, random), random) : null;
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

function withJets(
  model: Model,
  slice: Slice,
  members: readonly RationalFunction[],
  random: Random,
  maxWork?: number,
): RouteResult | null {
  const given = members.filter(({ denominator }) => !denominator.specialize(slice).isZero());
  // A member is as good as measured, so it can stand among the outputs.
  const outputs = given.map((f, index) => [`#member${index}`, fromRationalFunction(f)] as const);
  try {
    const measured = { ...model, outputs: new Map([...model.outputs, ...outputs]) };
    return fieldByJets(measured, slice, { extraOrders: 0, maxWork }, random);
  } catch (error) {
    if (error instanceof WorkLimitExceeded || error instanceof DegenerateFibre) return null;
    throw error;
  }
}
