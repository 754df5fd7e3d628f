// The identifiable field of stated experiments, from below: by Gröbner bases of the equations on their Taylor coefficients.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { parametersOf } from "../../../model/model.ts";
import { dependsOn } from "../../../model/rational-model.ts";
import { DegenerateFibre, FibreFamily } from "../../fibre/family.ts";
import { requireSameJets } from "../../fibre/jets.ts";
import { project } from "../../fibre/relations.ts";
import { nullAtPole } from "../../local/tangent.ts";
import { positiveValues, type Slice } from "../../slice/slice.ts";
import { generatingInvariants } from "../invariants.ts";
import { balanced, type Evidence } from "./evidence.ts";
import {
  closedPart,
  determinedNames,
  risingCoefficients,
  type Selection,
  WindowGradients,
  withSpare,
} from "./selection.ts";

/** Which of these is quick cannot be foreseen, so each is tried with the same work. */
const SPARES = [
  { orders: 2, windows: 2 },
  { orders: 5, windows: 0 },
];
/** Where several parameter sets are left, this much more evidence must fail to tell them apart. */
const CONFIRMATION = { orders: 8, windows: 24 };
/** The same where no new model has been found, which suggests that a late order tells them apart after all. */
const LATE_CONFIRMATION = { orders: 24, windows: 24 };
/** A rank that is known to rise again is awaited for this many orders, and any other for as many as there are states. */
const LONG_PATIENCE = 128;

export interface FibreQuestion {
  readonly evidence: Evidence;
  /** The unknown ones. */
  readonly parameters: readonly string[];
  /** Parameters that are known, or have been shown to be identifiable. */
  readonly members: readonly string[];
  /** How many independent functions of `parameters` the evidence is expected to determine. */
  readonly rank: number;
  /** For each Gröbner basis. */
  readonly maxWork: number;
  readonly isThorough?: boolean;
  readonly hints?: readonly RationalFunction[];
}

export interface FieldFromBelow {
  readonly members: readonly string[];
  /** With the members, these generate what the evidence determines. Null if they were not found. */
  readonly functions: readonly RationalFunction[] | null;
  /** Whether more work might find more. */
  readonly needsWork: boolean;
}

export function fieldFromBelow(question: FibreQuestion, random: Random): FieldFromBelow {
  const fibres = new EvidenceFibres(question, random);
  fibres.solveClosedParts();
  for (const spare of SPARES) {
    const functions = fibres.bounded(() => fibres.solveWhole(spare));
    if (functions !== undefined) return { members: fibres.members, functions, needsWork: false };
  }
  return { members: fibres.members, functions: null, needsWork: fibres.lackedWork };
}

/** Each name that one fibre determines is held in all later ones, which makes them easier. */
class EvidenceFibres {
  lackedWork = false;
  private readonly held: Set<string>;
  private readonly names: readonly string[];
  private readonly gradients: WindowGradients;

  constructor(
    private readonly question: FibreQuestion,
    private readonly random: Random,
  ) {
    const { evidence, parameters, members } = question;
    this.held = new Set(members);
    // Hidden names come first, so that the pivots among the parameters count the functions of those alone.
    this.names = [
      ...new Set([
        ...evidence.hidden,
        ...parameters,
        ...members,
        ...evidence.windows.flatMap(({ model }) => parametersOf(model)),
      ]),
    ];
    this.gradients = new WindowGradients(evidence, this.names, random);
  }

  get members(): string[] {
    return [...this.held].filter((name) => !this.isHidden(name));
  }

  /** Undefined if the work runs out, or the equations have stray components. */
  bounded<T>(compute: () => T): T | undefined {
    try {
      return compute();
    } catch (error) {
      if (!(error instanceof WorkLimitExceeded || error instanceof DegenerateFibre)) throw error;
      this.lackedWork ||= error instanceof WorkLimitExceeded;
      return undefined;
    }
  }

  /** Low orders often determine a few parameters by themselves, and then the next orders a few more. */
  solveClosedParts(): void {
    // Leaving out a steady state's equations would make the point a special one of what is left.
    if (this.question.evidence.balances.length > 0) return;
    const selection = withSpare(this.question.evidence, this.neededCoefficients(), SPARES[0]);
    const longest = Math.max(0, ...[...selection.values()].flat());
    for (let order = 1; order < longest && this.unknowns.length > 0; order++) {
      const part = closedPart(this.gradients, selection, this.unknowns, order);
      if (part.names.length === 0) continue;
      const family = this.bounded(() => this.fibres(part.selection, part.names));
      if (!family) return;
      if (this.holdPinned(family, part.names)) order--;
    }
  }

