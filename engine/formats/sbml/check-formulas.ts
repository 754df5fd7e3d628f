import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import { type Formula, partsOf } from "./formula.ts";
import { formulasOf, type Network } from "./network.ts";
import { OPERATORS } from "./operators.ts";

const OTHER_ARITIES = new Map<string, readonly [number, number]>([
  ["piecewise", [0, Infinity]],
  ["rateOf", [1, 1]],
  ["time", [0, 0]],
  ["pi", [0, 0]],
]);

/** Refuses unknown names and wrong numbers of operands, also in formulas that the equations turn out not to need. */
export function checkFormulas(network: Network, others: Iterable<Formula>): void {
  const called = new Set<string>();
  const formulas = [
    ...[...network.quantities.values()].flatMap(formulasOf),
    ...network.participations.map(({ stoichiometry }) => stoichiometry),
    ...network.events.flatMap(({ trigger, changes }) => [trigger, ...changes.values()]),
    ...others,
  ];
  const check = (formula: Formula, parameters: readonly string[]) => {
    for (const part of partsOf(formula)) {
      if (part.kind === "number") continue;
      const { name, place } = part;
      if (part.kind === "name") {
        if (network.quantities.has(name) || parameters.includes(name)) continue;
        throw invalidAt(place, `${name} is not defined in the model`);
      }
      const arity = part.kind === "call" ? arityOfFunction(network, name) : arityOfOperator(name);
      if (!arity && part.kind === "call") throw invalidAt(place, `there is no function ${name}`);
      if (!arity) throw unsupportedAt(place, `the operator <${name}> is not supported`);
      const count = part.operands.length;
      if (count < arity[0] || count > arity[1]) throw invalidAt(place, `${name} cannot take ${count} operand(s)`);
      if (part.kind === "call") called.add(name);
    }
  };
  for (const formula of formulas) check(formula, []);
  for (const name of called) {
    const lambda = network.functions.get(name);
    if (typeof lambda === "object") check(lambda.body, lambda.parameters);
  }
}

const arityOfOperator = (name: string) => OPERATORS.get(name)?.arity ?? OTHER_ARITIES.get(name);

function arityOfFunction(network: Network, name: string): readonly [number, number] | undefined {
  const lambda = network.functions.get(name);
  if (typeof lambda === "string") return [0, Infinity];
  return lambda && [lambda.parameters.length, lambda.parameters.length];
}
