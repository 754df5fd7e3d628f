// Nominal values as exports write them, and on their way through a reparametrization.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { number, substitute, symbolsOf } from "../../model/expression.ts";
import { formulasOf, parametersOf } from "../../model/model.ts";
import { parseExpression } from "../../model/parse.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import { nominalValues } from "../../model/simulation/simulate.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Formulas, Result } from "../../result.ts";

/** The nominal values that come to a number. Those given as one stay exact. */
export function nominalNumbers(model: Model): Map<string, Expression> {
  return new Map(
    [...nominalValues(model)].map(([name, value]) => {
      const given = model.nominal?.get(name);
      return [name, given?.kind === "number" ? given : number(fromDouble(value))];
    }),
  );
}

/** Keeps the initial values as they are, and as plain numbers the other values that something uses. */
export function withTidyNominal(model: Model): Model {
  const given = [...(model.nominal ?? [])];
  const initial = given.filter(([name]) => model.states.has(name));
  const used = new Set([
    ...symbolsOf([...formulasOf(model), ...initial.map(([, value]) => value)]),
    ...parametersOf(model),
    ...model.inputs,
  ]);
  const numbers = nominalNumbers(model);
  const others = given.flatMap(([name]) => {
    const value = numbers.get(name);
    return value && used.has(name) && !model.states.has(name) ? [[name, value] as const] : [];
  });
  return { ...model, nominal: new Map([...others, ...initial]) };
}

/** Formulas of a result in the names of its model alone: each added state is replaced by its term. */
export function inOriginalNames(formulas: Formulas, lifted: Result["lifted"]): Map<string, Expression> {
  const terms = new Map<string, Expression>();
  for (const [name, term] of Object.entries(lifted ?? {})) terms.set(name, parseExpression(term, terms));
  return new Map(Object.entries(formulas).map(([name, formula]) => [name, parseExpression(formula, terms)]));
}

/** The value of a formula, exact if it is rational. `undefined` says that a name has none, and null is a pole. */
export function valueAt(formula: Expression, values: ReadonlyMap<string, Expression>): Expression | null | undefined {
  if (!symbolsOf([formula]).every((name) => values.has(name))) return undefined;
  try {
    const [exact] = substitute([formula], values);
    if (exact.kind === "number") return exact;
    const [rounded] = evaluateNumerically([exact], new Map());
    return Number.isFinite(rounded) ? number(fromDouble(rounded)) : null;
  } catch (error) {
    if (error instanceof DivisionByZero) return null;
    throw error;
  }
}
