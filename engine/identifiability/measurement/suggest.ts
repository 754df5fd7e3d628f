import { Random } from "../../algebra/arithmetic/random.ts";
import type { Job } from "../../executor.ts";
import { symbol } from "../../model/expression.ts";
import { modelFromJson } from "../../model/json.ts";
import type { Model, ModelJson } from "../../model/types.ts";
import type { Status } from "../../result.ts";
import { analyseLocally } from "../local/analyse.ts";
import { atGenericPoint } from "../local/starts.ts";
import { Tangents } from "../local/tangent.ts";
import { termAssumptions } from "../local/terms/assumptions.ts";
import { type ParameterChoice, parametersToKnow } from "./parameters-to-know.ts";
import { type SearchBounds, type StateSets, smallestSufficientSets } from "./states-to-observe.ts";

export interface SuggestRequest extends SearchBounds {
  readonly model: ModelJson;
  readonly assumptions: readonly string[];
  readonly seed: number;
}

/** Two ways to make all parameters locally identifiable. */
export interface Suggestions {
  readonly format: 1;
  readonly status: Status;
  readonly reason: string | null;
  readonly assumptions: readonly string[];
  readonly notIdentifiable: readonly string[];
  /** With the present outputs: know one set from each choice. */
  readonly know: readonly ParameterChoice[];
  /**
   * Observe one of the sets, which teaches as much as observing every state, and know one set from each choice that
   * remains. There are no sets if no state helps. Null if the search was not reached.
   */
  readonly observe: (StateSets & { readonly know: readonly ParameterChoice[] }) | null;
}

export const suggestJob: Job<SuggestRequest, Suggestions> = {
  kind: "suggest",
  async run(request, { progress }) {
    const model = modelFromJson(request.model);
    const random = new Random(request.seed);
    const observing = (states: readonly string[]) => {
      const outputs = new Map([...model.outputs, ...states.map((name) => [`#${name}`, symbol(name)] as const)]);
      return identifiableIn({ ...model, outputs }, random);
    };
    const toKnow = (states: readonly string[]) => {
      const { space, names } = observing(states);
      return parametersToKnow(space, names, request.mostSets);
    };

    progress("local analysis");
    const local = analyseLocally(model, random);
    const failing = (verdicts: ReadonlyMap<string, boolean>) =>
      [...verdicts.keys()].filter((name) => !verdicts.get(name));
    let found: Suggestions = {
      format: 1,
      status: "done",
      reason: null,
      assumptions: ["initial values and inputs are generic", ...request.assumptions, ...termAssumptions(model)],
      notIdentifiable: failing(local.parameters),
      know: toKnow([]),
      observe: null,
    };

    const stage = "choosing states to observe";
    progress(stage, found);
    // An observable state's series is a function of what is measured already.
    const candidates = failing(local.states);
    const know = toKnow(candidates);
    const best = know.reduce((rank, { size }) => rank - size, local.parameters.size);
    if (best === local.transcendenceDegree)
      return { ...found, observe: { sets: [], isSmallest: true, isComplete: true, know } };
    for (const sets of smallestSufficientSets(candidates, (states) => observing(states).space.rank === best, request)) {
      found = { ...found, observe: { ...sets, know } };
      progress(stage, found);
    }
    if (found.observe?.isSmallest) return found;
    const reason = `the search for a smaller set of states was cut short after ${request.mostTrials} trials`;
    return { ...found, status: "undecided", reason };
  },
};

function identifiableIn(model: Model, random: Random) {
  const tangents = new Tangents(model);
  const space = atGenericPoint(model, random, (field, nextStart) => tangents.repeat(field, nextStart).identifiable);
  return { space, names: tangents.parameters };
}
