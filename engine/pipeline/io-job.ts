import { Random } from "../algebra/arithmetic/random.ts";
import { variablesOf } from "../algebra/polynomial/polynomial.ts";
import { InputError } from "../errors.ts";
import type { Job, Task } from "../executor.ts";
import { analyseLocally } from "../identifiability/local/analyse.ts";
import { liftModel } from "../identifiability/non-rational/lift.ts";
import { NotLiftable } from "../identifiability/non-rational/rewriter.ts";
import { ioEquations } from "../identifiability/routes/equations/equations.ts";
import { formatEquation } from "../identifiability/routes/equations/print.ts";
import { displayName, orderOf, signalOf, signalsOf } from "../identifiability/routes/equations/system.ts";
import { isRational } from "../model/expression.ts";
import { modelFromJson } from "../model/json.ts";
import { cutToOutputs, rightSidesOf } from "../model/model.ts";
import { formatExpression } from "../model/print.ts";
import type { Expression, Model, ModelJson } from "../model/types.ts";
import type { Formulas } from "../result.ts";

export interface IoRequest {
  readonly model: ModelJson;
  readonly seed: number;
}

/** Each equation is a polynomial that vanishes on all solutions. Derivatives are written with primes. */
export interface IoAnswer {
  readonly equations: readonly { readonly output: string; readonly order: number; readonly equation: string }[];
  /** Further equations, if the others allow solutions that the model lacks. */
  readonly joint: readonly string[];
  /** What the names stand for that were added for terms that are not rational. */
  readonly lifted: Formulas | null;
}

export const ioTask: Task<IoRequest, IoAnswer> = {
  kind: "io-equations",
  run({ model: json, seed }) {
    const random = new Random(seed);
    const original = cutToOutputs(modelFromJson(json));
    // The local analysis refuses a model whose denominators vanish identically.
    analyseLocally(original, random);
    const { model, added } = rationalForm(original);
    const { projections, joint } = ioEquations(model, random);
    const signals = signalsOf(model);
    const used = variablesOf([...projections.values()]);
    const lifted = added
      .filter(({ name }) => used.includes(name))
      .map(({ name, term }) => [name, formatExpression(term)]);
    return {
      equations: [...projections].map(([leader, equation]) => ({
        output: displayName(signalOf(leader)),
        order: orderOf(leader),
        equation: formatEquation(equation, signals, leader),
      })),
      joint: joint.map((equation) => formatEquation(equation, signals)),
      lifted: lifted.length > 0 ? Object.fromEntries(lifted) : null,
    };
  },
};

export const ioJob: Job<IoRequest, IoAnswer> = {
  kind: "io",
  async run(request, { executor, progress }) {
    progress("eliminating the states");
    const [answer] = await executor.map(ioTask, [request]);
    return answer;
  },
};

function rationalForm(model: Model): { model: Model; added: readonly { name: string; term: Expression }[] } {
  if (isRational(rightSidesOf(model))) return { model, added: [] };
  try {
    const lifting = liftModel(model);
    const [input] = lifting.inputRates.keys();
    if (input === undefined) return lifting;
    throw new InputError("unsupported", `the input ${input} stands in a term that is not rational`);
  } catch (error) {
    if (!(error instanceof NotLiftable)) throw error;
    throw new InputError("unsupported", `the model has no rational form: ${error.message}`);
  }
}
