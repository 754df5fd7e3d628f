import { Random } from "../../algebra/arithmetic/random.ts";
import type { Job } from "../../executor.ts";
import { modelFromJson } from "../../model/json.ts";
import type { ModelJson } from "../../model/types.ts";
import { formatOf, type Result, type Status } from "../../result.ts";
import { type ParameterChoice, parametersToKnow } from "./parameters-to-know.ts";
import { type Change, questionOf } from "./question.ts";
import { type SearchBounds, type StateSets, smallestSufficientSets } from "./states-to-observe.ts";

export interface SuggestRequest extends SearchBounds {
  readonly model: ModelJson;
  readonly assumptions: readonly string[];
  readonly notices?: readonly string[];
  readonly seed: number;
}

/**
 * Do it for one of the sets of states, which teaches as much as doing it for all, and know one set from each choice
 * that remains. There are no sets if no state helps.
 */
export interface Remedy extends StateSets {
  readonly know: readonly ParameterChoice[];
}

/** Ways to make all parameters locally identifiable. */
export interface Suggestions {
  readonly format: Result["format"];
  readonly status: Status;
  readonly reason: string | null;
  readonly assumptions: readonly string[];
  readonly notices?: readonly string[];
  readonly notIdentifiable: readonly string[];
  /** For stated experiments: the parameters with the verdict `open`. The suggestions cover them too. */
  readonly open?: readonly string[];
  /** With the present outputs: know one set from each choice. */
  readonly know: readonly ParameterChoice[];
  /** Observe more states. Null if the search was not reached. */
  readonly observe: Remedy | null;
  /** For stated experiments: repeat this one for each state of a set, with a known generic initial value of that state. */
  readonly start?: Remedy & { readonly experiment: string };
}

export const suggestJob: Job<SuggestRequest, Suggestions> = {
  kind: "suggest",
  async run(request, { progress }) {
    progress("local analysis");
    const question = questionOf(modelFromJson(request.model), new Random(request.seed));
    const { names, determined, notIdentifiable, open } = question;
    let found: Suggestions = {
      format: formatOf(request.model),
      status: "done",
      reason: null,
      assumptions: [...question.assumptions, ...request.assumptions],
      ...(request.notices?.length && { notices: request.notices }),
      notIdentifiable,
      ...(open && { open }),
      know: parametersToKnow(determined, names, request.mostSets),
      observe: null,
    };

    /** Ever better remedies of one kind. */
    function* remedies({ candidates, determinedWith }: Change): Generator<Remedy> {
      const best = determined.rank === names.length ? determined : determinedWith(candidates);
      const know = parametersToKnow(best, names, request.mostSets);
      if (best.rank <= determined.rank) return yield { sets: [], isSmallest: true, isComplete: true, know };
      const suffices = (states: readonly string[]) => determinedWith(states, best.rank).rank >= best.rank;
      for (const sets of smallestSufficientSets(candidates, suffices, request)) yield { ...sets, know };
    }
    const report = (stage: string, more: Partial<Suggestions>) => {
      found = { ...found, ...more };
      progress(stage, found);
    };

    const observing = "choosing states to observe";
    report(observing, {});
    for (const observe of remedies(question.observing)) report(observing, { observe });
    const starting = determined.rank < names.length ? question.starting?.() : undefined;
    if (starting) {
      for (const remedy of remedies(starting))
        report("choosing initial values", { start: { experiment: starting.experiment, ...remedy } });
    }
    if (found.observe?.isSmallest && found.start?.isSmallest !== false) return found;
    const reason = `the search for a smaller set of states was cut short after ${request.mostTrials} trials`;
    return { ...found, status: "undecided", reason };
  },
};
