import { sameName, statedParameters } from "../../model/experiment.ts";
import {
  differentiate,
  isRational,
  product,
  substitute,
  symbol,
  symbolsOf,
  topologicalOrder,
} from "../../model/expression.ts";
import { claimName, cutToOutputs, formulasOf, mapFormulas, namesOf, parametersOf } from "../../model/model.ts";
import type { Expression, Model } from "../../model/types.ts";
import { TermBasis } from "../local/terms/basis.ts";
import { nameCoefficients } from "./coefficients.ts";
import { type AddedName, NotLiftable, Rewriter } from "./rewriter.ts";
import { nameChangingTerms } from "./stated.ts";

/**
 * A rational model that has every solution of the original. Its added names obey no algebraic relation, so the
 * original's solutions are dense among its own: what it identifies, the original does too. The converse can fail,
 * since the added states may start anywhere unless experiments state their starts.
 */
export interface Lifting {
  /** Without what reaches no output. */
  readonly original: Model;
  readonly model: Model;
  /** States for terms that vary, and parameters for those that do not. */
  readonly added: readonly AddedName[];
  /** The added names that are a plain change of parameters. */
  readonly coefficients: ReadonlySet<string>;
  /** An input inside a term becomes an observed state, whose rate is the new input named here. */
  readonly inputRates: ReadonlyMap<string, string>;
  /** Of the terms that are left once the coefficients have names. */
  readonly basis: TermBasis;
  /** Every name of both models. */
  readonly taken: ReadonlySet<string>;
}

/** With experiments, those of their starts and settings too. */
export function parametersIn(model: Model): string[] {
  return model.experiments ? statedParameters(model) : parametersOf(model);
}

/** For a model that the local analysis accepts. Throws NotLiftable. */
export function liftModel(whole: Model): Lifting {
  const { nominal: _, switches: __, cancelled: ___, ...original } = cutToOutputs(whole);
  const taken = namesOf(whole);
  const changing = original.experiments ? nameChangingTerms(original, taken) : { model: original, terms: [] };
  const named = nameCoefficients(changing.model, taken);
  const basis = new TermBasis(formulasOf(named.model));
  const inputRates = new Map(inputsInTerms(named.model).map((name) => [name, claimName(`${name}_rate`, taken)]));
  const rates = new Map([
    ...named.model.states,
    ...[...inputRates].map(([name, rate]) => [name, symbol(rate)] as const),
  ]);

  const rewriter = new Rewriter(basis, taken);
  const rewritten = mapFormulas({ ...named.model, states: rates }, (formula) => rewriter.rewrite(formula), sameName);
  const states = new Map(rewritten.states);
  // The rate of one added state may bring more.
  for (const { name, argument, slope, replaces } of rewriter.added) {
    if (!symbolsOf([argument]).some((inner) => rates.has(inner))) continue;
    states.set(name, product([slope, rewriter.rewrite(differentiate([argument], rates)[0])]));
    if (replaces) states.delete(replaces.name);
  }
  const lifted = { ...rewritten, states, inputs: original.inputs.map((name) => inputRates.get(name) ?? name) };
  const parameters = new Set(parametersIn(lifted));
  const inOldNames = (formula: Expression) => substitute([formula], named.terms)[0];
  return {
    original,
    model: { ...lifted, known: lifted.known.filter((name) => parameters.has(name)) },
    added: [
      ...[...changing.terms, ...named.terms].map(([name, term]) => ({ name, term })),
      ...rewriter.added.map((one) => ({
        ...one,
        term: inOldNames(one.term),
        angle: one.angle && inOldNames(one.angle),
      })),
    ],
    coefficients: new Set(named.terms.keys()),
    inputRates,
    basis,
    taken,
  };
}

/** Whether the analysis meets a term that is not rational. It does not look into switches on time. */
export function hasTerms(model: Model): boolean {
  return !isRational(formulasOf({ ...model, switches: undefined }));
}

function inputsInTerms(model: Model): string[] {
  const terms = topologicalOrder(formulasOf(model)).filter(({ kind }) => kind === "call" || kind === "realPower");
  const inside = new Set(symbolsOf(terms));
  const unknown = model.unknownInputs?.find((name) => inside.has(name));
  if (unknown !== undefined)
    throw new NotLiftable(`the unknown input ${unknown} stands in a term that is not rational`);
  return model.inputs.filter((name) => inside.has(name));
}

/** The lifted model with more names taken as measured: parameters become known, and states outputs. */
export function withMeasured({ model, taken }: Lifting, names: ReadonlySet<string>): Model {
  const used = new Set(taken);
  const observed = new Set(model.outputs.values());
  const states = [...names].filter(
    (name) => !model.experiments && model.states.has(name) && !observed.has(symbol(name)),
  );
  return {
    ...model,
    outputs: new Map([
      ...model.outputs,
      ...states.map((name) => [claimName(`y_${name}`, used), symbol(name)] as const),
    ]),
    known: parametersIn(model).filter((name) => names.has(name) || model.known.includes(name)),
  };
}
