import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { FibreFamily } from "../fibre/family.ts";
import { relationCoefficients } from "../fibre/interpolate.ts";
import type { Slice } from "../slice/slice.ts";
import { levelSetDegree } from "../subfield/subfield.ts";

export interface InvariantQuestion {
  /** The parameters that differ among the points of a fibre on the slice, and the number of their values. */
  readonly unknowns: readonly string[];
  readonly slice: Slice;
  readonly degree: number;
  /** Invariants that are known already, and the most work for finding out whether they suffice. */
  readonly given: readonly RationalFunction[];
  readonly maxWork?: number;
  accepts(candidate: RationalFunction, family: FibreFamily): boolean;
}

/** Functions whose level sets are the fibres. Null if they are too large to recover. */
export function generatingInvariants(
  solve: () => FibreFamily,
  { unknowns, slice, degree, given, maxWork = Number.POSITIVE_INFINITY, accepts }: InvariantQuestion,
  random: Random,
): RationalFunction[] | null {
  const generates = (functions: readonly RationalFunction[], work?: number) =>
    levelSetDegree(
      functions.map((f) => f.specialize(slice)),
      unknowns,
      random,
      work,
    ) === degree;
  if (given.length > 0 && generates(given, maxWork)) return [...given];
  const invariants: RationalFunction[] = [];
  const family = solve();
  for (const batch of relationCoefficients(family, unknowns, random)) {
    invariants.push(...batch.filter((f) => accepts(f, family)));
    if (generates(invariants)) return invariants;
  }
  return null;
}
