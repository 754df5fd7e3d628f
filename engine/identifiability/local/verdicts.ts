import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Model } from "../../model/types.ts";
import type { Identifiability, Verdict } from "../../result.ts";
import { analyseLocally } from "./analyse.ts";
import { termAssumptions } from "./terms/assumptions.ts";

/** The local analysis as a result states it. */
export function localVerdicts(model: Model, random: Random) {
  const { parameters, states, ...ranks } = analyseLocally(model, random);
  const verdicts = (local: Iterable<[string, boolean]>) =>
    Object.fromEntries(
      [...local].map(([name, isLocal]): [string, Verdict] => [name, isLocal ? "at-least-local" : "non"]),
    );
  const unknown = [...parameters].filter(([name]) => !model.known.includes(name));
  for (const name of model.cancelled ?? []) unknown.push([name, false]);
  const identifiability: Identifiability = {
    parameters: verdicts(unknown),
    states: verdicts(states),
    ...ranks,
    functions: null,
  };
  return { identifiability, assumptions: termAssumptions(model) };
}
