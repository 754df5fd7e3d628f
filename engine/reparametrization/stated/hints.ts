// The functions that a linear experiment determines are known in closed form. Recovering them from the fibres takes far longer.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Course } from "../../identifiability/experiments/course.ts";
import { analyseLocally } from "../../identifiability/local/analyse.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { cutToOutputs } from "../../model/model.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { mapValues } from "../../model/rational-model.ts";
import { isLinear } from "../../model/right-sides.ts";
import type { Model } from "../../model/types.ts";
import { companionForm } from "../linear/companion.ts";

/** Each form takes gcds, and further outputs and experiments mostly repeat the first ones. */
const MAX_FORMS = 8;
/** The coefficients of a larger companion form have thousands of terms. */
const MAX_STATES = 5;

/** The coefficients and starts of each output's companion form. Most are identifiable, but that is left to be tested. */
export function linearHints(courses: readonly Course[], known: readonly string[], random: Random): RationalFunction[] {
  const questions = courses.flatMap(({ phases: [{ rates, outputs }], initial, rest, signals }) =>
    [...(rest ? [] : outputs)].map((output) => ({
      model: cutToOutputs({ states: rates, outputs: new Map([output]), inputs: signals, known } satisfies Model),
      initial,
    })),
  );
  const linear = questions
    .slice(0, MAX_FORMS)
    .filter(({ model }) => model.states.size <= MAX_STATES && isLinear(model));
  const hints = linear.flatMap(({ model, initial }) => {
    const form = companionForm(model, analyseLocally(model, random).observableDimension, random);
    const start = mapValues(initial, toRationalFunction);
    return form ? [...form.coefficients, ...form.states.map((state) => state.substitute(start))] : [];
  });
  // A known dose is mostly just a factor.
  const parts = hints
    .flatMap((f) => [...coefficientsIn(f, known).coefficients, f])
    .filter((f) => !f.isConstant())
    .map(tidied);
  return [...new Map(parts.map((f) => [`${f}`, f])).values()];
}
