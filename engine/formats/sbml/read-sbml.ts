import { parametersOf } from "../../model/model.ts";
import type { ReadModel } from "../../model/types.ts";
import type { ReadOptions } from "../read-options.ts";
import { nameFormula } from "./formula.ts";
import type { Network } from "./network.ts";
import { readNetwork } from "./read-network.ts";
import { type Observation, translate } from "./translate.ts";

/** Reads SBML level 2 or 3. Throws InputError. */
export function readSbml(text: string, options: ReadOptions = {}): ReadModel {
  const network = readNetwork(text);
  const { model, dynamics, assumptions } = translate(network, observationOf(network), options);
  const roles = network.roles
    ? "the file's annotation says which are the outputs, the inputs and the known parameters"
    : "parameters are unknown; compartment sizes and constant species are known";
  const parameters = new Set(parametersOf(model));
  const absent = [...network.quantities.values()]
    .filter(({ kind, rule, rate }) => kind === "parameter" && !rule && !rate)
    .map(({ id }) => dynamics.nameOf(id))
    .filter((name) => !parameters.has(name) && !dynamics.replaced.has(name) && !model.inputs.includes(name));
  const noVerdict = `parameters that appear in no rate or output get no verdict: ${absent.join(", ")}`;
  return { model, assumptions: [roles, ...assumptions, ...(absent.length > 0 ? [noVerdict] : [])] };
}

function observationOf({ roles, quantities }: Network): Observation {
  if (!roles) return { isKnown: ({ kind }) => kind !== "parameter" };
  const observed = [...quantities.values()].filter(({ id }) => roles.outputs.includes(id));
  return {
    outputs: new Map(observed.map(({ id, place }) => [roles.names.get(id) ?? id, nameFormula(id, place)])),
    isKnown: ({ id, kind }) => kind !== "parameter" || roles.known.includes(id),
  };
}
