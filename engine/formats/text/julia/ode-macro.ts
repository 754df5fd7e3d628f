// `@ODEmodel` of StructuralIdentifiability.jl and SIAN.jl, and the functions that change its model.
import { invalidAt } from "../../../model/parse.ts";
import type { Token } from "../../../model/tokens.ts";
import { written } from "../script.ts";
import { type Equation, ended } from "../source.ts";
import { readEquations } from "../statements.ts";
import { emptyModel, type JuliaModel, pairsIn, symbolsOfModel, withNeeds } from "./model.ts";
import type { Scope } from "./scope.ts";
import { callOf } from "./syntax.ts";

/** `@ODEmodel` has no known parameters, so an output with this prefix and the parameter's name stands for one. */
export const JULIA_KNOWN_PREFIX = "known_";
/** The variable whose string holds the lines of a model file that `@ODEmodel` cannot say. */
export const JULIA_STATED = "stated";

export function readOdeMacro(macro: Token, body: readonly Token[]): JuliaModel {
  const known: Token[] = [];
  const equations = readEquations(body).flatMap((equation): Equation[] => {
    const { kind, name, right } = equation;
    if (kind !== "plain" || right.length !== 2 || name.text !== JULIA_KNOWN_PREFIX + right[0].text) return [equation];
    known.push(right[0]);
    return [];
  });
  return { ...emptyModel(macro), equations, known };
}

/** The pairs of a table, and the model with the table's other members noted as not read. */
function pairsFor(model: JuliaModel, tokens: readonly Token[], scope: Scope): [JuliaModel, Equation[]] {
  const { pairs, others } = pairsIn(tokens, scope);
  return [{ ...model, unread: [...model.unread, ...others] }, pairs];
}

/** `set_parameter_values(ode, Dict(a => 1))` */
export function withFixedValues(given: JuliaModel, tokens: readonly Token[], scope: Scope): JuliaModel {
  const [model, pairs] = pairsFor(given, tokens, scope);
  const symbols = symbolsOfModel(model);
  const defined = new Set([...model.equations, ...model.definitions].map(({ name }) => name.text));
  const fixed = pairs.map(({ name, right }): Equation => {
    if (!symbols.has(name.text) || defined.has(name.text))
      throw invalidAt(name, `the model has no parameter ${name.text}`);
    const call = callOf(right.slice(0, -1));
    const [above, below = written(name, "1")] = call?.name.text === "QQ" ? call.positional : [];
    return { kind: "let", name, right: above ? ended(written(name, "(", above, ")/(", below, ")"), name) : right };
  });
  const names = new Set(fixed.map(({ name }) => name.text));
  const known = model.known.filter(({ text }) => !names.has(text));
  return withNeeds({ ...model, known, definitions: [...model.definitions, ...fixed] }, fixed, scope, symbols);
}

/** `add_outputs(ode, Dict("y2" => x))` */
export function withMoreOutputs(given: JuliaModel, tokens: readonly Token[], scope: Scope): JuliaModel {
  const [model, pairs] = pairsFor(given, tokens, scope);
  const outputs = pairs.map((pair): Equation => ({ ...pair, kind: "output" }));
  return withNeeds({ ...model, equations: [...model.equations, ...outputs] }, outputs, scope, symbolsOfModel(model));
}
