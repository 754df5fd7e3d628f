// From any generators of the identifiable field to its verdicts, its best slice and simple independent generators.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { dependsOn, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";
import { homogeneousParts, isHomogeneous, type Units, unitsOf } from "../../model/units.ts";
import type { FibreFamily } from "../fibre/family.ts";
import { FULL_EFFORT, relationCoefficients } from "../fibre/interpolate.ts";
import { generatingSubset, simplestFirst } from "../routes/equations/subset.ts";
import { onSlice, type Ranks, type Slice } from "../slice/slice.ts";
import { InvariantSearch, monomialsUpTo } from "./ansatz.ts";
import { bestSlice } from "./block-slice.ts";
import { interreduced, withObjections } from "./forms.ts";
import { averageSize, fromWhole, type Generator, searchGenerators } from "./pool.ts";
import type { Invariant } from "./selection.ts";
import { tidied } from "./simplicity.ts";
import { type Block, fieldContains, levelSets, plainVariable, splitIntoBlocks } from "./subfield.ts";

export interface IdentifiableField {
  /** The globally identifiable parameters. */
  readonly members: readonly string[];
  /** With `members`, these generate the field. They may obey relations. */
  readonly functions: readonly RationalFunction[];
  /** Independent functions that do the same, or null if the search found none. */
  readonly generators: readonly Generator[] | null;
  readonly slice: Slice;
  /** The number of parameter sets on the slice that fit the same data. */
  readonly degree: number;
}

export interface FieldOptions {
  /** Of the whole space. The default is those of the model. */
  readonly units?: Units;
  /** A test that the slice must pass, beside keeping the model's ranks. */
  readonly isAdmissible?: (slice: Slice) => boolean;
  /** More members of the field, which may be simpler than those that were found. */
  readonly hints?: readonly RationalFunction[];
}

/** Independent generators are the better list, since they show the rank, so they may be this much longer. */
const INDEPENDENT_LIST_RATIO = 1.5;
/** Rates enter equations linearly, so the coefficients of a model are seldom sums of powers. */
const SUM_OF_POWERS_PENALTY = 2;

interface Setting {
  readonly slice: Slice;
  readonly units: Units;
  readonly hints: readonly RationalFunction[];
  /** Of the model with the slice's values put in. */
  unitsOnSlice(): Units;
  readonly random: Random;
}

export function describeField(
  model: Model,
  found: readonly RationalFunction[],
  ranks: Ranks,
  random: Random,
  { units = unitsOf(cutToOutputs(model)), isAdmissible = () => true, hints = [] }: FieldOptions = {},
): IdentifiableField {
  const cut = cutToOutputs(model);
  const parameters = parametersOf(cut);
  const homogeneous = homogeneousGenerators(found, units, random);
  const isMember = fieldContains([...homogeneous, ...cut.known.map(variable)], parameters.map(variable), random);
  const members = parameters.filter((_, index) => isMember[index]);
  const others = parameters.filter((_, index) => !isMember[index]);
  const blocks = splitIntoBlocks(
    interreduced(
      simplestFirst(homogeneous).filter((f) => dependsOn(f, others)),
      members.map(variable),
      units,
    ),
    others,
  );
  const slice = bestSlice(model, blocks, ranks, isAdmissible, random);
  let onSliceUnits: Units | undefined;
  const unitsOnSlice = () => {
    onSliceUnits ??= unitsOf(onSlice(cut, slice));
    return onSliceUnits;
  };

  const described = blocks
    .filter((block) => block.generators.length > 0)
    .map((block) => {
      const isWithin = (f: RationalFunction) =>
        dependsOn(f, block.unknowns) &&
        f.variables.every((name) => block.unknowns.includes(name) || members.includes(name));
      const own = new Map([...slice].filter(([name]) => block.unknowns.includes(name)));
      return describeBlock(block, { slice: own, units, hints: hints.filter(isWithin), unitsOnSlice, random });
    });
  return {
    members,
    functions: described.flatMap(({ functions }) => functions),
    generators: described.every(({ generators }) => generators)
      ? described.flatMap(({ generators }) => generators ?? [])
      : null,
    slice,
    degree: described.reduce((total, { degree }) => total * degree, 1),
  };
}

