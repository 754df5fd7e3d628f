import type { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { cutToOutputs, parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import type { Identifiability, Verdict } from "../../result.ts";
import { analyseLocally, type LocalAnalysis } from "../local/analyse.ts";
import { termAssumptions } from "../local/terms/assumptions.ts";
import { separateRegimes, withEverythingSeen } from "./bounds.ts";
import { type SwitchedModel, sampleRegimes } from "./sample.ts";

const BY_REGIME =
  "an experiment may start in any regime that the nominal parameters allow, and one knows which regime is active";

/** The part of a switched model that its outputs depend on. */
export const observedPart = (model: Model) => cutToOutputs(model) as SwitchedModel;

/**
 * The local verdicts of a model with regimes. A name is identifiable if the regimes show it, each taken alone. It is
 * not if a symmetry moves it that also keeps every switch and event. Any other is open.
 */
export function regimeVerdicts(
  whole: Model,
  random: Random,
): { identifiability: Identifiability; assumptions: string[] } {
  const model = observedPart(whole);
  const regimes = sampleRegimes(model);
  const separated = separateRegimes(model, regimes);
  const lower = regimes.length > 0 ? analyseLocally(separated.model, random) : null;
  const unknown = [...parametersOf(whole), ...(whole.cancelled ?? [])].filter((name) => !whole.known.includes(name));
  const reached = new Set([...parametersOf(model), ...model.states.keys()]);
  const isShown = (name: string) =>
    lower !== null &&
    (separated.copies.get(name)?.every((copy) => lower.states.get(copy)) ?? lower.parameters.get(name));
  const isSettled = [...unknown, ...model.states.keys()].every((name) => isShown(name) || !reached.has(name));
  const upper = isSettled ? null : analyseIfPossible(withEverythingSeen(model, "up to a factor"), random);
  const verdict = (name: string): [string, Verdict] => {
    if (isShown(name)) return [name, "at-least-local"];
    const isMoved = upper !== null && !upper.parameters.get(name) && !upper.states.get(name);
    return [name, isMoved || !reached.has(name) ? "non" : "open"];
  };
  const identifiability = {
    parameters: Object.fromEntries(unknown.map(verdict)),
    states: Object.fromEntries([...whole.states.keys()].map(verdict)),
    transcendenceDegree: lower?.transcendenceDegree ?? 0,
    observableDimension: Math.min(
      model.states.size,
      Math.floor((lower?.observableDimension ?? 0) / (regimes.length || 1)),
    ),
    experiments: (lower?.experiments ?? 1) * (regimes.length || 1),
    functions: null,
  };
  return { identifiability, assumptions: [BY_REGIME, ...termAssumptions(model)] };
}

/** A switch may be on a term that the local analysis cannot treat. Then nothing is shown to be unidentifiable. */
function analyseIfPossible(model: Model, random: Random): LocalAnalysis | null {
  try {
    return analyseLocally(model, random);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
