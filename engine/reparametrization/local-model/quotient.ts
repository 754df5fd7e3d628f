// A model on its way to being locally identifiable, and one change of its names.
import type { Functions } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";

/** A model with the old outputs. Its names are old ones, but those in `meanings` stand for functions of the old names. */
export interface Quotient {
  readonly model: Model;
  readonly meanings: Functions;
}

/** A change of what some names stand for, with a rational way back. */
export interface Change {
  /** What each of these names will stand for, in the names as they are now. */
  readonly invariants: Functions;
  /** The names as they are now, in their new meanings. A name that is here alone leaves the model. */
  readonly point: Functions;
}

export function meaningsAfter({ meanings }: Quotient, { invariants, point }: Change): Functions {
  const kept = [...meanings].filter(([name]) => !point.has(name));
  return new Map([...kept, ...[...invariants].map(([name, f]) => [name, f.substitute(meanings)] as const)]);
}
