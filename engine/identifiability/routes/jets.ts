// The identifiable field from a Gröbner basis of the equations on the outputs' Taylor coefficients.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { isZeroDimensional, standardMonomials } from "../../algebra/groebner/staircase.ts";
import { type FlatSystem, leadingExponents } from "../../algebra/kernel/system.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { parametersOf } from "../../model/model.ts";
import { expandedExpression, fromRationalFunction } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { FibreFamily, nullIfUnsolved } from "../fibre/family.ts";
import { type Comparison, directlyObserved, requireSameJets } from "../fibre/jets.ts";
import { project } from "../fibre/relations.ts";
import type { Weighting } from "../fibre/system.ts";
import { analyseLocally } from "../local/analyse.ts";
import { observedSpace } from "../local/tangent.ts";
import type { Slice } from "../slice/slice.ts";
import { unobservedStates } from "../slice/state-slice.ts";
import { independentSubset } from "../subfield/subfield.ts";
import { generatingInvariants } from "./invariants.ts";
import type { RouteResult } from "./route.ts";

/**
 * Orders beyond the one that the theory needs after an output's rank stops growing. Equations to spare lower the degree
 * that the basis reaches: two more are often many times faster than none, and seldom much slower.
 */
const SPARE_ORDERS = 2;

/** So the basis eliminates the states sooner. That saves up to nine tenths of the work, though a few models take more. */
const HEAVY_STATES: Weighting = { parameter: 1, initialValue: 2, laterCoefficient: 2 };

/** Which Taylor coefficients must agree, and the most work for one Gröbner basis. */
interface Jets extends Pick<Comparison, "orders" | "allInputs"> {
  readonly maxWork?: number;
  readonly weighting?: Weighting;
  /** Members of the field whose level sets on the slice are finite. */
  readonly given?: readonly RationalFunction[];
}

interface JetInvariants extends Required<RouteResult> {
  /** The number of parameter sets on the slice that have the same jets. */
  readonly degree: number;
  /** Whether the jets determine every state that is locally observable. */
  readonly pinsAllStates: boolean;
}

/** The model is cut to its outputs, and the slice keeps its ranks. Null if the invariants are too large to recover. */
export function fieldByJets(model: Model, slice: Slice, random: Random, maxWork?: number): RouteResult | null {
  const jets = { orders: ampleOrders(model, random), maxWork, weighting: HEAVY_STATES };
  return withoutRemarks(invariantsOfJets(model, slice, jets, random));
}

/** A prime that divides a coefficient ends the rank's growth too early, so the better of two counts. */
function ampleOrders(model: Model, random: Random): number[] {
  const observe = () => observedSpace(model, randomPrimeField(random), new Map(), random);
  const first = observe();
  const spaces = first && first.space.rank === first.space.width ? [first] : [first, observe()];
  const [{ orders }] = spaces.filter((space) => space !== null).sort((a, b) => b.space.rank - a.space.rank);
  return orders.map((order) => order + 1 + SPARE_ORDERS);
}

function withoutRemarks(found: JetInvariants | null): RouteResult | null {
  return found && { generators: found.generators, observedStates: found.observedStates };
}

/** The jets' equations are easy once enough members of the field are known. Null also past `maxWork`. */
export function fieldGivenMembers(
  model: Model,
  slice: Slice,
  members: readonly RationalFunction[],
  random: Random,
  maxWork?: number,
): RouteResult | null {
  const given = members.filter(({ denominator }) => !denominator.specialize(slice).isZero());
  const unknowns = parametersOf(model).filter((name) => !slice.has(name));
  const onSlice = given.map((f) => f.specialize(slice));
  const hasFullRank = independentSubset(onSlice, random).length >= unknowns.length;
  // A member is as good as measured, so it can stand among the outputs. Only the jets gain from its factors.
  const write = hasFullRank ? expandedExpression : fromRationalFunction;
  const outputs = given.map((f, index) => [`#member${index}`, write(f)] as const);
  const measured = { ...model, outputs: new Map([...model.outputs, ...outputs]) };
  return nullIfUnsolved(() => {
    if (!hasFullRank) return fieldByJets(measured, slice, random, maxWork);
    const orders = ampleOrders(measured, random).fill(0, model.outputs.size);
    return withoutRemarks(invariantsOfJets(measured, slice, { orders, maxWork, given }, random));
  });
}

