import { DivisionByZero } from "../algebra/arithmetic/field.ts";
import { InputError } from "../errors.ts";
import { assignedIn } from "../model/experiment.ts";
import { symbolsOf, topologicalOrder } from "../model/expression.ts";
import { parametersOf, rightSidesOf, substituteInModel } from "../model/model.ts";
import { formatExpression } from "../model/print.ts";
import type { Expression, ReadModel } from "../model/types.ts";

/** Replaces each parameter that stands in an exponent by its nominal value, everywhere in the model. */
export function withNominalExponents({ model, assumptions }: ReadModel): ReadModel {
  const exponents = topologicalOrder(rightSidesOf(model)).flatMap((node) =>
    node.kind === "realPower" ? [node.exponent] : [],
  );
  const parameters = new Set(parametersOf(model));
  const varied = new Set([...(model.experiments?.values() ?? [])].flatMap(assignedIn));
  for (const { set } of model.regimes?.events ?? []) for (const name of set.keys()) varied.add(name);
  const values = new Map<string, Expression>();
  const notes: string[] = [];
  for (const name of symbolsOf(exponents).filter((candidate) => parameters.has(candidate))) {
    const value = model.nominal?.get(name);
    if (varied.has(name)) notes.push(`the exponent ${name} is set by an experiment or an event, so it stays`);
    else if (value?.kind === "number") {
      values.set(name, value);
      notes.push(`the exponent ${name} is replaced by its nominal value ${formatExpression(value)}`);
    } else notes.push(`the exponent ${name} has no nominal value, so it stays a parameter`);
  }
  try {
    const known = model.known.filter((name) => !values.has(name));
    return { model: { ...substituteInModel(model, values), known }, assumptions: [...assumptions, ...notes] };
  } catch (error) {
    if (!(error instanceof DivisionByZero)) throw error;
    throw new InputError("invalid", `a denominator is zero at the nominal values of ${[...values.keys()].join(", ")}`);
  }
}
