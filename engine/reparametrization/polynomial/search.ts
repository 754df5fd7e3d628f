import { factor } from "../../algebra/polynomial/factor/factor.ts";
import { overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import {
  dependsOn,
  type Functions,
  functionsOf,
  isPolynomialModel,
  lieDerivative,
  mapFunctions,
  type RationalModel,
  variable,
} from "../../model/rational-model.ts";
import { lengthOf, smallest } from "../first-order/nested.ts";
import { inputCoefficients, invertMobius } from "../first-order/one-state.ts";

/** The search ends when the models that it has written add up to this size. */
const MAX_WORK = 6e4;
/** No step may make the model this many times longer than the first. */
const MAX_GROWTH = 6;
/** One degree in a denominator weighs as much as this much text. */
const WEIGHT_OF_POLE = 12;

export interface Coordinates {
  /** Each new state has the name of the one that it replaces. */
  readonly model: RationalModel;
  readonly states: Functions;
}

/** Best first, through birational changes of one state at a time. Null proves nothing. */
export function searchPolynomialForm(given: RationalModel): Coordinates | null {
  const names = [...given.states.keys()];
  const poles = (model: RationalModel) =>
    functionsOf(model).reduce((sum, f) => sum + overFractions(f.denominator, names).totalDegree(), 0);
  const longest = MAX_GROWTH * lengthOf(given);
  const open = [{ model: given, states: new Map(names.map((name) => [name, variable(name)])) as Functions, cost: 0 }];
  const seen = new Set<string>([functionsOf(given).join()]);
  for (let work = 0; work < MAX_WORK && open.length > 0; ) {
    const current = open.sort((a, b) => b.cost - a.cost).pop() as Coordinates;
    const found: Coordinates[] = [];
    for (const [name, coordinate] of moves(current.model)) {
      const model = replaceState(current.model, name, coordinate);
      const [length, key] = [lengthOf(model), functionsOf(model).join()];
      work += length;
      if (work > MAX_WORK) break;
      if (length > longest || seen.has(key)) continue;
      seen.add(key);
      const next = { model, states: new Map(current.states).set(name, coordinate.substitute(current.states)) };
      if (isPolynomialModel(model)) found.push(next);
      else open.push({ ...next, cost: length + WEIGHT_OF_POLE * poles(model) });
    }
    if (found.length > 0) return smallest(found, ({ model }) => lengthOf(model));
  }
  return null;
}

/** Candidates for each state's place: those of degree 1 in it, so that the change can be undone. */
function moves(model: RationalModel): [string, RationalFunction][] {
  const names = [...model.states.keys()];
  const distinct = (list: readonly RationalFunction[]) => [...new Map(list.map((f) => [`${f}`, f])).values()];
  const denominators = distinct(
    functionsOf(model)
      .flatMap(({ denominator }) => factor(denominator).factors)
      .filter((found) => dependsOn(found.factor, names))
      .map((found) => RationalFunction.of(found.factor)),
  );
  const terms = functionsOf(model).flatMap((f) => inputCoefficients(f, model.inputs).above);
  const shared = [...denominators, ...denominators.map((d) => d.inv()), ...terms.filter((f) => !f.isPolynomial())];
  return names.flatMap((name) => {
    const state = variable(name);
    return distinct([state.inv(), ...shared, ...denominators.flatMap((d) => [state.div(d), state.mul(d)])])
      .filter((f) => Math.max(f.numerator.degreeIn(name), f.denominator.degreeIn(name)) === 1)
      .map((f): [string, RationalFunction] => [name, f]);
  });
}

function replaceState(model: RationalModel, name: string, coordinate: RationalFunction): RationalModel {
  const states = new Map(model.states).set(name, lieDerivative(coordinate, model.states));
  const oldState = new Map([[name, invertMobius(coordinate, name)]]);
  return mapFunctions({ ...model, states }, (f) => f.substitute(oldState));
}
