// The paper's Algorithm 1.

import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { InputError, WorkLimitExceeded } from "../../errors.ts";
import type { Job } from "../../executor.ts";
import { modelToJson } from "../../model/json.ts";
import { claimName } from "../../model/model.ts";
import { lieDerivative, renameModel, toModel, variable } from "../../model/rational-model.ts";
import type { ModelJson } from "../../model/types.ts";
import type { Reparametrization } from "../../result.ts";
import { CONSTANT } from "../first-order/constants.ts";
import { rateOf, STATE } from "../first-order/one-state.ts";
import { simplifyState } from "../first-order/simplify.ts";
import { whyNotPolynomial } from "../polynomial/first-order.ts";
import { countComplexFactors, INPUT, INPUT_RATE, isSignal, OUTPUT, OUTPUT_RATE, readEquation } from "./equation.ts";
import { type Realized, realizeRationally } from "./rational.ts";

export interface RealizationRequest {
  readonly equation: string;
  readonly polynomial: boolean;
}

export interface Realization {
  readonly status: "realized" | "none" | "undecided";
  /** Observable, with the output y. */
  readonly model: ModelJson | null;
  readonly reason: string | null;
  /** A name in `model` or `rationalModel` that stands for a root of this polynomial. */
  readonly constant?: Reparametrization["constant"];
  /** When only the polynomial form that was asked for does not exist. */
  readonly rationalModel?: ModelJson;
}

export const realizeJob: Job<RealizationRequest, Realization> = {
  kind: "realize",
  async run(request, { progress }) {
    progress("realization");
    return realize(request);
  },
};

/** Throws InputError for an equation that is unreadable, reducible or not of first order. */
export function realize({ equation: text, polynomial }: RealizationRequest): Realization {
  const equation = readEquation(text);
  try {
    const found = realizeRationally(equation);
    if (!("reason" in found)) return present(equation, found, polynomial);
    refuseIfSplit(equation);
    return { status: "none", model: null, reason: found.reason };
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return { status: "undecided", model: null, reason: error.message };
    throw error;
  }
}

function refuseIfSplit(equation: Polynomial): void {
  const count = countComplexFactors(
    equation,
    equation.variables.filter((name) => isSignal(name) && name !== OUTPUT_RATE),
  );
  if (count === 1) return;
  throw new InputError(
    "invalid",
    `the equation is reducible: it splits into ${count} factors once algebraic constants are allowed; ` +
      "name such a constant as a parameter, and realize one factor",
  );
}

function present(equation: Polynomial, { model: raw, constants }: Realized, polynomial: boolean): Realization {
  const { model } = simplifyState(raw);
  checkBySubstitution(equation, { model, constants });
  const taken = new Set([...equation.variables, OUTPUT, INPUT]);
  const constant = constants.degree > 1 ? constants.describe(taken) : undefined;
  const names = new Map([
    [STATE, claimName("x", taken)],
    [CONSTANT, constant?.name ?? CONSTANT],
  ]);
  const json = modelToJson(toModel(renameModel(model, names), []));
  const extra = constant && { constant };
  const obstacle = polynomial ? whyNotPolynomial(model) : null;
  if (obstacle !== null) return { status: "none", model: null, reason: obstacle, rationalModel: json, ...extra };
  const reason = constant
    ? "every realization needs an algebraic constant: the equation's curve has no point over its own coefficients"
    : null;
  return { status: "realized", model: json, reason, ...extra };
}

/** The output moves with the state and satisfies the irreducible equation, which is therefore the model's own. */
function checkBySubstitution(equation: Polynomial, { model, constants }: Realized): void {
  const output = model.outputs.get(OUTPUT) as RationalFunction;
  const rates = new Map([...model.states, [INPUT, variable(INPUT_RATE)]]);
  const jets = new Map([
    [OUTPUT, output],
    [OUTPUT_RATE, lieDerivative(output, rates)],
  ]);
  const isStateSpace = [output, rateOf(model)].every(({ variables }) => !variables.includes(INPUT_RATE));
  const isSolution = constants.vanishes(RationalFunction.of(equation).substitute(jets));
  if (!isStateSpace || !isSolution || constants.vanishes(output.derivative(STATE))) {
    throw new Error("the realization that was found does not satisfy the equation");
  }
}
