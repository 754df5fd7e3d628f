// Subfields of a field of rational functions, studied through the level sets of their generators.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { FibreFamily, nullIfUnsolved } from "../fibre/family.ts";
import { Jacobian } from "../points.ts";
import type { Slice } from "../slice/slice.ts";

/** A trial that needs more than this would not give simple generators. */
const TRIAL_WORK = 2e7;

/** The level sets of the generators on a slice. Variables that are neither unknown nor on the slice are held. */
export function levelSets(
  generators: readonly RationalFunction[],
  unknowns: readonly string[],
  slice: Slice,
  random: Random,
  maxWork?: number,
): FibreFamily {
  const moving = new Set([...unknowns, ...slice.keys()]);
  const coordinates = variablesOf([...generators, { variables: [...moving] }]);
  return new FibreFamily(coordinates, random, { maxWork }, (system) => {
    system.hold(coordinates.filter((name) => !moving.has(name)));
    system.fix(slice);
    for (const name of unknowns) system.coordinate(name);
    for (const generator of generators) system.requireLevel(generator);
  });
}

/** The number of points in a level set; infinite also if it is too hard to find. */
export function levelSetDegree(
  generators: readonly RationalFunction[],
  unknowns: readonly string[],
  random: Random,
  maxWork = TRIAL_WORK,
): number {
  const family = nullIfUnsolved(() => levelSets(generators, unknowns, new Map(), random, maxWork));
  return family?.sample.degree ?? Number.POSITIVE_INFINITY;
}

/** The variable that the function is, if it is one. */
export function plainVariable(f: RationalFunction): string | undefined {
  const { numerator } = f;
  const isPlain = f.isPolynomial() && numerator.termCount === 1 && numerator.totalDegree() === 1;
  return isPlain && numerator.field.equals(numerator.leadingCoefficient(), numerator.field.one)
    ? numerator.variables[0]
    : undefined;
}

/** The first transcendence basis in the list. */
export function independentSubset(functions: readonly RationalFunction[], random: Random): RationalFunction[] {
  return new Jacobian(variablesOf(functions), random).basis(functions);
}

export interface Block {
  readonly unknowns: readonly string[];
  readonly generators: readonly RationalFunction[];
}

/** Groups of unknowns that no generator links. The level sets are the products of the groups' level sets. */
export function splitIntoBlocks(generators: readonly RationalFunction[], unknowns: readonly string[]): Block[] {
  const groupOf = new Map(unknowns.map((name) => [name, [name]]));
  for (const generator of generators) {
    const merged = [...new Set(generator.variables.map((name) => groupOf.get(name) ?? []))].flat();
    for (const name of merged) groupOf.set(name, merged);
  }
  return [...new Set(groupOf.values())].map((group) => ({
    unknowns: unknowns.filter((name) => groupOf.get(name) === group),
    generators: generators.filter(({ variables }) => variables.some((name) => groupOf.get(name) === group)),
  }));
}

/** For each candidate, whether it lies in the field of the generators. Decided at a random point. */
export function fieldContains(
  generators: readonly RationalFunction[],
  candidates: readonly RationalFunction[],
  random: Random,
  maxWork?: number,
): boolean[] {
  const members = new Set(generators.map(plainVariable));
  const unknowns = variablesOf([...generators, ...candidates]).filter((name) => !members.has(name));
  const jacobian = new Jacobian(unknowns, random);
  const tangent = jacobian.span(generators);
  // An algebraic candidate is constant on each component of a level set, and every component meets the slice.
  const free = new Set(jacobian.freeNames(generators));
  const blocks = splitIntoBlocks(generators, unknowns);
  const families = new Map<string, FibreFamily>();
  return candidates.map((candidate) => {
    if (!tangent.contains(jacobian.row(candidate))) return false;
    const touched = blocks.filter((block) => block.unknowns.some((name) => candidate.variables.includes(name)));
    if (touched.length === 0) return true;
    const moving = touched.flatMap((block) => block.unknowns).filter((name) => !free.has(name));
    const relevant = touched.flatMap((block) => block.generators);
    const family = families.get(moving.join()) ?? levelSets(relevant, moving, new Map(), random, maxWork);
    families.set(moving.join(), family);
    return family.sample.withRandomValues(candidate.variables, random).value(candidate) !== null;
  });
}

export function sameField(a: readonly RationalFunction[], b: readonly RationalFunction[], random: Random): boolean {
  return fieldContains(a, b, random).every(Boolean) && fieldContains(b, a, random).every(Boolean);
}