/** A route that works on a slice gives the fixed values no unit, and so may find functions that mix units. */
function homogeneousGenerators(
  found: readonly RationalFunction[],
  units: Units,
  random: Random,
): readonly RationalFunction[] {
  if (found.every((f) => isHomogeneous(f, units))) return found;
  return generatingSubset(simplestFirst(found.flatMap((f) => homogeneousParts(f, units))), random);
}

function describeBlock(block: Block, setting: Setting) {
  const { slice, units, hints, random } = setting;
  const unknowns = block.unknowns.filter((name) => !slice.has(name));
  const family = levelSets(block.generators, unknowns, slice, random);
  const { degree } = family.sample;
  const given = [...block.generators, ...hints].map((generator) => fromWhole(generator, slice));
  // With one point on the slice, its coordinates are the generators that leave the model as it was.
  const cost = (member: Invariant) =>
    degree === 1 && plainVariable(member.onSlice) ? 0 : costBySize(member, averageSize(member));
  const multipliers = given.map(({ whole }) => whole);
  const search = { family, slice, effort: FULL_EFFORT, cost, unknowns, degree, units, multipliers };
  const isBasis = block.generators.length === unknowns.length;
  const { cheap, costly } = invariants(block, given, family, setting);
  // A basis is an answer as it stands, so the costly sources are not worth trying for a shorter one.
  const found =
    searchGenerators([cheap], search, random, isBasis ? [] : costly) ??
    (isBasis ? given.slice(0, unknowns.length) : null);
  const generators = found && lowestDegreeFirst(found);

  // The list is read without the new model, so only the size on the whole space counts for it.
  const listSearch = {
    ...search,
    cost: (member: Invariant) => costBySize(member, sizeOf(member.whole ?? member.onSlice)),
  };
  const simplest =
    found && slice.size > 0 ? (searchGenerators([[...found, ...given]], listSearch, random) ?? found) : found;
  const independent =
    simplest &&
    interreduced(
      lowestDegreeFirst(simplest).map(({ whole }) => tidied(whole)),
      [],
      units,
    );
  const listCost = (functions: readonly RationalFunction[]) =>
    functions.reduce((total, f) => total + withObjections(sizeOf(f), f, units), 0);
  const isShort = independent && listCost(independent) <= INDEPENDENT_LIST_RATIO * listCost(block.generators);
  return { degree, generators, functions: isShort ? independent : block.generators };
}

function costBySize({ onSlice: { numerator } }: Invariant, size: number): number {
  return numerator.termCount > 1 && numerator.degrees.some((own) => own > 1) ? SUM_OF_POWERS_PENALTY * size : size;
}

function lowestDegreeFirst(generators: readonly Generator[]): Generator[] {
  const degreeOf = ({ whole }: Generator) => whole.numerator.totalDegree() + whole.denominator.totalDegree();
  return generators.toSorted((a, b) => degreeOf(a) - degreeOf(b));
}

/** Candidates for the generators. The costly ones are computed only when they are drawn. */
function invariants(
  block: Block,
  given: readonly Generator[],
  family: FibreFamily,
  { slice, unitsOnSlice, random }: Setting,
) {
  const unknowns = block.unknowns.filter((name) => !slice.has(name));
  const pinned = unknowns.filter((name) => family.sample.isPinned(name)).map((name) => ({ onSlice: variable(name) }));
  const ansatz = family.sample.degree > 1 ? new InvariantSearch(family, unitsOnSlice(), random) : null;
  const names = variablesOf(block.generators).filter((name) => !slice.has(name));
  const upTo = (degree: number) => ansatz?.within(monomialsUpTo(names, degree)).map((f) => ({ onSlice: f })) ?? [];
  function* costly(): Iterable<Invariant[]> {
    yield upTo(5);
    for (const batch of relationCoefficients(family, unknowns, random)) {
      yield batch.map((f) => fromWhole(tidied(f), slice));
    }
  }
  return { cheap: [...given, ...pinned, ...upTo(3)], costly: costly() };
}
