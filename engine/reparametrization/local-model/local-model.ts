// A locally identifiable model with its map, with no Gröbner basis. docs/local-model.md describes the steps.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { removableScalings, scaledCoordinates } from "../../identifiability/slice/scaling.ts";
import { isDefinedOn, onSlice, positiveValues, type Ranks } from "../../identifiability/slice/slice.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { symbol } from "../../model/expression.ts";
import { cutToOutputs, namesOf, parametersOf, substituteInModel } from "../../model/model.ts";
import { mapValues, variable } from "../../model/rational-model.ts";
import { hasPole, polesOf } from "../../model/signs.ts";
import type { Model } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { assemble } from "../assemble.ts";
import { companionForm } from "../linear/companion.ts";
import { modelOfForm } from "../linear/form.ts";
import { numberedNames } from "../names.ts";
import { withMergedParameters } from "./coefficients.ts";
import { directionOf, type Groups, movingGroups } from "./directions.ts";
import { polished } from "./polish.ts";
import type { Quotient } from "./quotient.ts";
import { withoutDirection } from "./removal.ts";
import { untilSpent, Work } from "./work.ts";

/** A few seconds. The search for a global answer shares the processor meanwhile. */
const MAX_WORK = 6e8;
/** Under a second. It is apart from the rest, so that a hard search still ends in a readable model. */
const POLISH_WORK = 6e7;
/** Of the smallest groups, this many are tried before the search gives up. */
const GROUPS_TRIED = 6;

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
  const work = new Work(maxWork);
  // Directions of the parameters alone show in the right sides, with no long series, and often they are all.
  const merged = withoutDirections(scaled, unknownsOf, isIdentifiable, random, work);
  const isMinimal = (quotient: Quotient) => isIdentifiable(quotient) && isObservable(quotient);
  const allNames = (model: Model) => [...model.states.keys(), ...unknownsOf(model)];
  const reduced = withoutDirections(merged, allNames, isMinimal, random, work);
  // While some hidden states are gone and others are not, the map does not take solutions to solutions.
  const found = isMinimal(reduced) ? reduced : isIdentifiable(merged) ? merged : null;
  const readable = found && polished(found, model, new Work(POLISH_WORK));
  const hasPoles = ({ model, meanings }: Quotient) =>
    [...meanings.values()].some(hasPole) || polesOf(model, meanings).length > 0;
  const companion = !readable || hasPoles(readable) ? inCompanionForm(model, scaled, ranks, random) : null;
  return companion ?? (readable && inNewNames(model, readable, random));
}

function unknownsOf(model: Model): string[] {
  return parametersOf(model).filter((name) => !model.known.includes(name));
}

function withoutScalings(model: Model, random: Random): Quotient {
  const scalings = removableScalings(model);
  const values = positiveValues([...scalings.keys()], (slice) => isDefinedOn(model, slice, random), random);
  return { model: cutToOutputs(onSlice(model, values)), meanings: scaledCoordinates(scalings, values) };
}

/** Removes one unseen direction of the given names after another, until `isDone`, the end of the work, or all resist. */
function withoutDirections(
  start: Quotient,
  namesIn: (model: Model) => string[],
  isDone: (quotient: Quotient) => boolean,
  random: Random,
  work: Work,
): Quotient {
  let quotient = start;
  let moving = namesIn(start.model);
  untilSpent(() => {
    while (!isDone(quotient)) {
      const among = namesIn(quotient.model).filter((name) => moving.includes(name));
      const groups = movingGroups(quotient.model, among, random, work);
      const next = withoutOneDirection(quotient, groups, random, work);
      if (!next) return;
      quotient = next;
      moving = [...groups.moving];
    }
  });
  return quotient;
}

function withoutOneDirection(quotient: Quotient, groups: Groups, random: Random, work: Work): Quotient | null {
  for (const group of groups.groups.slice(0, GROUPS_TRIED)) {
    const direction = directionOf(quotient.model, group, groups, random, work);
    const found =
      (direction && withoutDirection(quotient, direction, random, work)) ?? withMergedParameters(quotient, group, work);
    if (found) return found;
  }
  return null;
}

/** The directions of a linear model can be long and many, while its companion form is short and has no pole. */
function inCompanionForm(
  old: Model,
  { model, meanings }: Quotient,
  ranks: Ranks,
  random: Random,
): Reparametrization | null {
  const form = companionForm(model, ranks.observableDimension, random);
  if (!form?.isIndependent) return null;
  const rewritten = modelOfForm(form, model, new Map(), { taken: namesOf(old), coordinates: meanings });
  return assemble({ model: old, coordinates: meanings, fixed: new Map() }, rewritten, random);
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