  /** Null if the functions are too large to recover, or hold hidden names. */
  solveWhole(spare: (typeof SPARES)[number]): RationalFunction[] | null {
    const { evidence } = this.question;
    if (this.unknowns.every((name) => this.isHidden(name))) return [];
    const needed = this.neededCoefficients();
    const first = this.solveOnSlice(withSpare(evidence, needed, spare), []);
    if (first.degree === 1 || !first.functions) return first.functions;
    const confirmed = this.bounded(() =>
      this.solveOnSlice(
        withSpare(evidence, needed, this.question.isThorough ? LATE_CONFIRMATION : CONFIRMATION),
        first.functions ?? [],
      ),
    );
    return confirmed?.functions ?? first.functions;
  }

  private solveOnSlice(selection: Selection, given: readonly RationalFunction[]) {
    const names = this.unknowns;
    const space = this.gradients.span(selection, names);
    const pivots = new Set(space.pivots);
    const bound = names.filter((_, column) => pivots.has(column));
    const free = names.filter((name, column) => !pivots.has(column) && !this.isHidden(name));
    const hasBalances = this.question.evidence.balances.length > 0;
    // A balance ties the point's parameters to its hidden states, so no function of them can be interpolated.
    const slice = hasBalances ? new Map() : this.sliceOf(free, selection, bound);
    const family = this.fibres(selection, bound, slice, given);
    this.holdPinned(family, determinedNames(space, names));
    const open = bound.filter((name) => !this.held.has(name) && !this.isHidden(name));
    const { degree } = project(family.sample, open);
    if (open.length === 0 || hasBalances) return { degree, functions: open.length === 0 ? [] : null };
    const isOfParameters = (f: RationalFunction) => !dependsOn(f, this.question.evidence.hidden);
    const isInvariant = (f: RationalFunction) =>
      f.variables.every((name) => family.coordinates.includes(name)) && nullAtPole(() => family.isInvariant(f));
    const known = [...given, ...(this.question.hints ?? [])].filter((f) => dependsOn(f, open) && isInvariant(f));
    const search = { unknowns: open, slice, degree, given: known, accepts: isOfParameters };
    return { degree, functions: generatingInvariants(() => family, search, this.random) };
  }

  private get unknowns(): string[] {
    const { evidence, parameters } = this.question;
    return [...evidence.hidden, ...parameters].filter((name) => !this.held.has(name));
  }

  private isHidden(name: string): boolean {
    return this.question.evidence.hidden.includes(name);
  }

  private neededCoefficients(): Selection {
    const { evidence, parameters, rank } = this.question;
    if (evidence.isAllNeeded) {
      return new Map(
        evidence.windows.map((window) => [
          window,
          [...window.model.outputs].map(() => window.length ?? window.model.states.size + 1),
        ]),
      );
    }
    const names = this.unknowns;
    const mostStates = Math.max(0, ...evidence.windows.map(({ model }) => model.states.size));
    const soon = risingCoefficients(this.gradients, names, mostStates + 2);
    const found = this.gradients.span(soon, names).pivots.filter((column) => !this.isHidden(names[column])).length;
    const isEnough = found + parameters.filter((name) => this.held.has(name)).length >= rank;
    return isEnough ? soon : risingCoefficients(this.gradients, names, LONG_PATIENCE);
  }

  /** Values for the free parameters at which the others are still determined. */
  private sliceOf(free: readonly string[], selection: Selection, bound: readonly string[]): Slice {
    const { question, names, random } = this;
    const rankOn = (slice: Slice) =>
      new WindowGradients(question.evidence, names, random, slice).span(selection, bound).rank;
    return free.length === 0
      ? new Map()
      : positiveValues(free, (slice) => nullAtPole(() => rankOn(slice)) === bound.length, random);
  }

  /** All names but the unknowns keep the slice's values, or else the point's. */
  private fibres(
    selection: Selection,
    unknowns: readonly string[],
    slice: Slice = new Map(),
    given: readonly RationalFunction[] = [],
  ) {
    const { evidence, maxWork } = this.question;
    const used = new Set([...selection.keys()].flatMap(({ model }) => parametersOf(model)));
    const coordinates = this.names.filter((name) => used.has(name) || !this.isHidden(name));
    return new FibreFamily(
      coordinates,
      this.random,
      { maxWork, adjust: (tape, point) => balanced(evidence, tape, point) },
      (system) => {
        system.hold(coordinates.filter((name) => !unknowns.includes(name)));
        system.fix(slice);
        for (const name of unknowns) system.coordinate(name, this.isHidden(name) ? 0 : -1);
        // Where a name is zero, a steady state's equations have components that no generic point is on.
        if (evidence.balances.length > 0) for (const name of unknowns) system.inverse(system.coordinate(name));
        for (const f of given) system.requireLevel(f);
        if (given.length > 0 && evidence.hidden.length === 0) system.solveSoFar(maxWork);
        for (const [{ model }, orders] of selection)
          requireSameJets(system, model, { orders, startsAtZero: true }, this.random);
      },
    );
  }

  /** Whether there was anything to hold. */
  private holdPinned(family: FibreFamily, candidates: readonly string[]): boolean {
    const pinned = candidates.filter(family.pinnedTest(this.random));
    for (const name of pinned) this.held.add(name);
    return pinned.length > 0;
  }
}
