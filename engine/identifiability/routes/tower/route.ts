// Members of the identifiable field from exact derivatives of the outputs, where each brings in one more state at degree
// 1 or 2. They are short, since the input-output equation is never formed. The jets then decide.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { rational } from "../../../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { parametersOf, rightSidesOf } from "../../../model/model.ts";
import { toRationalFunctions } from "../../../model/rational.ts";
import { variable } from "../../../model/rational-model.ts";
import { expandsWithin, termCount } from "../../../model/size.ts";
import type { Model } from "../../../model/types.ts";
import { nullIfUnsolved } from "../../fibre/family.ts";
import { analyseLocally } from "../../local/analyse.ts";
import { onSlice, type Slice } from "../../slice/slice.ts";
import { independentSubset, plainVariable } from "../../subfield/subfield.ts";
import { determinesStates } from "../determined-states.ts";
import { fieldByEquations } from "../equations/field.ts";
import { generatingSubset, simplestFirst } from "../equations/subset.ts";
import { fieldGivenMembers } from "../jets.ts";
import { VALUE_BOUND } from "../last-state/chain.ts";
import type { RouteResult } from "../route.ts";
import { membersOfTower, withoutTotal } from "./members.ts";
import { withTotals } from "./totals.ts";
import { buildTower } from "./tower.ts";

/** Some seconds. Where the route succeeds it needs far less, so it then leaves the cores to the others. */
const MAX_WORK = 5e8;
/** On the estimate of a rate's terms, which is far above the truth. */
const MAX_ESTIMATE = 40_000;
/** Numbers for some parameters cost the members that hold those, so they must shorten the rates by this factor. */
const WORTHWHILE_SHORTENING = 1.5;

export function fieldByTower(model: Model, slice: Slice, random: Random): RouteResult | null {
  if (!expandsWithin(rightSidesOf(model), MAX_ESTIMATE)) return null;
  const known = model.known.map((name) => [name, rational(1 + random.below(VALUE_BOUND))] as const);
  const numeric = onSlice({ ...model, known: [] }, new Map([...slice, ...known]));
  return nullIfUnsolved(() => {
    const members =
      termsOf(model) > WORTHWHILE_SHORTENING * termsOf(numeric)
        ? determinedParameters(model, numeric, random)
        : membersOf(model, random);
    return fieldGiven(model, slice, members, random);
  });
}

function termsOf(model: Model): number {
  return toRationalFunctions(rightSidesOf(model)).reduce((total, f) => total + termCount(f), 0);
}

function membersOf(whole: Model, random: Random): readonly RationalFunction[] {
  const { model, totals } = withTotals(whole, random);
  const tower = buildTower(model);
  const isLinear = tower.levels.every(({ quadratic }) => !quadratic);
  if (!isLinear && !determinesStates(model, random, MAX_WORK)) return [];
  const members = membersOfTower(tower);
  return totals.reduce(withoutTotal, totals.length > 0 ? completed(model, members, random) : members);
}

/** Where members are missing, the other routes may add them. The model with totals is far easier for them. */
function completed(model: Model, members: readonly RationalFunction[], random: Random): readonly RationalFunction[] {
  const count = parametersOf(model).length;
  const isFullRank = independentSubset([...model.known.map(variable), ...members], random).length === count;
  if (isFullRank || analyseLocally(model, random).transcendenceDegree < count) return members;
  const field = fieldGiven(model, new Map(), members, random) ?? fieldByEquations(model, new Map(), random);
  return simplestFirst([...members, ...(field?.generators ?? [])]);
}

/** A locally identifiable parameter that has one value on the slice has one value in all. */
function determinedParameters(model: Model, numeric: Model, random: Random): RationalFunction[] {
  const { parameters } = analyseLocally(model, random);
  const field = fieldGiven(numeric, new Map(), membersOf(numeric, random), random);
  return (field?.generators ?? []).filter((f) => parameters.get(plainVariable(f) ?? ""));
}

function fieldGiven(model: Model, slice: Slice, members: readonly RationalFunction[], random: Random) {
  if (members.every(({ variables }) => variables.every((name) => model.known.includes(name)))) return null;
  const generators = generatingSubset(simplestFirst([...model.known.map(variable), ...members]), random);
  return fieldGivenMembers(model, slice, generators, random, MAX_WORK);
}