/** Generators of what the jets determine of the parameters. Throws WorkLimitExceeded and DegenerateFibre. */
export function invariantsOfJets(model: Model, slice: Slice, jets: Jets, random: Random): JetInvariants | null {
  const fibres = new JetFibres(model, slice, jets, random);
  fibres.settleExperiments();
  const invariants = fibres.invariants();
  const { determined, degree, local } = fibres;
  if (!invariants) return null;
  return {
    generators: [...determined.parameters.map(variable), ...invariants],
    observedStates: determined.states,
    degree,
    pinsAllStates: [...local.states].every(([name, isLocal]) => !isLocal || determined.states.includes(name)),
  };
}

function hasDegree(basis: FlatSystem, degree: number): boolean {
  const leads = leadingExponents(basis);
  if (!isZeroDimensional(leads, basis.variableCount)) return false;
  return nullIfUnsolved(() => standardMonomials(leads, basis.variableCount, degree).length) === degree;
}

/** The fibres of the jets. Each name that one of them determines is held in the next, which makes that one easier. */
class JetFibres {
  readonly local: ReturnType<typeof analyseLocally>;
  determined: { readonly parameters: readonly string[]; readonly states: readonly string[] };
  /** The number of parameter sets on the slice that have the same jets. */
  degree = Number.POSITIVE_INFINITY;
  private experiments: number;
  /** A Gröbner basis for the level set of the given members, from the last fibre. */
  private levelSet: FlatSystem | null = null;
  private readonly heldStates: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    private readonly slice: Slice,
    private readonly jets: Jets,
    private readonly random: Random,
  ) {
    this.local = analyseLocally(model, random);
    const isObservable = this.local.observableDimension === model.states.size;
    this.heldStates = new Set(isObservable ? [] : unobservedStates(model, slice, random));
    this.determined = { parameters: model.known, states: [...directlyObserved(model)] };
    this.experiments = this.local.experiments;
  }

  /**
   * One experiment more than the local analysis needs always gives the whole field (Ovchinnikov, Pillay, Pogudin and
   * Scanlon). It is kept only if it rules out a parameter set.
   */
  settleExperiments(): void {
    this.adopt(this.solve(this.experiments));
    if (this.degree === 1 || this.jets.allInputs) return;
    const refined = this.solve(this.experiments + 1);
    if (project(refined.sample, this.unknowns).degree >= this.degree) return;
    this.experiments++;
    this.adopt(refined);
  }

  /** With the determined parameters, these generate the field. Null if they are too large to recover. */
  invariants(): readonly RationalFunction[] | null {
    const { unknowns, slice, degree, determined } = this;
    const { given = [], maxWork, allInputs } = this.jets;
    if (unknowns.length === 0) return [];
    const useful = given.filter((f) => f.variables.some((name) => !determined.parameters.includes(name)));
    if (this.levelSet && hasDegree(this.levelSet, degree)) return useful;
    // Where the fibre has points too many, a coefficient may depend on the initial values, and is then no invariant.
    const accepts = (f: RationalFunction, family: FibreFamily) => !allInputs || family.isInvariant(f);
    const search = { unknowns, slice, degree, given: useful, accepts, maxWork };
    return generatingInvariants(() => this.solve(this.experiments), search, this.random);
  }

  private get unknowns(): string[] {
    return parametersOf(this.model).filter(
      (name) => !this.determined.parameters.includes(name) && !this.slice.has(name),
    );
  }

  /** Initial values are random integers, not coordinates, since only functions of the parameters are sought. */
  private solve(experiments: number): FibreFamily {
    const { model, determined, heldStates, random } = this;
    const { orders, allInputs, maxWork, weighting, given = [] } = this.jets;
    const parameters = parametersOf(model);
    return new FibreFamily(parameters, random, { maxWork, weighting }, (system) => {
      system.hold(determined.parameters);
      system.fix(this.slice);
      for (const name of parameters) system.coordinate(name);
      for (const f of given) system.requireLevel(f);
      if (given.length > 0) this.levelSet = system.solveSoFar(maxWork);
      const comparison = { orders, allInputs, observed: new Set(determined.states), heldStates };
      for (let run = 0; run < experiments; run++)
        requireSameJets(system, model, { ...comparison, named: run === 0 }, random);
    });
  }

  private adopt(family: FibreFamily): void {
    const { model, local, determined } = this;
    const isPinned = family.pinnedTest(this.random);
    this.determined = {
      parameters: parametersOf(model).filter((name) => local.parameters.get(name) && isPinned(name)),
      states: [...model.states.keys()].filter(
        (name) => determined.states.includes(name) || (local.states.get(name) && isPinned(name)),
      ),
    };
    this.degree = project(family.sample, this.unknowns).degree;
  }
}
