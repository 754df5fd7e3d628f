import { divide, product, substitute, symbol } from "../../model/expression.ts";
import { buildAt } from "../../model/parse.ts";
import type { Expression } from "../../model/types.ts";
import type { Dynamics } from "./dynamics.ts";
import { namesIn } from "./formula.ts";
import { type Changes, dependants, type Network } from "./network.ts";

/** The species without an assignment rule whose concentration is in a compartment that these ids resize. */
export function resizedBy(network: Network, ids: Iterable<string>): string[] {
  const reached = dependants(network, ids, ({ rule }) => (rule ? namesIn(rule) : []));
  return [...network.quantities.values()]
    .filter(({ species, rule }) => species && !species.isAmount && !rule && reached.has(species.compartment))
    .map(({ id }) => id);
}

/**
 * What the changes assign to the names in the equations. Where they resize a compartment, an event of SBML keeps the
 * amounts of the species in it, and a condition of PEtab keeps their concentrations. That includes the values just assigned.
 */
export function jump(
  network: Network,
  dynamics: Dynamics,
  changes: Changes,
  kept: "amounts" | "concentrations",
): Map<string, Expression> {
  const nameOf = (id: string) => dynamics.variableOf(id) as string;
  const isAmount = (id: string) => dynamics.variables.get(nameOf(id))?.isAmount === true;
  const given = new Map([...changes].map(([id, formula]) => [id, dynamics.expression(formula)]));
  const set = new Map([...given].filter(([id]) => !isAmount(id)).map(([id, value]) => [nameOf(id), value]));
  const direct = new Map(set);
  for (const id of new Set([...changes.keys(), ...resizedBy(network, changes.keys())])) {
    const { species, place } = dynamics.quantity(id);
    if (!species || species.isAmount) continue;
    const size = dynamics.value(species.compartment);
    buildAt(place, () => {
      const [newSize] = substitute([size], direct);
      const concentration = given.get(id) ?? dynamics.value(id);
      const amount = product([concentration, kept === "amounts" ? size : newSize]);
      set.set(nameOf(id), isAmount(id) ? amount : divide(amount, newSize));
    });
  }
  return new Map([...set].filter(([name, value]) => value !== symbol(name)));
}
