import { ZERO } from "../../model/expression.ts";
import { namesOf, parametersOf } from "../../model/model.ts";
import { switchesOf, timingOf } from "../../model/regimes.ts";
import type { Model } from "../../model/types.ts";
import type { Assumptions } from "./assumptions.ts";
import type { Dynamics } from "./dynamics.ts";
import type { Network } from "./network.ts";
import { describeSwitch, TIME } from "./switches.ts";

/** States each way in which the model differs from a literal reading of the network. */
export function describeChoices(network: Network, dynamics: Dynamics, model: Model, assumptions: Assumptions): void {
  const names = namesOf(model);
  const inModel = (candidates: Iterable<string>) => [...candidates].filter((name) => names.has(name));
  assumptions.addAll(
    "known parameters are taken to have generic values, although these are nominally 0",
    model.known.filter((name) => model.nominal?.get(name) === ZERO),
  );
  assumptions.addAll("constants that are given as a formula in other constants are replaced by it", dynamics.replaced);
  assumptions.addAll(
    "constants that are set from initial values are taken as independent parameters",
    inModel(dynamics.detached),
  );
  assumptions.addAll(
    "in a compartment whose size changes, the equations are for amounts",
    inModel(dynamics.variables.keys()).filter((name) => dynamics.variables.get(name)?.isAmount),
  );
  if (names.has(dynamics.nameOf(TIME)) && network.quantities.has(TIME) && !network.roles) {
    assumptions.add(`the file's t is called ${dynamics.nameOf(TIME)}, since t is time`);
  }
  describeSwitches(dynamics, model, assumptions);

  const unused = [...network.quantities.values()].filter(({ id }) => !dynamics.used.has(id));
  assumptions.addAll(
    "assignment rules that no rate or output needs are not used",
    unused.filter(({ kind, rule }) => rule && kind !== "reaction").map(({ id }) => id),
  );
  assumptions.addAll(
    "reactions that change no state are not used",
    unused.filter(({ kind }) => kind === "reaction").map(({ id }) => id),
  );
}

function describeSwitches({ switches, hasGaps, variables }: Dynamics, model: Model, assumptions: Assumptions): void {
  const meanings = [...switchesOf(model)].map(([name, meaning]) => `${name} = ${describeSwitch(meaning)}`);
  if (model.regimes) {
    assumptions.addAll("these switches decide the regime", meanings);
    if (model.regimes.events.length > 1) {
      assumptions.add("events that are triggered together all take their values from before the first of them");
    }
  } else if (model.switches) {
    const choice = "each switch on time alone is replaced by an input, which is taken as a known, generic signal";
    assumptions.addAll(choice, meanings);
    const parameters = new Set(parametersOf(model));
    const known = new Set(model.known);
    const timing = timingOf(model).filter((name) => variables.get(name)?.quantity);
    assumptions.addAll(
      "parameters that only time a switch get no verdict",
      timing.filter((name) => !parameters.has(name)),
    );
    assumptions.addAll(
      "the verdicts do not use what the timing of a switch reveals about these parameters",
      timing.filter((name) => parameters.has(name) && !known.has(name)),
    );
  }
  assumptions.addAll("switches on constants are settled at the nominal values of these", switches.settledBy);
  if (switches.ignoresInstants) assumptions.add("what holds only before the start or at an instant is not used");
  if (hasGaps) assumptions.add("a <piecewise> without <otherwise> is taken as 0 where none of its pieces applies");
}
