// Models whose one state is STATE: a vector field and some functions on the projective line.

import { linearRoot } from "../../algebra/polynomial/linear-root.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { mapValues, type RationalModel, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import { smallest } from "./nested.ts";

export const STATE = "#state";

export function rateOf(model: RationalModel): RationalFunction {
  return model.states.get(STATE) as RationalFunction;
}

/** As a function of the inputs, scaled so that one coefficient below the line is 1. */
export function inputCoefficients(
  f: RationalFunction,
  inputs: readonly string[],
): { above: RationalFunction[]; below: RationalFunction[] } {
  const [above, below] = [f.numerator, f.denominator].map((part) =>
    part.collect(inputs).map(({ coefficient }) => RationalFunction.of(coefficient)),
  );
  const unit = smallest(below, sizeOf);
  return { above: above.map((c) => c.div(unit)), below: below.map((c) => c.div(unit)) };
}

/** What the outputs determine of the line, free of the inputs: nonconstant functions, and vector fields' rates. */
export function structureOf(model: RationalModel): { functions: RationalFunction[]; rates: RationalFunction[] } {
  const { above: rates, below } = inputCoefficients(rateOf(model), model.inputs);
  const ofOutputs = [...model.outputs.values()].flatMap((f) =>
    Object.values(inputCoefficients(f, model.inputs)).flat(),
  );
  return { functions: [...ofOutputs, ...below].filter((f) => f.variables.includes(STATE)), rates };
}

/** The model in a new state, given the old one as a function of it. Both are called STATE. */
export function changeState(model: RationalModel, oldState: RationalFunction): RationalModel {
  const image = new Map([[STATE, oldState]]);
  return {
    states: new Map([[STATE, rateOf(model).substitute(image).div(oldState.derivative(STATE))]]),
    outputs: mapValues(model.outputs, (output) => output.substitute(image)),
    inputs: model.inputs,
  };
}

/** Of a function of degree 1 in `name`. */
export function invertMobius({ numerator, denominator }: RationalFunction, name = STATE): RationalFunction {
  const level = numerator.sub(denominator.mul(variable("#level").numerator));
  return linearRoot(level, name).rename(new Map([["#level", name]]));
}

export function compose(outer: RationalFunction, inner: RationalFunction): RationalFunction {
  return outer.substitute(new Map([[STATE, inner]]));
}

/** A point of the line; null is infinity. */
export type LinePoint = RationalFunction | null;

/** The old state as a function of a new one that has its pole at the point. */
export function moveToInfinity(point: LinePoint): RationalFunction {
  return point ? point.add(variable(STATE).inv()) : variable(STATE);
}
