// An exchange maps the model to itself, so the certificate of a new model checks it too.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { likelyExchanges } from "../../identifiability/exchanges/candidates.ts";
import { symbol } from "../../model/expression.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import { formatRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { variable } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import type { Exchange, Formulas, Identifiability } from "../../result.ts";
import { claimFailure, parseFormulas } from "../certificate/certificate.ts";

/** Checked exchanges of a rational model, each of which moves one more locally identifiable parameter. Null for none. */
export function findExchanges(
  { model: whole, ranks }: { model: Model; ranks: Pick<Identifiability, "parameters"> },
  random: Random,
): Exchange[] | null {
  const model = cutToOutputs(whole);
  const states = [...model.states.keys()];
  const open = new Set(Object.keys(ranks.parameters).filter((name) => ranks.parameters[name] === "at-least-local"));
  const found: Exchange[] = [];
  for (const images of open.size > 0 ? likelyExchanges(model, open, random) : []) {
    if (![...images.keys()].some((name) => open.has(name))) continue;
    const texts = [...images].map(([name, f]) => [name, formatRationalFunction(f, states)]);
    const part = (areStates: boolean) =>
      Object.fromEntries(texts.filter(([name]) => model.states.has(name) === areStates));
    const exchange = { parameters: part(false), states: part(true) };
    if (exchangeFailure(model, exchange, random)) continue;
    found.push(exchange);
    for (const name of images.keys()) open.delete(name);
  }
  return found.length > 0 ? found : null;
}

/** What does not hold, or null if the exchange moves every name that it lists and keeps the outputs. */
export function exchangeFailure(whole: Model, exchange: Exchange, random: Random): string | null {
  const model = cutToOutputs(whole);
  const completed = (names: Iterable<string>, moved: Formulas) =>
    new Map([...[...names].map((name) => [name, symbol(name)] as const), ...parseFormulas(moved)]);
  const parameters = completed(parametersOf(model), exchange.parameters);
  const states = completed(model.states.keys(), exchange.states);
  const failure = claimFailure({ old: model, fresh: model, parameters, states }, random);
  if (failure) return failure;
  const listed = [...parseFormulas(exchange.parameters), ...parseFormulas(exchange.states)];
  const unmoved = listed.find(([name, image]) => toRationalFunction(image).equals(variable(name)));
  return unmoved ? `the exchange does not move ${unmoved[0]}` : null;
}
