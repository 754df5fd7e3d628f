import { differentiate, product, symbol, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { claimName, cutToOutputs, namesOf, parametersOf, rightSidesOf } from "../../model/model.ts";
import type { Expression, Model } from "../../model/types.ts";
import { TermBasis } from "../local/terms/basis.ts";
import { type AddedName, Rewriter } from "./rewriter.ts";

/**
 * A rational model that has every solution of the original. Its added names obey no algebraic relation, so the
 * original's solutions are dense among its own: what it identifies, the original does too. The converse can fail,
 * since the added states may start anywhere.
 */
export interface Lifting {
  /** Without what reaches no output. */
  readonly original: Model;
  readonly model: Model;
  /** States for terms that vary, and parameters for those that do not. */
  readonly added: readonly AddedName[];
  /** An input inside a term becomes an observed state, whose rate is the new input named here. */
  readonly inputRates: ReadonlyMap<string, string>;
  readonly basis: TermBasis;
  /** Every name of both models. */
  readonly taken: ReadonlySet<string>;
}

/** For a model that the local analysis accepts. Throws NotLiftable. */
export function liftModel(whole: Model): Lifting {
  const original = cutToOutputs(whole);
  const taken = namesOf(whole);
  const basis = new TermBasis(rightSidesOf(original));
  const terms = topologicalOrder(rightSidesOf(original)).filter(({ kind }) => kind === "call" || kind === "realPower");
  const inTerms = new Set(symbolsOf(terms));
  const inputRates = new Map(
    original.inputs.filter((name) => inTerms.has(name)).map((name) => [name, claimName(`${name}_rate`, taken)]),
  );
  const rates = new Map([...original.states, ...[...inputRates].map(([name, rate]) => [name, symbol(rate)] as const)]);

  const rewriter = new Rewriter(basis, taken);
  const rewriteAll = (table: ReadonlyMap<string, Expression>) =>
    new Map([...table].map(([name, expression]) => [name, rewriter.rewrite(expression)]));
  const states = rewriteAll(rates);
  const outputs = rewriteAll(original.outputs);
  // The rate of one added state may bring more.
  for (const { name, argument, slope, replaces } of rewriter.added) {
    if (!symbolsOf([argument]).some((inner) => rates.has(inner))) continue;
    states.set(name, product([slope, rewriter.rewrite(differentiate([argument], rates)[0])]));
    if (replaces) states.delete(replaces.name);
  }
  const inputs = original.inputs.map((name) => inputRates.get(name) ?? name);
  const parameters = new Set(parametersOf({ states, outputs, inputs, known: [] }));
  const model = { states, outputs, inputs, known: original.known.filter((name) => parameters.has(name)) };
  return { original, model, added: rewriter.added, inputRates, basis, taken };
}

/** The lifted model with more names taken as measured: parameters become known, and states outputs. */
export function withMeasured({ model, taken }: Lifting, names: ReadonlySet<string>): Model {
  const used = new Set(taken);
  const observed = new Set(model.outputs.values());
  const states = [...names].filter((name) => model.states.has(name) && !observed.has(symbol(name)));
  return {
    ...model,
    outputs: new Map([
      ...model.outputs,
      ...states.map((name) => [claimName(`y_${name}`, used), symbol(name)] as const),
    ]),
    known: parametersOf(model).filter((name) => names.has(name) || model.known.includes(name)),
  };
}
