import { Random } from "../algebra/arithmetic/random.ts";
import type { Task } from "../executor.ts";
import { analyseLocally } from "../identifiability/local/analyse.ts";
import { termAssumptions } from "../identifiability/local/terms/assumptions.ts";
import { isRational } from "../model/expression.ts";
import { modelFromJson } from "../model/json.ts";
import { rightSidesOf } from "../model/model.ts";
import type { ModelJson } from "../model/types.ts";
import type { Identifiability, Verdict } from "../result.ts";

export const localTask: Task<
  { model: ModelJson; seed: number },
  { identifiability: Identifiability; rational: boolean; assumptions: readonly string[] }
> = {
  kind: "local-analysis",
  run({ model: json, seed }) {
    const model = modelFromJson(json);
    const { parameters, states, ...ranks } = analyseLocally(model, new Random(seed));
    const verdicts = (local: Iterable<[string, boolean]>) =>
      Object.fromEntries(
        [...local].map(([name, isLocal]): [string, Verdict] => [name, isLocal ? "at-least-local" : "non"]),
      );
    const unknown = [...parameters].filter(([name]) => !model.known.includes(name));
    for (const name of model.cancelled ?? []) unknown.push([name, false]);
    return {
      identifiability: { parameters: verdicts(unknown), states: verdicts(states), ...ranks, functions: null },
      assumptions: termAssumptions(model),
      rational: isRational(rightSidesOf(model)),
    };
  },
};
