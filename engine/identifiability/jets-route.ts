// The identifiable field from a Gröbner basis of the equations on the outputs' Taylor coefficients.
import { randomPrimeField } from "../arithmetic/prime-field.ts";
import type { Random } from "../arithmetic/random.ts";
import { QQ } from "../arithmetic/rational.ts";
import { parametersOf } from "../model/model.ts";
import type { Model } from "../model/types.ts";
import { RationalFunction } from "../polynomial/rational-function.ts";
import { FibreFamily } from "./fibre/family.ts";
import { relationCoefficients } from "./fibre/interpolate.ts";
import { directlyObserved, requireSameJets } from "./fibre/jets.ts";
import { project } from "./fibre/relations.ts";
import { analyseLocally } from "./local/analyse.ts";
import { type ObservedSpace, observedSpace } from "./local/tangent.ts";
import type { Slice } from "./slice.ts";
import { unobservedStates } from "./state-slice.ts";
import { levelSetDegree } from "./subfield.ts";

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

/** The model is cut to its outputs, and the slice keeps its ranks. Null if the invariants are too large to recover. */
export function fieldByJets(model: Model, slice: Slice, random: Random, maxWork?: number): RouteResult | null {
  const parameters = parametersOf(model);
  const states = [...model.states.keys()];
  const local = analyseLocally(model, random);
  const field = randomPrimeField(random);
  const { orders } = observedSpace(model, field, new Map(), random) as ObservedSpace;
  const heldStates = new Set(local.observableDimension < states.length ? unobservedStates(model, slice, random) : []);

  // Initial values are random integers, not coordinates: only functions of the parameters are sought.
  const fibres = (known: Determined, experiments: number) =>
    new FibreFamily(parameters, random, { maxWork }, (system) => {
      system.hold(known.parameters);
      system.fix(slice);
      for (const name of parameters) system.coordinate(name);
      const experiment = {
        orders: orders.map((order) => order + 1 + SPARE_ORDERS),
        observed: new Set(known.states),
        heldStates,
      };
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
  if (degree > 1) {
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
  if (unknowns.length === 0) return { generators: members, observedStates: known.states };
  const invariants: RationalFunction[] = [];
  for (const batch of relationCoefficients(fibres(known, experiments), unknowns, random)) {
    invariants.push(...batch);
    const restricted = invariants.map((f) => f.specialize(slice));
    if (levelSetDegree(restricted, unknowns, random) === degree) {
      return { generators: [...members, ...invariants], observedStates: known.states };
    }
  }
  return null;
}
