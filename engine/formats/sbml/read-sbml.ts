import { QQ } from "../../algebra/arithmetic/rational.ts";
import { statedParameters } from "../../model/experiment.ts";
import { symbolsOf } from "../../model/expression.ts";
import { parametersOf } from "../../model/model.ts";
import { operandsOf } from "../../model/regimes.ts";
import type { Model, ReadModel } from "../../model/types.ts";
import type { ReadOptions } from "../read-options.ts";
import { nameFormula, namesIn } from "./formula.ts";
import { isState, type Network, withIdleSpeciesConstant } from "./network.ts";
import { readNetwork } from "./read-network.ts";
import type { Study } from "./stated/study.ts";
import { translateStated } from "./stated/translate.ts";
import { TIME } from "./switches.ts";
import { type Observation, translate } from "./translate.ts";

/** Reads SBML level 2 or 3. Throws InputError. */
export function readSbml(text: string, options: ReadOptions = {}): ReadModel {
  return readNetworkModel(readNetwork(text), options);
}

/** The model of a reaction network, by the rules of SBML. Throws InputError. */
export function readNetworkModel(given: Network, options: ReadOptions): ReadModel {
  const network = withIdleSpeciesConstant(given);
  const observation = observationOf(network);
  const { model, dynamics, assumptions } = options.stated
    ? translateStated(network, observation, ownStudy(network), options)
    : translate(network, observation, options);
  const roles = network.roles
    ? "the file's annotation says which are the outputs, the inputs and the known parameters"
    : "parameters are unknown; compartment sizes and constant species are known";
  const parameters = new Set(options.stated ? statedParameters(model) : parametersOf(model));
  const absent = [...network.quantities.values()]
    .filter(({ id, kind, rule, rate }) => kind === "parameter" && !rule && !rate && !dynamics.changed.has(id))
    .map(({ id }) => dynamics.nameOf(id))
    .filter((name) => !parameters.has(name) && !dynamics.replaced.has(name) && !model.inputs.includes(name));
  const noVerdict = `parameters that appear in no rate or output get no verdict: ${absent.join(", ")}`;
  const unused = options.stated ? undefined : unusedIn(network, model);
  return {
    model: withUnknownInputs(model, network.roles?.unknownInputs.map((id) => dynamics.nameOf(id)) ?? []),
    assumptions: [roles, ...assumptions, ...(absent.length > 0 ? [noVerdict] : [])],
    ...(unused && { unused }),
  };
}

function withUnknownInputs(model: Model, unknownInputs: readonly string[]): Model {
  if (unknownInputs.length === 0) return model;
  return { ...model, inputs: model.inputs.filter((name) => !unknownInputs.includes(name)), unknownInputs };
}

/** What the option `stated` would use. It refuses a switch on a state, so for such a model there is nothing. */
function unusedIn(network: Network, { states, switches, regimes }: Model): string | undefined {
  const operands = [...(regimes?.switches.values() ?? [])].flatMap(operandsOf);
  if (symbolsOf(operands).some((name) => name !== TIME && states.has(name))) return undefined;
  const hasStart = [...network.quantities.values()].some((quantity) => isState(quantity) && quantity.initial);
  const timed = regimes ? ["timed events"] : switches ? ["switches on time"] : [];
  return [...(hasStart ? ["initial values"] : []), ...timed].join(" and ") || undefined;
}

/** The one experiment that an SBML file states: its initial values, and what happens on time. */
export function ownStudy(network: Network): Study {
  const assignments = network.events.flatMap(({ changes }) => [...changes]);
  const computed = new Set(assignments.filter(([, value]) => namesIn(value).length > 0).map(([id]) => id));
  // What events only ever set to numbers is a part of the protocol, such as a stimulus, and so is its first value.
  const protocol = new Set(assignments.map(([id]) => id).filter((id) => !computed.has(id)));
  return {
    protocols: new Map([["simulation", { rest: null, periods: [{ start: QQ.zero, changes: new Map() }] }]]),
    isParameter: ({ id, kind, initial, isAssigned }) =>
      kind !== "stoichiometry" && !protocol.has(id) && !(initial && isAssigned && namesIn(initial).length > 0),
  };
}

function observationOf({ roles, quantities }: Network): Observation {
  if (!roles) return { isKnown: ({ kind }) => kind !== "parameter" };
  const observed = [...quantities.values()].filter(({ id }) => roles.outputs.includes(id));
  return {
    outputs: new Map(observed.map(({ id, place }) => [roles.names.get(id) ?? id, nameFormula(id, place)])),
    isKnown: ({ id, kind }) => kind !== "parameter" || roles.known.includes(id),
  };
}
