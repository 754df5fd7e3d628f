import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { determinedBy, formulasShownBy, measuredNames } from "../../identifiability/non-rational/deduce.ts";
import { liftModel, withMeasured } from "../../identifiability/non-rational/lift.ts";
import { NotLiftable } from "../../identifiability/non-rational/rewriter.ts";
import { symbol } from "../../model/expression.ts";
import type { Model } from "../../model/types.ts";
import type { Result } from "../../result.ts";
import { conclude, withLocalModel } from "./conclude.ts";
import { needsNoChange, partialResult, withSignsKnown } from "./knowledge.ts";

export interface LiftedContext {
  readonly random: Random;
  /** Whether a new model is wanted, or verdicts and functions alone. */
  readonly wantsModel: boolean;
  /** Whether a locally identifiable model will do. */
  readonly isLocalEnough?: boolean;
  /** Runs the pipeline on a rational model, reporting its partial results. It may be called several times. */
  analyseRational(model: Model, progress: (stage: string, partial?: Result) => void): Promise<Result>;
  progress(stage: string, partial?: Result): void;
}

/** The stages after the local analysis, for a model that is not rational. `verdicts` is the result of that analysis. */
export async function analyseLifted(model: Model, verdicts: Result, context: LiftedContext): Promise<Result> {
  const local = context.wantsModel ? withLocalModel(model, verdicts) : verdicts;
  if (context.isLocalEnough && local.localReparametrization) return local;
  let latest = local;
  const progress = (stage: string, partial?: Result) => {
    latest = partial ?? latest;
    context.progress(stage, partial);
  };
  try {
    return await inRounds(model, local, { ...context, progress });
  } catch (error) {
    // The original was accepted, so a refusal is about the lifted model: x^n from x = 0 gives it a pole at the start.
    const isRefusal = error instanceof InputError || error instanceof DivisionByZero;
    if (!(error instanceof NotLiftable) && !isRefusal) throw error;
    const cause = `${isRefusal ? "in the lifted one, " : ""}${error.message}`;
    return { ...latest, status: "undecided", reason: `the global stages need a rational model, but ${cause}` };
  }
}

/** Each round analyses the lifted model, and then tells it what follows from the meaning of its added names. */
async function inRounds(whole: Model, verdicts: Result, context: LiftedContext): Promise<Result> {
  const { random } = context;
  context.progress("lifting", verdicts);
  const lifting = liftModel(whole);
  const measured = determinedBy(measuredNames(whole).map(symbol), lifting, random);
  let knowledge = withSignsKnown({ whole, lifting, local: verdicts, determined: measured }, random);
  const seed = random.seed();
  for (;;) {
    const told = knowledge.determined;
    let seen: Result["identifiability"] = null;
    const learn = ({ identifiability }: Result) => {
      if (identifiability && identifiability !== seen) {
        const formulas = [...[...told].map(symbol), ...formulasShownBy(identifiability)];
        // A generator of its own, since how often progress is reported must not change the answer.
        knowledge = { ...knowledge, determined: determinedBy(formulas, lifting, new Random(seed)) };
      }
      seen = identifiability;
      return partialResult(knowledge);
    };
    const found = await context.analyseRational(withMeasured(lifting, told), (stage, partial) =>
      context.progress(stage, partial && learn(partial)),
    );
    const faults = [...(knowledge.local.faults ?? []), ...(found.faults ?? [])];
    if (faults.length > 0) knowledge = { ...knowledge, local: { ...knowledge.local, faults } };
    context.progress("writing the result in the model's own terms", learn(found));
    const { parameters = {}, states = {} } = found.identifiability ?? {};
    const hasNews = [...Object.entries(parameters), ...Object.entries(states)].some(
      ([name, verdict]) => verdict !== "global" && knowledge.determined.has(name) && !told.has(name),
    );
    if (!hasNews || needsNoChange(knowledge)) return conclude(knowledge, found, context.wantsModel, random);
  }
}
