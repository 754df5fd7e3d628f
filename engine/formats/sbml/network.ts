import type { Place } from "../../errors.ts";
import type { Formula } from "./formula.ts";
import type { Lambda } from "./mathml.ts";

export interface Species {
  readonly compartment: string;
  /** Whether its id stands for an amount in formulas, rather than a concentration. */
  readonly isAmount: boolean;
  /** Reactions do not change a boundary species, nor a constant one. */
  readonly isBoundary: boolean;
  readonly isConstant: boolean;
  readonly conversionFactor?: Formula;
}

/** Anything with an id that formulas can use. A reaction's id stands for its rate, which is its `rule`. */
export interface Quantity {
  readonly kind: "compartment" | "species" | "parameter" | "stoichiometry" | "reaction";
  readonly id: string;
  readonly place: Place;
  readonly species?: Species;
  /** A parameter of one kinetic law. */
  readonly isLocal?: boolean;
  /** Its value at time 0: the initial assignment if it has one, or else what its attributes say. */
  readonly initial?: Formula;
  /** Whether `initial` comes from an initial assignment. */
  readonly isAssigned?: boolean;
  /** Whether its value at time 0 is given as INF or NaN. */
  readonly isNotFinite?: boolean;
  readonly rule?: Formula;
  readonly rate?: Formula;
}

/** One reactant or product of one reaction. */
export interface Participation {
  readonly reaction: string;
  readonly species: string;
  readonly sign: 1 | -1;
  readonly stoichiometry: Formula;
  readonly place: Place;
}

/** New values, by the ids of their targets. */
export type Changes = ReadonlyMap<string, Formula>;

export interface NetworkEvent {
  readonly trigger: Formula;
  readonly changes: Changes;
  /** Whether it fires if its trigger holds from the start. */
  readonly firesAtStart: boolean;
  /** Whether its values are from before the other events of the same moment, rather than from after the earlier ones. */
  readonly usesValuesAtTrigger: boolean;
  /** Whether it acts even if an earlier event of the same moment has ended its trigger. */
  readonly isPersistent: boolean;
}

/** Our SBML exports record in an annotation which ids are outputs, inputs and known, and the names they had before. */
export interface Roles {
  readonly outputs: readonly string[];
  /** The unknown ones included. */
  readonly inputs: readonly string[];
  readonly unknownInputs: readonly string[];
  readonly known: readonly string[];
  readonly names: ReadonlyMap<string, string>;
}

/** An SBML model, with the differences between levels gone and local parameters made global. */
export interface Network {
  readonly quantities: ReadonlyMap<string, Quantity>;
  /** In place of a function that cannot be used, the reason. */
  readonly functions: ReadonlyMap<string, Lambda | string>;
  readonly participations: readonly Participation[];
  /** In the order in which they act if they are triggered together. */
  readonly events: readonly NetworkEvent[];
  readonly roles?: Roles;
  readonly assumptions: readonly string[];
}

export function formulasOf({ initial, rule, rate, species }: Quantity): Formula[] {
  return [initial, rule, rate, species?.conversionFactor].filter((formula) => formula !== undefined);
}

/** The ids that events assign. */
export function eventTargets({ events }: Network): Set<string> {
  return new Set(events.flatMap(({ changes }) => [...changes.keys()]));
}

/** Whether it has a differential equation. */
export function isState({ rule, rate, species }: Quantity): boolean {
  return rate !== undefined || (species !== undefined && !rule && !species.isBoundary && !species.isConstant);
}

/** A species that nothing changes has no differential equation. */
export function withIdleSpeciesConstant(network: Network): Network {
  const reacting = new Set(network.participations.map(({ species }) => species));
  const quantities = new Map(network.quantities);
  const idle: string[] = [];
  for (const quantity of quantities.values()) {
    const { id, species, rate } = quantity;
    if (!species || rate || !isState(quantity) || reacting.has(id)) continue;
    quantities.set(id, { ...quantity, species: { ...species, isConstant: true } });
    idle.push(id);
  }
  if (idle.length === 0) return network;
  const note = `species that no reaction or rule changes are constant species: ${idle.join(", ")}`;
  return { ...network, quantities, assumptions: [...network.assumptions, note] };
}

/** The `seeds`, and every quantity that depends on one of them through the ids that `uses` gives. */
export function dependants(
  network: Network,
  seeds: Iterable<string>,
  uses: (quantity: Quantity) => readonly string[],
): Set<string> {
  const users = new Map<string, string[]>([...network.quantities.keys()].map((id) => [id, []]));
  for (const quantity of network.quantities.values()) for (const id of uses(quantity)) users.get(id)?.push(quantity.id);
  const reached = new Set(seeds);
  for (const id of reached) for (const user of users.get(id) ?? []) reached.add(user);
  return reached;
}
