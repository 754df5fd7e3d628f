import type { Random } from "../../algebra/arithmetic/random.ts";
import { closeUnderTerms, measuredNames, namesShownBy } from "../../identifiability/non-rational/deduce.ts";
import { type Lifting, liftModel, withMeasured } from "../../identifiability/non-rational/lift.ts";
import { NotLiftable } from "../../identifiability/non-rational/rewriter.ts";
import type { Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { conclude, type Knowledge, needsNoChange, partialResult } from "./conclude.ts";

export interface LiftedContext {
  readonly random: Random;
  /** Whether a new model is wanted, or verdicts and functions alone. */
  readonly wantsModel: boolean;
  /** Runs the pipeline on a rational model, reporting its partial results. It may be called several times. */
  analyseRational(model: Model, progress: (stage: string, partial?: Result) => void): Promise<Result>;
  progress(stage: string, partial?: Result): void;
}

/**
 * The stages after the local analysis, for a model that is not rational. `local` is the result of that analysis.
 * Each round analyses the lifted model, and then tells it what follows from the meaning of its added names.
 */
export async function analyseLifted(model: Model, local: Result, context: LiftedContext): Promise<Result> {
  let lifting: Lifting;
  try {
    lifting = liftModel(model);
  } catch (error) {
    if (!(error instanceof NotLiftable)) throw error;
    return { ...local, status: "undecided", reason: `the global stages need a rational model, but ${error.message}` };
  }
  let knowledge: Knowledge = {
    whole: model,
    lifting,
    local,
    determined: closeUnderTerms(measuredNames(model), lifting),
  };
  const learn = ({ identifiability }: Result): Knowledge => {
    const shown = identifiability ? namesShownBy(identifiability, lifting) : [];
    return { ...knowledge, determined: closeUnderTerms([...knowledge.determined, ...shown], lifting) };
  };
  context.progress("lifting", partialResult(knowledge));
  for (;;) {
    const told = knowledge.determined;
    const found = await context.analyseRational(withMeasured(lifting, told), (stage, partial) =>
      context.progress(stage, partial && partialResult(learn(partial))),
    );
    knowledge = learn(found);
    context.progress("writing the result in the model's own terms", partialResult(knowledge));
    const { parameters = {}, states = {} } = found.identifiability ?? {};
    const hasNews = [...Object.entries(parameters), ...Object.entries(states)].some(
      ([name, verdict]) => verdict !== "global" && knowledge.determined.has(name) && !told.has(name),
    );
    if (!hasNews || needsNoChange(knowledge)) return conclude(knowledge, found, context.wantsModel, context.random);
  }
}
