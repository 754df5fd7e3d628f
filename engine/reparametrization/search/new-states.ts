// Functions that serve as the states of a model over the identifiable field.

import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { FibreFamily } from "../../identifiability/fibre/family.ts";
import {
  type Effort,
  FULL_EFFORT,
  interpolateTraces,
  LIGHT_EFFORT,
  relationCoefficients,
} from "../../identifiability/fibre/interpolate.ts";
import { directlyObserved } from "../../identifiability/fibre/jets.ts";
import { project } from "../../identifiability/fibre/relations.ts";
import { onSlice } from "../../identifiability/slice/slice.ts";
import { InvariantSearch, monomialsUpTo } from "../../identifiability/subfield/ansatz.ts";
import { isPlain } from "../../identifiability/subfield/forms.ts";
import {
  averageSize,
  fromWhole,
  type Generator,
  type PoolSearch,
  searchGenerators,
} from "../../identifiability/subfield/pool.ts";
import { type Invariant, selectGenerators } from "../../identifiability/subfield/selection.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { plainVariable } from "../../identifiability/subfield/subfield.ts";
import { symbol } from "../../model/expression.ts";
import { parametersOf } from "../../model/model.ts";
import { dependsOn, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import { unitsOf } from "../../model/units.ts";
import { blockStates } from "../linear/blocks.ts";
import { lieInvariants } from "./lie-invariants.ts";
import type { ObservableField } from "./observable-field.ts";

/** A state that is a term of the old equations enters the new ones with no coefficient, which makes up for its length. */
const OWN_TERM_DISCOUNT = 0.5;

export function keptStates(names: Iterable<string>): Generator[] {
  return [...names].map((name) => ({ onSlice: variable(name), whole: variable(name) }));
}

/** Choices of short states, one for each observable dimension. The first keeps the most of the old equations. */
export function* simpleStates(field: ObservableField, effort: Effort, random: Random): Iterable<Generator[]> {
  const observed = field.observedStates();
  if (field.states.every((name) => observed.includes(name))) return yield keptStates(field.states);
  const canStay = statesThatCanStay(field, observed);
  for (const kept of canStay.length > 0 ? [canStay, []] : [[]]) {
    const family = field.fibres(kept);
    const { cheap, costly, derived } = invariants(field, family, [...observed, ...kept], effort, random);
    const found = searchGenerators(cheap, stateSearch(field, family, effort), random, costly);
    if (!found) continue;
    yield found;
    const others = plainerStates(field, family, found, derived(), random);
    if (others?.some(({ whole }) => !found.some((state) => state.whole.equals(whole)))) yield others;
    return;
  }
}

/** States chosen by their size on the whole space, where the old equations count for nothing. */
function plainerStates(
  field: ObservableField,
  family: FibreFamily,
  found: readonly Generator[],
  derived: readonly Generator[],
  random: Random,
): Generator[] | null {
  const { model } = field.identified;
  const isInvariant = (f: RationalFunction) => family.isInvariant(f);
  const heads = [...model.outputs.values(), ...field.states.filter((name) => isInvariant(variable(name))).map(symbol)];
  // A linear block whose compartments can be exchanged has positive states only in its companion form.
  const needsBlocks = field.identified.degree > 1 && !found.every(({ whole }) => isPlain(whole));
  const blocks = needsBlocks ? blockStates(model, heads, random).filter(isInvariant).map(tidied) : [];
  const bySize = costAsState(field.states, ({ whole }) => sizeOf(whole as RationalFunction));
  const isAmong = (functions: readonly RationalFunction[], { whole }: Invariant) =>
    functions.some((f) => whole?.equals(f));
  const terms = derived.map(({ whole }) => whole);
  const isFree = (member: Invariant) => isAmong(blocks, member) || plainVariable(member.whole as RationalFunction);
  const cost = (member: Invariant) =>
    isFree(member) ? 0 : bySize(member) * (isAmong(terms, member) ? OWN_TERM_DISCOUNT : 1);
  const pool = [...found, ...blocks.map((f) => fromWhole(f, field.slice)), ...derived];
  return searchGenerators([pool], { ...stateSearch(field, family, LIGHT_EFFORT), cost }, random);
}

export function stateSearch(
  { slice, states, units, identified }: ObservableField,
  family: FibreFamily,
  effort: Effort,
): PoolSearch {
  const degree = family.sample.degree / identified.degree;
  const cost = costAsState(states, sizeUnlessCoordinate);
  return { family, slice, effort, unknowns: states, degree, cost, units, multipliers: identified.functions };
}

const sizeUnlessCoordinate = (member: Invariant) => (plainVariable(member.onSlice) ? 0 : averageSize(member));

/**
 * The outputs and their derivatives, as in a companion form, if the old states are rational in them and in the old
 * parameters. This needs no fibre, so it works at any degree.
 */
export function derivativeStates(field: ObservableField, random: Random): Generator[] | null {
  const { model, members, observedStates } = field.identified;
  const observed = new Set([...directlyObserved(model), ...(observedStates ?? [])]);
  if (field.states.every((name) => observed.has(name))) return keptStates(field.states);
  const isInvariant = (f: RationalFunction) =>
    f.variables.every((name) => observed.has(name) || members.includes(name));
  const cost = costAsState(field.states, sizeUnlessCoordinate);
  const derived = lieInvariants(model, [...observed], isInvariant, random).map((f) => fromWhole(f, field.slice));
  const pool = [...keptStates(observed), ...derived].sort((a, b) => cost(a) - cost(b));
  return selectGenerators(pool, { unknowns: field.states, degree: 1 }, random) as Generator[] | null;
}

/**
 * Where several initial values fit one parameter set, as with y = x^2, the new model need not tell them apart. A state
 * can stay as it is if measuring it would rule out none of the parameter sets.
 */
function statesThatCanStay(field: ObservableField, observed: readonly string[]): string[] {
  const { degree, locallyObservable } = field.identified;
  let kept: string[] = [];
  for (const name of locallyObservable.filter((state) => !observed.includes(state))) {
    if (field.fibres(kept).sample.degree === degree) break;
    const more = [...kept, name];
    if (project(field.fibres(more).sample, field.parameters).degree === degree) kept = more;
  }
  return kept;
}

/**
 * States that are affine in the old ones keep a polynomial model polynomial. So a quadratic one counts 8 times, and a
 * quotient, which mostly brings poles, nearly as much as a cubic.
 */
function costAsState(states: readonly string[], size: (member: Invariant) => number): (member: Invariant) => number {
  const degreeOf = (part: Polynomial) =>
    Math.max(...part.collect(states).map(({ exponents }) => exponents.reduce((a, b) => a + b, 0)));
  return (member) => {
    const f = member.onSlice;
    return size(member) * (degreeOf(f.denominator) > 0 ? 20 : Math.max(1, degreeOf(f.numerator)) ** 3);
  };
}

/** Batches of candidates, the cheapest first. Each is computed only when it is drawn. */
function invariants(
  field: ObservableField,
  family: FibreFamily,
  unchanged: readonly string[],
  effort: Effort,
  random: Random,
) {
  const { slice, states } = field;
  const { model, members } = field.identified;
  const { sample } = family;
  const parameters = [...field.parameters, ...parametersOf(model).filter((name) => members.includes(name))];
  let ansatz: InvariantSearch | undefined;
  const upTo = (stateDegree: number, parameterDegree: number, among = parameters) => {
    const fixedStates = [...model.states.keys()].filter((name) => slice.get(name)?.num);
    ansatz ??= new InvariantSearch(family, unitsOf(onSlice(model, field.identified.slice), fixedStates), random);
    const factors = monomialsUpTo(states, stateDegree);
    const monomials = monomialsUpTo(among, parameterDegree).flatMap((start) =>
      factors.map((end) => [...start, ...end]),
    );
    return ansatz.within(monomials).flatMap((f) => (dependsOn(f, states) ? { onSlice: f } : []));
  };

  let derivatives: Generator[] | undefined;
  const derived = () => {
    derivatives ??= lieInvariants(model, unchanged, (f) => family.isInvariant(f), random).map((f) =>
      fromWhole(f, slice),
    );
    return derivatives;
  };

  function* cheap(): Iterable<Invariant[]> {
    const pinned = states.filter((name) => sample.isPinned(name) && !unchanged.includes(name));
    yield [...keptStates(unchanged), ...pinned.map((name) => ({ onSlice: variable(name) }))];
    if (sample.degree > 1) yield upTo(1, 2);
    yield [...derived(), ...(sample.degree > 1 ? upTo(1, 4, [...field.parameters]) : [])];
  }

  function* costly(): Iterable<Invariant[]> {
    if (sample.degree === 1) return;
    yield [...upTo(1, 3), ...upTo(2, 2), ...upTo(3, 1)];
    if (effort !== FULL_EFFORT) return;
    // By Hilbert's theorem 90, these hold an answer whenever conjugation acts affinely on the states.
    const moving = states.filter((name) => !sample.isPinned(name));
    const products = project(sample, field.parameters).basis.flatMap((start) => moving.map((name) => [...start, name]));
    yield interpolateTraces(family, products, random).map((f) => fromWhole(tidied(f), slice));
    for (const batch of relationCoefficients(family, [...states, ...field.parameters], random)) {
      yield batch.map((f) => fromWhole(tidied(f), slice));
    }
  }
  return { cheap: cheap(), costly: costly(), derived };
}
