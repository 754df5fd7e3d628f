// The identifiable field from a Gröbner basis of the equations on the outputs' Taylor coefficients.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { parametersOf } from "../../model/model.ts";
import { fromRationalFunction } from "../../model/rational.ts";
import type { Model } from "../../model/types.ts";
import { DegenerateFibre, FibreFamily } from "../fibre/family.ts";
import { relationCoefficients } from "../fibre/interpolate.ts";
import { directlyObserved, type Experiment, requireSameJets } from "../fibre/jets.ts";
import { project } from "../fibre/relations.ts";
import { analyseLocally } from "../local/analyse.ts";
import { type ObservedSpace, observedSpace } from "../local/tangent.ts";
import type { Slice } from "../slice/slice.ts";
import { unobservedStates } from "../slice/state-slice.ts";
import { independentSubset, levelSetDegree } from "../subfield/subfield.ts";

export interface RouteResult {
  readonly generators: readonly RationalFunction[];
  /** The globally observable states, if the route learned them on its way. */
  readonly observedStates?: readonly string[];
}

/**
 * Orders beyond the one that the theory needs after an output's rank stops growing. Equations to spare lower the degree
 * that the basis reaches: two more are often many times faster than none, and seldom much slower.
 */
const SPARE_ORDERS = 2;

interface Determined {
  readonly parameters: readonly string[];
  readonly states: readonly string[];
}

/** Which Taylor coefficients must agree, and the most work for one Gröbner basis. */
interface Jets extends Pick<Experiment, "orders" | "allInputs"> {
  readonly maxWork?: number;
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
  return withoutRemarks(invariantsOfJets(model, slice, { orders: ampleOrders(model, random), maxWork }, random));
}

function ampleOrders(model: Model, random: Random): number[] {
  const { orders } = observedSpace(model, randomPrimeField(random), new Map(), random) as ObservedSpace;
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
  // A member is as good as measured, so it can stand among the outputs.
  const outputs = given.map((f, index) => [`#member${index}`, fromRationalFunction(f)] as const);
  try {
    const measured = { ...model, outputs: new Map([...model.outputs, ...outputs]) };
    const unknowns = parametersOf(model).filter((name) => !slice.has(name));
    if (
      independentSubset(
        given.map((f) => f.specialize(slice)),
        random,
      ).length < unknowns.length
    )
      return fieldByJets(measured, slice, random, maxWork);
    const orders = ampleOrders(measured, random).fill(0, model.outputs.size);
    return withoutRemarks(invariantsOfJets(measured, slice, { orders, maxWork, given }, random));
  } catch (error) {
    if (error instanceof WorkLimitExceeded || error instanceof DegenerateFibre) return null;
    throw error;
  }
}

/** Generators of what the jets determine of the parameters. Throws WorkLimitExceeded and DegenerateFibre. */
export function invariantsOfJets(
  model: Model,
  slice: Slice,
  { orders, allInputs, maxWork, given = [] }: Jets,
  random: Random,
): JetInvariants | null {
  const parameters = parametersOf(model);
  const states = [...model.states.keys()];
  const local = analyseLocally(model, random);
  const heldStates = new Set(local.observableDimension < states.length ? unobservedStates(model, slice, random) : []);

  // Initial values are random integers, not coordinates: only functions of the parameters are sought.
  const fibres = (known: Determined, experiments: number) =>
    new FibreFamily(parameters, random, { maxWork }, (system) => {
      system.hold(known.parameters);
      system.fix(slice);
      for (const name of parameters) system.coordinate(name);
      for (const f of given) system.requireLevel(f);
      if (given.length > 0) system.solveSoFar(maxWork);
      const experiment = { orders, allInputs, observed: new Set(known.states), heldStates };
      for (let run = 0; run < experiments; run++) {
        requireSameJets(system, model, { ...experiment, named: run === 0 }, random);
      }
    });

  /** What has one value on the fibre, and again at a fresh prime and point. */
  const determinedBy = (family: FibreFamily, known: Determined): Determined => {
    const both = [family.sample, ...family.randomFibres(randomPrimeField(random), 1, random)];
    const isPinned = (name: string) => both.every((fibre) => fibre.isPinned(name));
    return {
      parameters: parameters.filter((name) => local.parameters.get(name) && isPinned(name)),
      states: states.filter((name) => known.states.includes(name) || (local.states.get(name) && isPinned(name))),
    };
  };

  let known: Determined = { parameters: model.known, states: [...directlyObserved(model)] };
  let family = fibres(known, local.experiments);
  known = determinedBy(family, known);
  const open = () => parameters.filter((name) => !known.parameters.includes(name) && !slice.has(name));
  let { degree } = project(family.sample, open());
  let { experiments } = local;
  if (degree > 1 && !allInputs) {
    // One experiment more than the local analysis needs always gives the whole field (Ovchinnikov, Pillay, Pogudin
    // and Scanlon), and it may rule out a conjugate.
    family = fibres(known, experiments + 1);
    const refined = project(family.sample, open()).degree;
    if (refined < degree) {
      [degree, experiments] = [refined, experiments + 1];
      known = determinedBy(family, known);
    }
  }

  const members = known.parameters.map((name) => RationalFunction.variable(QQ, name));
  const unknowns = open();
  const pinsAllStates = states.every((name) => known.states.includes(name) || !local.states.get(name));
  const findings = { observedStates: known.states, degree, pinsAllStates };
  if (unknowns.length === 0) return { generators: members, ...findings };
  const generates = (invariants: readonly RationalFunction[], work?: number) =>
    levelSetDegree(
      invariants.map((f) => f.specialize(slice)),
      unknowns,
      random,
      work,
    ) === degree;
  const useful = given.filter((f) => f.variables.some((name) => !known.parameters.includes(name)));
  if (useful.length > 0 && generates(useful, maxWork ?? Number.POSITIVE_INFINITY))
    return { generators: [...members, ...useful], ...findings };
  const invariants: RationalFunction[] = [];
  family = fibres(known, experiments);
  for (const batch of relationCoefficients(family, unknowns, random)) {
    // Where the fibre has points too many, a coefficient may depend on the initial values, and is then no invariant.
    invariants.push(...batch.filter((f) => !allInputs || family.isInvariant(f)));
    if (generates(invariants)) return { generators: [...members, ...invariants], ...findings };
  }
  return null;
}
