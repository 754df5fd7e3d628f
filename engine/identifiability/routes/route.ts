import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Model } from "../../model/types.ts";
import type { Slice } from "../slice/slice.ts";

export interface RouteResult {
  /** They generate the identifiable field. */
  readonly generators: readonly RationalFunction[];
  /** The globally observable states, if the route learned them on its way. */
  readonly observedStates?: readonly string[];
}

/** The model is rational and cut to its outputs, and the slice keeps its ranks. Null if the route gives up. */
export type Route = (model: Model, slice: Slice, random: Random) => RouteResult | null;
