import { Random } from "../../algebra/arithmetic/random.ts";
import { symbolsOf } from "../../model/expression.ts";
import { parametersOf } from "../../model/model.ts";
import type { Formulas, Reparametrization } from "../../result.ts";
import { claimFailure, readClaim } from "../certificate/certificate.ts";
import type { DescentProblem } from "../problem.ts";
import { toFormulas } from "./functions.ts";

export interface Answer {
  readonly rates: Formulas;
  readonly outputs: Formulas;
  /** The new states in those of the problem's model. */
  readonly states: Formulas;
}

/** Throws if the answer does not hold for the problem's model. */
export function checkedAnswer(problem: DescentProblem, { rates, outputs, states }: Answer): Reparametrization {
  const old = problem.model;
  const known = old.known.filter((name) => problem.generators.has(name));
  const found = {
    model: { states: rates, outputs, inputs: old.inputs, known },
    parameters: toFormulas(problem.generators),
    states,
  };
  const claim = readClaim(old, found);
  const parameters = new Map([...claim.parameters].filter(([name]) => parametersOf(claim.fresh).includes(name)));
  const failure = claimFailure({ ...claim, parameters }, new Random(problem.seed));
  if (failure) throw new Error(`the model from the witness variety failed its check: ${failure}`);
  const used = symbolsOf(claim.states.values());
  const dropped = [...old.states.keys()].filter((name) => !used.includes(name));
  return { ...found, ...(dropped.length > 0 && { dropped }) };
}
