import { factor } from "../../algebra/polynomial/factor/factor.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { withObjections } from "../../identifiability/subfield/forms.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { dependsOn, functionsOf, isPolynomialModel, type RationalModel, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import { powersOf } from "./conic/reduce.ts";
import { CONSTANT } from "./constants.ts";
import { integer, lengthOf, smallest } from "./nested.ts";
import { changeState, compose, invertMobius, type LinePoint, moveToInfinity, STATE, structureOf } from "./one-state.ts";

/** Each candidate is a substitution in the whole model. The simplest factors come first, and mostly win. */
const MAX_POLES = 6;
const MAX_ORIGINS = 6;
const SCALED_CANDIDATES = 3;
const MAX_SCALES = 24;
/** Longer models get fewer scales, so that the search does not outlast the rest. */
const SCALES_TIMES_LENGTH = 8000;
/** A state that is an output is easy to read, so such a model may be two thirds longer. */
const WEIGHT_IF_MEASURED = 0.6;
/** A new name costs the reader about as much as one more term. */
const COST_OF_NEW_STATE = 3;
/** Outweighs any length. */
const NOT_POLYNOMIAL = 1e9;

export interface ChangedModel {
  readonly model: RationalModel;
  /** The new state as a function of degree 1 in the old. */
  readonly change: RationalFunction;
}

/**
 * The shortest form found among those that differ by a Möbius change of the state over the model's own parameters.
 * It is polynomial if any of them is. `penalty` is what it costs to write the change down.
 */
export function simplifyState(
  model: RationalModel,
  penalty: (change: RationalFunction) => number = () => 0,
): ChangedModel {
  const cost = (candidate: ChangedModel) => {
    const isMeasured = [...candidate.model.outputs.values()].some((f) => f.equals(variable(STATE)));
    const length = lengthOf(candidate.model) * (isMeasured ? WEIGHT_IF_MEASURED : 1) + penalty(candidate.change);
    return length + (isPolynomialModel(candidate.model) ? 0 : NOT_POLYNOMIAL);
  };
  const start = { model, change: variable(STATE) };
  const special = specialFactors(model);
  const points = special.filter((polynomial) => polynomial.degreeIn(STATE) === 1).map(centroidOf);
  const poles: LinePoint[] = [null, ...points.slice(0, MAX_POLES)];
  const placed = poles.flatMap((pole) => {
    const moved = apply(start, moveToInfinity(pole));
    const origins = (pole ? specialFactors(moved.model) : special).slice(0, MAX_ORIGINS).map(centroidOf);
    return [moved, ...origins.map((origin) => apply(moved, variable(STATE).add(origin)))];
  });
  const outputsAsState = [...model.outputs.values()]
    .filter((f) => Math.max(f.numerator.degreeIn(STATE), f.denominator.degreeIn(STATE)) === 1)
    .filter((f) => !dependsOn(f, [...model.inputs, CONSTANT]))
    .map((f) => apply(start, invertMobius(f)));

  // Scaling changes no count of terms, so that count chooses which forms are worth it.
  const promise = (candidate: ChangedModel) => 1000 * termsInState(candidate.model) + cost(candidate);
  const ranked = placed.map((candidate) => ({ candidate, rank: promise(candidate) })).sort((a, b) => a.rank - b.rank);
  const scaled = ranked.slice(0, SCALED_CANDIDATES).map(({ candidate }) => rescale(candidate, cost));
  return smallest([start, ...outputsAsState, ...scaled], cost);
}

/** A map is read once and the equations often, but a state that the modeller already knows is worth some length. */
export function costOfMap(state: RationalFunction): number {
  return plainVariable(state) === undefined ? COST_OF_NEW_STATE + withObjections(sizeOf(state) / 2, state, []) : 0;
}

function apply({ model, change }: ChangedModel, oldState: RationalFunction): ChangedModel {
  return { model: changeState(model, oldState), change: compose(invertMobius(oldState), change) };
}

function termsInState(model: RationalModel): number {
  const parts = functionsOf(model).flatMap(({ numerator, denominator }) => [numerator, denominator]);
  return parts.reduce((count, part) => count + part.collect([STATE]).length, 0);
}

/** The irreducible polynomials at whose roots something has a pole or a zero. The outputs' poles come first. */
function specialFactors(model: RationalModel): Polynomial[] {
  const { functions, rates } = structureOf(model);
  const all = [...functions, ...rates, ...functions.map((f) => f.derivative(STATE))];
  const parts = [...all.map((f) => f.denominator), ...all.map((f) => f.numerator)];
  const factors = parts
    .filter((part) => part.variables.includes(STATE))
    .flatMap((part) => factor(part).factors.map((found) => found.factor))
    .filter(({ variables }) => variables.includes(STATE) && !variables.includes(CONSTANT));
  return distinct(factors).sort((a, b) => a.degreeIn(STATE) - b.degreeIn(STATE));
}

function centroidOf(polynomial: Polynomial): RationalFunction {
  const [second, leading] = polynomial.coefficientsIn(STATE).slice(-2);
  return RationalFunction.of(second, leading).div(integer(-polynomial.degreeIn(STATE)));
}

function distinct(polynomials: readonly Polynomial[]): Polynomial[] {
  return [...new Map(polynomials.map((polynomial) => [`${polynomial}`, polynomial])).values()];
}

/** Multiplies and divides the state by factors of the coefficients for as long as that shortens the model. */
function rescale(start: ChangedModel, cost: (candidate: ChangedModel) => number): ChangedModel {
  const bases = [...functionsOf(start.model), start.change]
    .flatMap(({ numerator, denominator }) => [numerator, denominator])
    .flatMap((part) => part.collect([STATE, CONSTANT, ...start.model.inputs]))
    .flatMap(({ coefficient }) => powersOf(RationalFunction.of(coefficient)).map(({ base }) => base));
  const counts = new Map<string, number>();
  for (const base of bases) counts.set(`${base}`, (counts.get(`${base}`) ?? 0) + 1);
  const scales = distinct(bases)
    .sort((a, b) => (counts.get(`${b}`) as number) - (counts.get(`${a}`) as number))
    .slice(0, Math.min(MAX_SCALES, SCALES_TIMES_LENGTH / lengthOf(start.model)))
    .flatMap((base) => [RationalFunction.of(base), RationalFunction.of(base).inv()]);
  let [best, least] = [start, cost(start)];
  for (let before = Number.POSITIVE_INFINITY; least < before; ) {
    before = least;
    for (const scale of [...scales, integer(-1)]) {
      for (;;) {
        const candidate = apply(best, variable(STATE).mul(scale));
        const size = cost(candidate);
        if (size >= least) break;
        [best, least] = [candidate, size];
      }
    }
  }
  return best;
}
