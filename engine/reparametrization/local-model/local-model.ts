// A locally identifiable model with its map, with no Gröbner basis. docs/local-model.md describes the steps.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { rational } from "../../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { removableScalings, scaledCoordinates } from "../../identifiability/slice/scaling.ts";
import { isDefinedOn, onSlice, positiveValues, type Ranks } from "../../identifiability/slice/slice.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { symbol } from "../../model/expression.ts";
import { cutToOutputs, namesOf, parametersOf, substituteInModel } from "../../model/model.ts";
import { type Functions, mapValues, variable } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import { numberedNames } from "../names.ts";
import { candidatesFrom, costOf } from "./candidates.ts";
import { directionOf, type Groups, movingGroups } from "./directions.ts";
import { afterChange, simplified } from "./equations.ts";
import { curveCoefficients } from "./invariants.ts";
import { polished, readingCost } from "./polish.ts";
import { type Change, meaningsAfter, type Quotient } from "./quotient.ts";
import { sectionAt } from "./section.ts";
import { Work } from "./work.ts";

/** A few seconds. The search for a global answer shares the processor meanwhile. */
const MAX_WORK = 6e8;
/** Under a second. It is apart from the rest, so that a hard search still ends in a readable model. */
const POLISH_WORK = 6e7;
/** Of the smallest groups, this many are tried before the search gives up. */
const GROUPS_TRIED = 6;
/** Each name that serves as the curve's parameter gives other coefficients. More than this seldom give shorter ones. */
const CURVE_PARAMETERS_TRIED = 4;
/** Zero takes terms out of the model, and 1 takes factors out. 2 is for where those are poles. */
const VALUES_TRIED = [0, 1, 2].map((value) => rational(value));

/**
 * A model with the same outputs whose parameters are locally identifiable, with its certified map, or null if none is
 * found within the work allowed. The model must be rational, and `ranks` are those of its local analysis.
 */
export function findLocalModel(
  { model, ranks }: { model: Model; ranks: Ranks },
  random: Random,
  maxWork = MAX_WORK,
): Reparametrization | null {
  const determined = ranks.transcendenceDegree - parametersOf(model).length + unknownsOf(model).length;
  const isIdentifiable = ({ model }: Quotient) => unknownsOf(model).length === determined;
  const isObservable = ({ model }: Quotient) => model.states.size === ranks.observableDimension;

  const cut = { model: cutToOutputs(model), meanings: new Map() };
  const scaled = isIdentifiable(cut) ? cut : withoutScalings(cut.model, random);
  const isMinimal = (quotient: Quotient) => isIdentifiable(quotient) && isObservable(quotient);
  const minimal = withoutDirections(scaled, isMinimal, random, new Work(maxWork));
  const found = minimal ?? (isIdentifiable(scaled) ? scaled : null);
  return found && inNewNames(model, polished(found, model, new Work(POLISH_WORK)), random);
}

function unknownsOf(model: Model): string[] {
  return parametersOf(model).filter((name) => !model.known.includes(name));
}

function withoutScalings(model: Model, random: Random): Quotient {
  const scalings = removableScalings(model);
  const values = positiveValues([...scalings.keys()], (slice) => isDefinedOn(model, slice, random), random);
  return { model: cutToOutputs(onSlice(model, values)), meanings: scaledCoordinates(scalings, values) };
}

/** Removes one unseen direction after another, those of the states alone first. Null if one resists. */
function withoutDirections(start: Quotient, isMinimal: (quotient: Quotient) => boolean, random: Random, work: Work) {
  let quotient: Quotient | null = start;
  let moving: readonly string[] | undefined;
  try {
    while (quotient && !isMinimal(quotient)) {
      const names: string[] = [...quotient.model.states.keys(), ...unknownsOf(quotient.model)];
      const among = names.filter((name) => moving?.includes(name) ?? true);
      const groups = movingGroups(quotient.model, among, random, work);
      moving = groups.moving;
      quotient = withoutOneDirection(quotient, groups, random, work);
    }
    return quotient;
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return null;
    throw error;
  }
}

function withoutOneDirection(quotient: Quotient, groups: Groups, random: Random, work: Work): Quotient | null {
  for (const group of groups.groups.slice(0, GROUPS_TRIED)) {
    const direction = directionOf(quotient.model, group, groups, random, work);
    const found = direction && bestQuotient(quotient, direction, random, work);
    if (found) return found;
  }
  return null;
}

/** Tries each name of the direction as the one that goes, and keeps the shortest equations and map. */
function bestQuotient(
  { model, meanings }: Quotient,
  direction: Functions,
  random: Random,
  work: Work,
): Quotient | null {
  const group = [...direction.keys()];
  const states = [...model.states.keys()];
  const parameters = group.filter((name) => !model.states.has(name));
  // New parameters must not depend on states, so a parameter goes if the direction moves any.
  const pivots = (parameters.length > 0 ? parameters : group).toSorted(
    (a, b) => termCount(direction.get(a) as RationalFunction) - termCount(direction.get(b) as RationalFunction),
  );
  const relations = pivots
    .slice(0, CURVE_PARAMETERS_TRIED)
    .flatMap((name) => curveCoefficients(direction, name, random, work));
  const costs = new Map(candidatesFrom(relations, direction).map((f) => [f, costOf(f.substitute(meanings), states)]));
  const cost = (f: RationalFunction) => costs.get(f) as number;
  const candidates = [...costs.keys()].sort((a, b) => cost(a) - cost(b));

  let best: { change: Change; model: Model; cost: number } | undefined;
  for (const name of pivots.slice(0, CURVE_PARAMETERS_TRIED)) {
    for (const value of VALUES_TRIED) {
      const change = sectionAt(group, states, [name, value], candidates, work);
      const changed = change && afterChange(model, change);
      if (!changed || !isDefinedOn(changed, new Map(), random)) continue;
      const reading = readingCost({ model: changed, meanings: meaningsAfter({ model, meanings }, change) });
      const total = [...change.invariants.values()].reduce((sofar, f) => sofar + cost(f), reading);
      if (!best || total < best.cost) best = { change, model: changed, cost: total };
      if (value.num > 0n) break;
    }
  }
  if (!best) return null;
  return { model: simplified(best.model, model, work), meanings: meaningsAfter({ model, meanings }, best.change) };
}

function inNewNames(old: Model, { model, meanings }: Quotient, random: Random): Reparametrization {
  const generator = (name: string) => {
    const whole = meanings.get(name) ?? variable(name);
    return { whole, onSlice: whole };
  };
  const fresh = numberedNames("parameter", namesOf(old));
  const names = new Map(parametersOf(model).map((name) => [name, plainVariable(generator(name).whole) ?? fresh()]));
  const rewritten = {
    model: substituteInModel(model, mapValues(names, symbol)),
    parameters: new Map([...names].map(([name, newName]) => [newName, generator(name)])),
    states: new Map([...model.states.keys()].map((name) => [name, generator(name)])),
  };
  return assemble({ model: old, coordinates: new Map(), fixed: new Map() }, rewritten, random);
}
