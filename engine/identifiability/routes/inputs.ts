// A point of the fibre gives the same outputs under every input, so each Taylor coefficient splits into one equation
// for each monomial in the inputs' derivatives. That reaches the full rank at a far lower order than one input does.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { DegenerateFibre } from "../fibre/family.ts";
import { EVEN, type Weighting } from "../fibre/system.ts";
import { orderUnderAllInputs } from "../local/tangent.ts";
import type { Slice } from "../slice/slice.ts";
import { fieldGivenMembers, invariantsOfJets } from "./jets.ts";
import type { RouteResult } from "./route.ts";

/** Each monomial in the inputs brings its own later coefficients. With more weight, they leave the basis sooner. */
const HEAVY_COEFFICIENTS: Weighting = { ...EVEN, laterCoefficient: 2 };
/** Which of these is quick varies a hundredfold and cannot be foreseen, so they take turns of growing length. */
const TRIALS = [
  { spareOrders: 1, weighting: EVEN },
  { spareOrders: 2, weighting: HEAVY_COEFFICIENTS },
  { spareOrders: 0, weighting: HEAVY_COEFFICIENTS },
];
const FIRST_TURN_WORK = 2e7;
const TURN_GROWTH = 4;
/** Some minutes. */
const LAST_TURN_WORK = 5e10;

/** The model is cut to its outputs, and the slice keeps its ranks. Null if the inputs do not help. */
export function fieldByInputs(model: Model, slice: Slice, random: Random): RouteResult | null {
  const order = hasInputInDivisor(model) ? null : orderUnderAllInputs(model, randomPrimeField(random), random);
  if (order === null) return null;
  const open = new Set(TRIALS);
  for (let maxWork = FIRST_TURN_WORK; open.size > 0; maxWork *= TURN_GROWTH) {
    // What has outlasted the first turns is hard, and gains most from equations to spare.
    const trials = maxWork === FIRST_TURN_WORK ? [...open] : [...open].sort((a, b) => b.spareOrders - a.spareOrders);
    for (const trial of trials) {
      const { spareOrders, weighting } = trial;
      const orders = new Array<number>(model.outputs.size).fill(order + spareOrders);
      try {
        const found = invariantsOfJets(model, slice, { orders, allInputs: true, maxWork, weighting }, random);
        // At these orders the fibre may still have points too many, but its invariants lie in the field all the same.
        if (found && found.degree > 1) return fieldGivenMembers(model, slice, found.generators, random);
        if (found)
          return { generators: found.generators, ...(found.pinsAllStates && { observedStates: found.observedStates }) };
        open.delete(trial);
      } catch (error) {
        if (!(error instanceof WorkLimitExceeded || error instanceof DegenerateFibre)) throw error;
        if (error instanceof DegenerateFibre || maxWork > LAST_TURN_WORK) open.delete(trial);
      }
    }
  }
  return null;
}

function hasInputInDivisor(model: Model): boolean {
  const divisors = topologicalOrder(rightSidesOf(model)).flatMap((node) =>
    node.kind === "power" && node.exponent < 0 ? node.base : [],
  );
  return symbolsOf(divisors).some((name) => model.inputs.includes(name));
}
