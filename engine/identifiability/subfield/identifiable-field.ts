// From any generators of the identifiable field to its verdicts, its best slice and simple independent generators.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { variable } from "../../model/rational-model.ts";
import { totalSize } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";
import { type Units, unitsOf } from "../../model/units.ts";
import type { FibreFamily } from "../fibre/family.ts";
import { FULL_EFFORT, relationCoefficients } from "../fibre/interpolate.ts";
import { onSlice, type Ranks, type Slice } from "../slice/slice.ts";
import { InvariantSearch, monomialsUpTo } from "./ansatz.ts";
import { bestSlice } from "./block-slice.ts";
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

export function describeField(
  model: Model,
  found: readonly RationalFunction[],
  ranks: Ranks,
  random: Random,
): IdentifiableField {
  const cut = cutToOutputs(model);
  const parameters = parametersOf(cut);
  const isMember = fieldContains([...found, ...cut.known.map(variable)], parameters.map(variable), random);
  const members = parameters.filter((_, index) => isMember[index]);
  const others = parameters.filter((_, index) => !isMember[index]);
  const blocks = splitIntoBlocks(found.map(tidied), others);
  const slice = bestSlice(model, blocks, ranks, random);
  let weights: Units | undefined;
  const gradingsOnSlice = () => {
    weights ??= unitsOf(onSlice(cut, slice));
    return weights;
  };

  const described = blocks
    .filter((block) => block.generators.length > 0)
    .map((block) => describeBlock(block, slice, gradingsOnSlice, random));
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

function describeBlock(block: Block, wholeSlice: Slice, gradingsOnSlice: () => Units, random: Random) {
  const slice = new Map([...wholeSlice].filter(([name]) => block.unknowns.includes(name)));
  const unknowns = block.unknowns.filter((name) => !slice.has(name));
  const family = levelSets(block.generators, unknowns, slice, random);
  const { degree } = family.sample;
  // With one point on the slice, its coordinates are the generators that leave the model as it was.
  const cost = ({ onSlice, whole }: Invariant) => {
    if (degree === 1 && plainVariable(onSlice)) return 0;
    // Rates enter equations linearly, so the coefficients of a model are seldom sums of powers.
    const weight = onSlice.numerator.termCount > 1 && onSlice.numerator.degrees.some((own) => own > 1) ? 2 : 1;
    return weight * averageSize({ onSlice, whole });
  };
  const search = { family, slice, effort: FULL_EFFORT, cost, unknowns, degree };
  const isBasis = block.generators.length === unknowns.length;
  // A basis is an answer as it stands, so the costly sources are not worth trying for a shorter one.
  const sources = invariants(block, family, slice, gradingsOnSlice, !isBasis, random);
  const found =
    searchGenerators(sources, search, random) ?? (isBasis ? block.generators.map((f) => fromWhole(f, slice)) : null);
  const degreeOf = ({ whole }: Generator) => whole.numerator.totalDegree() + whole.denominator.totalDegree();
  const generators = found?.toSorted((a, b) => degreeOf(a) - degreeOf(b)) ?? null;
  const independent = generators?.map(({ whole }) => tidied(whole));
  const isShort = independent && totalSize(independent) <= 1.5 * totalSize(block.generators);
  return { degree, generators, functions: isShort ? independent : block.generators };
}

/** The cheapest sources first. */
function* invariants(
  block: Block,
  family: FibreFamily,
  slice: Slice,
  gradingsOnSlice: () => Units,
  isThorough: boolean,
  random: Random,
): Iterable<Invariant[]> {
  const unknowns = block.unknowns.filter((name) => !slice.has(name));
  const given = block.generators.map((generator) => fromWhole(generator, slice));
  const pinned = unknowns.filter((name) => family.sample.isPinned(name)).map((name) => ({ onSlice: variable(name) }));
  if (family.sample.degree === 1) {
    yield [...given, ...pinned];
  } else {
    const ansatz = new InvariantSearch(family, gradingsOnSlice(), random);
    const names = variablesOf(block.generators).filter((name) => !slice.has(name));
    const upTo = (degree: number) => ansatz.within(monomialsUpTo(names, degree)).map((f) => ({ onSlice: f }));
    yield [...given, ...pinned, ...upTo(3)];
    if (isThorough) yield upTo(5);
  }
  if (!isThorough) return;
  for (const batch of relationCoefficients(family, unknowns, random)) {
    yield batch.map((f) => fromWhole(tidied(f), slice));
  }
}
