import type { Random } from "../../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { parametersOf } from "../../../model/model.ts";
import { variable } from "../../../model/rational-model.ts";
import type { Model } from "../../../model/types.ts";
import { homogeneousParts, type Units, unitsOf } from "../../../model/units.ts";
import type { Slice } from "../../slice/slice.ts";
import { fieldContains, independentSubset } from "../../subfield/subfield.ts";
import { fieldGivenMembers } from "../jets.ts";
import type { RouteResult } from "../route.ts";
import { generatingSubset, simplestFirst } from "./subset.ts";

/** While further members may still come, the jets get only this much work. */
export const TRIAL_WORK = 2e8;

/** The members of the identifiable field that have been found so far, and the field if they are enough to find it. */
export class KnownMembers {
  /** As many independent ones as there are. */
  basis: readonly RationalFunction[];
  private functions: readonly RationalFunction[];
  private readonly added = new Set<RationalFunction>();
  private readonly units: Units;

  constructor(
    private readonly model: Model,
    private readonly slice: Slice,
    private readonly transcendenceDegree: number,
    private readonly random: Random,
  ) {
    this.functions = model.known.map(variable);
    this.basis = this.functions;
    this.units = unitsOf(model);
  }

  get rank(): number {
    return this.basis.length;
  }

  get hasFullRank(): boolean {
    return this.rank === this.transcendenceDegree;
  }

  add(found: readonly RationalFunction[]): void {
    const fresh = found.filter((f) => !this.added.has(f));
    for (const f of fresh) this.added.add(f);
    const before = new Set(this.functions);
    this.functions = simplestFirst([...this.functions, ...fresh.flatMap((f) => homogeneousParts(f, this.units))]);
    if (!this.hasFullRank)
      this.basis = independentSubset([...this.basis, ...this.functions.filter((f) => !before.has(f))], this.random);
  }

  /** `isComplete` says that the members generate the field. Below the full rank the jets get `partialWork`. */
  field(isComplete: boolean, partialWork: number): RouteResult | null {
    const { model, slice, functions, random } = this;
    if (!this.hasFullRank) return partialWork > 0 ? this.fieldByJets(partialWork) : null;
    if (isComplete && functions.length <= 2 * this.rank) return { generators: functions };
    const generators = generatingSubset(functions, random);
    if (isComplete || this.leavesNoRoom(generators)) return { generators };
    return fieldGivenMembers(model, slice, generators, random, TRIAL_WORK);
  }

  /** Null if nothing was found beyond the known parameters, which leaves the jets as hard as they were. */
  fieldByJets(maxWork?: number): RouteResult | null {
    const { model, slice, functions, random } = this;
    if (this.rank <= model.known.length) return null;
    return fieldGivenMembers(model, slice, generatingSubset(functions, random), random, maxWork);
  }

  /** If the slice's names complete a transcendence basis and all parameters, no algebraic extension fits in between. */
  private leavesNoRoom(generators: readonly RationalFunction[]): boolean {
    const given = [...generators, ...[...this.slice.keys()].map(variable)];
    return fieldContains(given, parametersOf(this.model).map(variable), this.random).every(Boolean);
  }
}
