import { Random } from "../../algebra/arithmetic/random.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { modelFromJson } from "../../model/json.ts";
import { expandModel, lieDerivative } from "../../model/rational-model.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import type { DescentProblem } from "../problem.ts";
import { fromFormulas } from "./functions.ts";
import { Gradients } from "./gradients.ts";

export interface Answer {
  readonly rates: Formulas;
  readonly outputs: Formulas;
  /** The new states in those of the problem's model. */
  readonly states: Formulas;
}

/** Checks the answer's text against the problem's model in exact arithmetic. Throws if it does not hold. */
export function checkedAnswer(problem: DescentProblem, answer: Answer): Reparametrization {
  const old = expandModel(modelFromJson(problem.model));
  const [rates, outputs, states] = [answer.rates, answer.outputs, answer.states].map(fromFormulas);
  const meanings = new Map([...fromFormulas(problem.generators), ...states]);
  const agrees = (found: RationalFunction | undefined, wanted: RationalFunction) =>
    found?.variables.every((name) => meanings.has(name) || old.inputs.includes(name)) &&
    found.substitute(meanings).equals(wanted);
  const gradients = new Gradients([...old.states.keys()], new Random(problem.seed));
  const holds =
    [...states].every(([name, f]) => agrees(rates.get(name), lieDerivative(f, old.states))) &&
    [...old.outputs].every(([name, output]) => agrees(outputs.get(name), output)) &&
    gradients.span([...states.values()].map((f) => gradients.of(f))).rank === states.size;
  if (!holds) throw new Error("the model from the witness variety failed its check");

  const used = variablesOf([...states.values()]);
  const dropped = [...old.states.keys()].filter((name) => !used.includes(name));
  const known = problem.model.known.filter((name) => meanings.has(name));
  return {
    model: { states: answer.rates, outputs: answer.outputs, inputs: old.inputs, known },
    parameters: problem.generators,
    states: answer.states,
    ...(dropped.length > 0 && { dropped }),
  };
}
