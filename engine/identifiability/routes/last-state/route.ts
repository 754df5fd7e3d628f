// Where linear equations trade all states but one for derivatives of the outputs, the next derivatives are rational
// functions of that last state. If the outputs determine it, then the last states of two parameter sets with the same
// outputs generate the same field over the lower derivatives, so each is a fractional linear function of the other.
// That gives equations of low degree, and what they determine is identifiable.
import { randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../../algebra/arithmetic/row-space.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { parametersOf } from "../../../model/model.ts";
import { variable } from "../../../model/rational-model.ts";
import type { Model } from "../../../model/types.ts";
import { FibreFamily, nullIfUnsolved } from "../../fibre/family.ts";
import { project } from "../../fibre/relations.ts";
import { nullAtPole } from "../../local/tangent.ts";
import { gradientAt } from "../../points.ts";
import { pointOnSlice, positiveValues, type Slice } from "../../slice/slice.ts";
import { determinesStates } from "../determined-states.ts";
import { generatingInvariants } from "../invariants.ts";
import { fieldGivenMembers } from "../jets.ts";
import type { RouteResult } from "../route.ts";
import { type Chain, endsAtRandom, findChain } from "./chain.ts";
import { requireEquivalent, splitByPoles } from "./equivalence.ts";

/** Sections beyond those that raise the rank. They rule out stray points, and keep the degree of the basis low. */
const SPARE_SECTIONS = 2;
/** Some seconds. Where the route succeeds it needs far less, so it then leaves the cores to the others. */
const MAX_WORK = 5e8;

export function fieldByLastState(model: Model, slice: Slice, random: Random): RouteResult | null {
  return nullIfUnsolved(() => {
    const chain = findChain(model, random);
    const found = chain && membersOf(chain, model, random);
    if (!found) return null;
    const isAll = chain.isWhole && found.isComplete;
    return isAll
      ? { generators: [...model.known.map(variable), ...found.members] }
      : fieldGivenMembers(model, slice, found.members, random, MAX_WORK);
  });
}

/** `isComplete` says that the members generate all that the chain's ends determine. */
function membersOf(chain: Chain, model: Model, random: Random) {
  const { last } = chain;
  const parameters = parametersOf(model);
  const unknown = parameters.filter((name) => !model.known.includes(name));
  const draw = () => endsAtRandom(chain, random).filter((f) => f.variables.length > 0);
  const sections = [draw()];
  // A function of degree 1 says nothing, and one of degree 2 has a symmetry that doubles the fibre with each section.
  if (sections[0].every((f) => f.degreeIn(last) <= 2) || !determinesStates(model, random, MAX_WORK)) return null;
  const rankOn = (slice: Slice, names = unknown) => determinedSpace(sections, last, names, slice, random);
  for (let rank = 0, spare = 0; spare < SPARE_SECTIONS; sections.push(draw())) {
    const now = rankOn(new Map()).rank;
    spare = now > rank ? Number(now === unknown.length) : spare + 1;
    rank = now;
  }

  const pivots = new Set(rankOn(new Map()).pivots);
  const bound = unknown.filter((_, column) => pivots.has(column));
  if (bound.length === 0) return null;
  const free = unknown.filter((name) => !bound.includes(name));
  const slice = positiveValues(free, (values) => nullAtPole(() => rankOn(values, bound).rank) === bound.length, random);
  // Without links, all the sections are the same.
  const distinct = new Map(sections.map((functions) => [functions.join(), functions]));
  const splits = [...distinct.values()].map((functions) => functions.map((f) => splitByPoles(f, last)));
  const fibres = (held: readonly string[]) =>
    new FibreFamily(parameters, random, { maxWork: MAX_WORK }, (system) => {
      system.hold([...model.known, ...held]);
      system.fix(slice);
      for (const functions of splits) requireEquivalent(system, functions, random);
    });
  const family = fibres([]);
  const pinned = bound
    .filter((name) => family.sample.isPinned(name) && family.isInvariant(variable(name)))
    .filter(family.pinnedTest(random));
  const unknowns = bound.filter((name) => !pinned.includes(name));
  const { degree } = project(family.sample, unknowns);
  const search = {
    unknowns,
    slice,
    degree,
    given: [],
    accepts: (f: RationalFunction, own: FibreFamily) => own.isInvariant(f),
  };
  const invariants = unknowns.length === 0 ? [] : generatingInvariants(() => fibres(pinned), search, random);
  return { members: [...pinned.map(variable), ...(invariants ?? [])], isComplete: invariants !== null };
}

/** The gradients, by `names`, of what the sections determine up to a fractional linear change of the state in each. */
function determinedSpace(
  sections: readonly (readonly RationalFunction[])[],
  state: string,
  names: readonly string[],
  slice: Slice,
  random: Random,
): RowSpace {
  const field = randomPrimeField(random);
  const all = [...new Set(sections.flat().flatMap((f) => f.variables))];
  const point = pointOnSlice(all, slice, field, random);
  const determined = new RowSpace(field, names.length);
  for (const functions of sections) {
    // A small change moves the state by a quadratic polynomial, whose three coefficients come first.
    const space = new RowSpace(field, 3 + names.length);
    for (const f of functions) {
      for (let value = 0; value <= 2 * f.degreeIn(state); value++) {
        const x = field.random(random);
        const [slope, ...gradient] = gradientAt(f, field, new Map(point).set(state, x), [state, ...names]);
        space.add([slope, field.mul(slope, x), field.mul(slope, field.mul(x, x)), ...gradient]);
      }
    }
    const rows = space.reducedRows();
    for (const [index, pivot] of space.pivots.entries()) if (pivot >= 3) determined.add(rows[index].slice(3));
  }
  return determined;
}
