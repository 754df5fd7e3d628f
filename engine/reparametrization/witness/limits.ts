import type { Limits } from "../../algebra/ideal/ideal.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { rightSidesOf } from "../../model/model.ts";
import { expandsWithin } from "../../model/size.ts";
import type { Model } from "../../model/types.ts";

/** For one step each, and chosen so that a step takes seconds at most. */
export const BOUNDS: Limits = { work: 2e8, evaluations: 10_000, degree: 32, terms: 3000, branches: 60 };

/** The witness ideal has an unknown for each state and power of the primitive element, and its cost is exponential in those. */
const BOUNDED_SIZE = { degree: 6, unknowns: 24 };
const LARGEST_SIZE = { degree: 32, unknowns: 64 };

/** Throws WorkLimitExceeded, before any algebra, for a problem that is too large to start on. */
export function refuseHopeless(model: Model, degree: number, isBounded: boolean): void {
  const most = isBounded ? BOUNDED_SIZE : LARGEST_SIZE;
  const unknowns = degree * model.states.size;
  if (degree > most.degree || (degree > 1 && unknowns > most.unknowns)) {
    throw new WorkLimitExceeded(`an extension of degree ${degree}, which makes ${unknowns} unknowns,`);
  }
  if (isBounded && !expandsWithin(rightSidesOf(model), BOUNDS.terms))
    throw new WorkLimitExceeded("expanding the model");
}
