import { InputError } from "../../errors.ts";
import { ONE, substitute, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, namesOf, parametersOf } from "../../model/model.ts";
import { buildAt } from "../../model/parse.ts";
import type { Expression, Model, ReadModel } from "../../model/types.ts";
import type { ReadOptions } from "../read-options.ts";
import { chosenOutputs } from "../text/chosen-outputs.ts";
import { Assumptions } from "./assumptions.ts";
import { checkFormulas } from "./check-formulas.ts";
import { describeChoices } from "./choices.ts";
import { Dynamics } from "./dynamics.ts";
import type { Formula } from "./formula.ts";
import type { Network, Quantity } from "./network.ts";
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

/** The ODE model of a network. Outputs that depend on no state get time as their one state. */
export function translate(network: Network, observation: Observation, options: ReadOptions): Translation {
  checkFormulas(network, observation.outputs?.values() ?? []);
  const dynamics = new Dynamics(network);
  const assumptions = new Assumptions();
  const states = dynamics.equations();
  const outputs = outputsOf(network, dynamics, observation, options.outputs?.trim(), assumptions);
  if (outputs.size === 0) {
    throw new InputError(
      "unsupported",
      "the model has no differential equation: no <reaction> or <rateRule> changes anything",
    );
  }
  const used = new Set(symbolsOf([...states.values(), ...outputs.values()]));
  const declaredInputs = network.roles?.inputs.map((id) => dynamics.nameOf(id)) ?? [];
  const inputs = [...declaredInputs, ...[...dynamics.switches.signals.keys()].filter((name) => used.has(name))];
  const timed = withTime({ states, outputs, inputs, known: [] }, used.has(TIME) || states.size === 0);
  const model = {
    ...timed,
    known: knownOf(timed, dynamics, observation, options.known ?? []),
    nominal: nominalOf(timed, dynamics, assumptions),
  };
  describeChoices(network, dynamics, model, assumptions);
  return { model, dynamics, assumptions: [...assumptions.list(), ...network.assumptions] };
}

function outputsOf(
  network: Network,
  dynamics: Dynamics,
  observation: Observation,
  option: string | undefined,
  assumptions: Assumptions,
): Map<string, Expression> {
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
    return name;
  });
  const named = (names: string[]) => new Map(names.map((name) => [name, symbol(name)]));

  let outputs = named(own);
  if (option !== undefined || own.length === 0) {
    const states = quantities.filter((quantity) => dynamics.hasEquation(quantity)).map(({ id }) => dynamics.nameOf(id));
    const others = named([...meanings.keys()].filter((name) => !symbols.has(name)));
    outputs = chosenOutputs(option ?? "all", { states, symbols, definitions: new Map(), outputs: others });
    assumptions.add((option ?? "all") === "all" ? "every state is observed" : `observed: ${option}`);
  }
  const values = new Map(symbolsOf(outputs.values()).map((name) => [name, meanings.get(name)?.() ?? symbol(name)]));
  const images = buildAt({ line: 1, column: 1 }, () => substitute([...outputs.values()], values));
  return new Map([...outputs.keys()].map((name, index) => [name, images[index]]));
}

function withTime(model: Model, usesTime: boolean): Model {
  if (!usesTime) return model;
  const states = new Map([...model.states, [TIME, ONE]]);
  if ([...model.outputs.values()].includes(symbol(TIME))) return { ...model, states };
  return { ...model, states, outputs: new Map([...model.outputs, [claimName("time", namesOf(model)), symbol(TIME)]]) };
}

function knownOf(model: Model, dynamics: Dynamics, observation: Observation, option: readonly string[]): string[] {
  const parameters = parametersOf(model);
  const asked = new Set(option.map((name) => name.trim()).filter(Boolean));
  for (const name of asked) {
    const refuse = (cause: string) => new InputError("invalid", cause).from("--known");
    if (model.states.has(name)) throw refuse(`${name} is a state, not a parameter; to observe it, add an output`);
    if (dynamics.replaced.has(name))
      throw refuse(`an initial assignment sets ${name}; name the parameters that it uses`);
    if (!dynamics.names.has(name)) throw refuse(`the model has no parameter ${name}; check the spelling`);
    if (dynamics.isSetByRule(name)) throw refuse(`a formula sets ${name}; name the parameters that it uses`);
  }
  return parameters.filter((name) => {
    const quantity = dynamics.variables.get(name)?.quantity;
    return asked.has(name) || !quantity || observation.isKnown(quantity);
  });
}

function nominalOf(model: Model, dynamics: Dynamics, assumptions: Assumptions): Map<string, Expression> {
  const nominal = new Map<string, Expression>();
  for (const name of [...parametersOf(model), ...model.states.keys(), ...model.inputs]) {
    if (!dynamics.variables.has(name)) continue;
    const value = dynamics.nominal(name);
    if (!(value instanceof InputError)) nominal.set(name, value);
    else if (dynamics.variables.get(name)?.quantity?.initial) {
      assumptions.add(`these have no nominal value (${value.message})`, name);
    }
  }
  return nominal;
}
