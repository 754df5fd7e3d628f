import { InputError } from "../../errors.ts";
import { ONE, substitute, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, namesOf, parametersOf } from "../../model/model.ts";
import { buildAt } from "../../model/parse.ts";
import { timingOf } from "../../model/regimes.ts";
import type { Expression, Model, ReadModel } from "../../model/types.ts";
import type { ReadOptions } from "../read-options.ts";
import { chosenOutputs } from "../text/chosen-outputs.ts";
import { Assumptions } from "./assumptions.ts";
import { checkFormulas } from "./check-formulas.ts";
import { describeChoices } from "./choices.ts";
import { Dynamics, type Use } from "./dynamics.ts";
import type { Formula } from "./formula.ts";
import type { Network, Quantity } from "./network.ts";
import { withSwitches } from "./regimes.ts";
import { TIME } from "./switches.ts";

/** What is measured and what is known, which a network does not say. */
export interface Observation {
  /** Without them, and without the option, every state is observed. */
  readonly outputs?: ReadonlyMap<string, Formula>;
  isKnown(quantity: Quantity): boolean;
}

export interface Translation extends ReadModel {
  readonly dynamics: Dynamics;
}

/** The equations of a network, before it is settled what its switches and events become. */
export interface Equations {
  readonly states: ReadonlyMap<string, Expression>;
  readonly outputs: ReadonlyMap<string, Expression>;
  /** The inputs that the file declares. */
  readonly inputs: readonly string[];
  /** The name that each output of the observation has got. */
  readonly outputNames: ReadonlyMap<string, string>;
}

/** The ODE model of a network, for generic initial values. */
export function translate(network: Network, observation: Observation, options: ReadOptions, use?: Use): Translation {
  checkFormulas(network, observation.outputs?.values() ?? []);
  const dynamics = new Dynamics(network, use);
  const assumptions = new Assumptions();
  const { states, outputs, inputs } = equationsOf(network, dynamics, observation, options, assumptions);
  const timed = withTime(withSwitches({ states, outputs, inputs, known: [] }, network, dynamics));
  const valued = [...parametersOf(timed), ...timed.states.keys(), ...timed.inputs, ...timingOf(timed)];
  const model = {
    ...timed,
    known: knownOf(timed, parametersOf(timed), dynamics, observation, options),
    nominal: nominalOf(valued, dynamics, assumptions),
  };
  describeChoices(network, dynamics, model, assumptions);
  return { model, dynamics, assumptions: [...assumptions.list(), ...network.assumptions] };
}

export function equationsOf(
  network: Network,
  dynamics: Dynamics,
  observation: Observation,
  options: ReadOptions,
  assumptions: Assumptions,
): Equations {
  const states = dynamics.equations();
  const { outputs, outputNames } = outputsOf(network, dynamics, observation, options.outputs?.trim(), assumptions);
  if (outputs.size === 0) {
    throw new InputError(
      "unsupported",
      "the model has no differential equation: no <reaction> or <rateRule> changes anything",
    );
  }
  return { states, outputs, outputNames, inputs: network.roles?.inputs.map((id) => dynamics.nameOf(id)) ?? [] };
}

function outputsOf(
  network: Network,
  dynamics: Dynamics,
  observation: Observation,
  option: string | undefined,
  assumptions: Assumptions,
): Pick<Equations, "outputs" | "outputNames"> {
  const quantities = [...network.quantities.values()];
  const isSymbol = ({ rule, id }: Quantity) => !rule || network.roles?.inputs.includes(id);
  const symbols = new Set([...quantities.filter(isSymbol).map(({ id }) => dynamics.nameOf(id))]);
  for (const name of dynamics.variables.keys()) symbols.add(name);
  // Each name is built only if it is observed: a rule that nothing needs may hold what is refused.
  const meanings = new Map(quantities.map(({ id }) => [dynamics.nameOf(id), () => dynamics.value(id)]));
  const own = [...(observation.outputs ?? [])].map(([id, formula]) => {
    const name = symbols.has(id) || id === TIME ? claimName(`y_${id}`, dynamics.names) : id;
    dynamics.names.add(name);
    meanings.set(name, () => dynamics.expression(formula));
    return [id, name] as const;
  });
  const named = (names: string[]) => new Map(names.map((name) => [name, symbol(name)]));

  let outputs = named(own.map(([, name]) => name));
  if (option !== undefined || own.length === 0) {
    const states = quantities.filter((quantity) => dynamics.hasEquation(quantity)).map(({ id }) => dynamics.nameOf(id));
    const others = named([...meanings.keys()].filter((name) => !symbols.has(name)));
    outputs = chosenOutputs(option ?? "all", { states, symbols, definitions: new Map(), outputs: others });
    assumptions.add((option ?? "all") === "all" ? "every state is observed" : `observed: ${option}`);
  }
  const values = new Map(symbolsOf(outputs.values()).map((name) => [name, meanings.get(name)?.() ?? symbol(name)]));
  const images = buildAt({ line: 1, column: 1 }, () => substitute([...outputs.values()], values));
  return { outputs: new Map([...outputs.keys()].map((name, at) => [name, images[at]])), outputNames: new Map(own) };
}

/** Time is a state and an output, if a formula uses it or if there is no other state. */
export function withTime(model: Model): Model {
  if (model.states.size > 0 && !parametersOf(model).includes(TIME)) return model;
  const states = new Map([...model.states, [TIME, ONE]]);
  if ([...model.outputs.values()].includes(symbol(TIME))) return { ...model, states };
  return { ...model, states, outputs: new Map([...model.outputs, [claimName("time", namesOf(model)), symbol(TIME)]]) };
}

/** Those of the parameters that are known, by the observation or by the option. */
export function knownOf(
  model: Model,
  parameters: readonly string[],
  dynamics: Dynamics,
  observation: Observation,
  { known = [] }: ReadOptions,
): string[] {
  const asked = new Set(known.map((name) => name.trim()).filter(Boolean));
  for (const name of asked) {
    const refuse = (cause: string) => new InputError("invalid", cause).from("--known");
    if (model.states.has(name)) throw refuse(`${name} is a state, not a parameter; to observe it, add an output`);
    if (dynamics.replaced.has(name))
      throw refuse(`an initial assignment sets ${name}; name the parameters that it uses`);
    if (!dynamics.names.has(name)) throw refuse(`the model has no parameter ${name}; check the spelling`);
    if (dynamics.isSetByRule(name)) throw refuse(`a formula sets ${name}; name the parameters that it uses`);
  }
  return parameters.filter((name) => {
    const variable = dynamics.variables.get(name);
    return asked.has(name) || (variable && (!variable.quantity || observation.isKnown(variable.quantity)));
  });
}

export function nominalOf(
  names: readonly string[],
  dynamics: Dynamics,
  assumptions: Assumptions,
): Map<string, Expression> {
  const nominal = new Map<string, Expression>();
  for (const name of names) {
    if (!dynamics.variables.has(name)) continue;
    const value = dynamics.nominal(name);
    if (!(value instanceof InputError)) nominal.set(name, value);
    else if (dynamics.variables.get(name)?.quantity?.initial) {
      assumptions.add(`these have no nominal value (${value.message})`, name);
    }
  }
  return nominal;
}
