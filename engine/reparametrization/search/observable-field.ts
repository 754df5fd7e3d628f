import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { FibreFamily } from "../../identifiability/fibre/family.ts";
import { directlyObserved, requireSameJets } from "../../identifiability/fibre/jets.ts";
import type { Slice } from "../../identifiability/slice/slice.ts";
import { observabilityOrders, withUnobservedStates } from "../../identifiability/slice/state-slice.ts";
import { parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { type Units, unitsOf } from "../../model/units.ts";

/** A model without removable scalings, cut to its outputs, whose identifiable field is known. */
export interface IdentifiedModel {
  readonly model: Model;
  /** The globally identifiable parameters, and functions that generate the rest of the field. */
  readonly members: readonly string[];
  readonly functions: readonly RationalFunction[];
  readonly slice: Slice;
  readonly degree: number;
  readonly observableDimension: number;
  readonly locallyObservable: readonly string[];
  /** All the globally observable states, if they are known already. */
  readonly observedStates: readonly string[] | null;
}

/** Everything that the outputs determine, of states and parameters together. */
export class ObservableField {
  readonly identified: IdentifiedModel;
  /** It fixes unobservable states as well as parameters. */
  readonly slice: Slice;
  /** The coordinates that are left on the slice, without the globally identifiable parameters. */
  readonly parameters: readonly string[];
  readonly states: readonly string[];
  readonly units: Units;
  private readonly random: Random;
  private readonly families = new Map<string, FibreFamily>();

  constructor(identified: IdentifiedModel, random: Random) {
    const { model, members, slice, observableDimension } = identified;
    this.identified = identified;
    this.random = random;
    this.units = unitsOf(model);
    this.slice = observableDimension < model.states.size ? withUnobservedStates(model, slice, random) : slice;
    this.parameters = parametersOf(model).filter((name) => !members.includes(name) && !slice.has(name));
    this.states = [...model.states.keys()].filter((name) => !this.slice.has(name));
  }

  /** The globally observable states. Throws WorkLimitExceeded. */
  observedStates(maxWork?: number): readonly string[] {
    const { model, observedStates, locallyObservable } = this.identified;
    if (observedStates) return observedStates;
    const direct = directlyObserved(model);
    if (locallyObservable.every((name) => direct.has(name))) return locallyObservable;
    const { sample } = this.fibres([], maxWork);
    return locallyObservable.filter((name) => sample.isPinned(name));
  }

  /** The points of the slice that give the outputs of a point of the whole space, and also its `kept` states. */
  fibres(kept: readonly string[], maxWork?: number): FibreFamily {
    const family = this.families.get(kept.join()) ?? this.solve(kept, maxWork);
    this.families.set(kept.join(), family);
    return family;
  }

  private solve(kept: readonly string[], maxWork?: number): FibreFamily {
    const { model, members, functions, observedStates } = this.identified;
    const observed = new Set([...directlyObserved(model), ...(observedStates ?? []), ...kept]);
    const orders = observabilityOrders(model, this.random);
    return new FibreFamily([...parametersOf(model), ...model.states.keys()], this.random, { maxWork }, (system) => {
      system.hold([...members, ...observed]);
      system.fix(this.slice);
      for (const name of this.parameters) system.coordinate(name);
      for (const f of functions) system.requireLevel(f);
      requireSameJets(system, model, { orders, observed, heldStates: new Set(), named: true }, this.random);
    });
  }
}
