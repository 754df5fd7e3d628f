import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { claimName, namesOf } from "../../model/model.ts";
import {
  dependsOn,
  expandModel,
  type Functions,
  functionsOf,
  isPolynomialModel,
  lieDerivative,
  renameModel,
  toModel,
  variable,
} from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { observableForm } from "../first-order/observable.ts";
import { compose, STATE } from "../first-order/one-state.ts";
import { costOfMap, simplifyState } from "../first-order/simplify.ts";
import { whyNotPolynomial } from "./first-order.ts";
import { type Coordinates, searchPolynomialForm } from "./search.ts";

export type PolynomialForm =
  /** `states` gives each new state in the names of the given model. */
  | { readonly model: Model; readonly states: Functions }
  /** `proved` if no polynomial model has the same input-output behaviour. */
  | { readonly reason: string; readonly proved: boolean };

/**
 * An equivalent model, with the same parameters, that is polynomial in its states and inputs. This is decided when the
 * observable dimension is 1, and searched for otherwise. New states avoid the `reserved` names.
 */
export function makePolynomial(given: Model, reserved: readonly string[] = []): PolynomialForm {
  const model = expandModel(given);
  const names = [...model.states.keys()];
  if (isPolynomialModel(model)) return { model: given, states: new Map(names.map((name) => [name, variable(name)])) };
  const present = (found: Coordinates) => nameStates(found, given, new Set([...reserved, ...namesOf(given)]));

  const observable = observableForm(model);
  if (observable) {
    const reason = whyNotPolynomial(observable.model);
    if (reason !== null) return { reason, proved: true };
    const stateAfter = (change: RationalFunction) => compose(change, observable.state);
    const simplified = simplifyState(observable.model, (change) => costOfMap(stateAfter(change)));
    return present({ model: simplified.model, states: new Map([[STATE, stateAfter(simplified.change)]]) });
  }

  const hasInputBelow = ({ denominator }: RationalFunction) => dependsOn(denominator, model.inputs);
  if (functionsOf(model).some(hasInputBelow)) {
    // In a polynomial model the outputs, and their derivatives at a constant input, are polynomials in the input.
    const proved = [...model.outputs.values()].some(
      (f) => hasInputBelow(f) || hasInputBelow(lieDerivative(f, model.states)),
    );
    return { reason: "an input stands in a denominator, and no change of the states removes it", proved };
  }
  const found = searchPolynomialForm(model);
  if (found) return present(found);
  return { reason: "a bounded search through changes of the states found no polynomial form", proved: false };
}

/** A state that is an old one keeps its name. */
function nameStates({ model, states }: Coordinates, given: Model, taken: Set<string>): PolynomialForm {
  const names = new Map(
    [...states].map(([slot, formula], index) => {
      const kept = [...given.states.keys()].find((name) => formula.equals(variable(name)));
      return [slot, kept ?? claimName(states.size === 1 ? "z" : `z${index + 1}`, taken)];
    }),
  );
  return {
    model: toModel(renameModel(model, names), given.known),
    states: new Map([...states].map(([slot, formula]) => [names.get(slot) as string, formula])),
  };
}
