import { flattenPolynomial } from "../../algebra/polynomial/factor/fractions.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { type Functions, lieDerivative, mapValues, type RationalModel } from "../../model/rational-model.ts";
import { CONIC_COORDINATES, parametrizeConic } from "./conic/parametrize.ts";
import type { Point } from "./conic/point.ts";
import type { Conic } from "./conic/reduce.ts";
import { conicFormOf, onConic } from "./conic-form.ts";
import type { Constants } from "./constants.ts";
import { nest } from "./nested.ts";
import { STATE } from "./one-state.ts";
import { lineOf } from "./rational-point.ts";

/** An observable one-state model, written over its identifiable field with two states that lie on a conic. */
export interface ConicModel {
  readonly conic: Conic;
  /** Its states are CONIC_COORDINATES. */
  readonly model: RationalModel;
  /** Those states, in STATE and the old parameters. */
  readonly coordinates: Functions;
}

export function conicModelOf(model: RationalModel, identifiable: GeneratedField): ConicModel {
  const form = conicFormOf(lineOf(model), identifiable);
  const [x, y, z] = form.quadratics.map(flattenPolynomial);
  const coordinates = new Map(CONIC_COORDINATES.map((name, index) => [name, [x, y][index].div(z)]));
  const rewrite = (f: RationalFunction) => onConic(nest(f, [STATE, ...model.inputs]), form, identifiable);
  return {
    conic: form.conic,
    coordinates,
    model: {
      states: mapValues(coordinates, (coordinate) => rewrite(lieDerivative(coordinate, model.states))),
      outputs: mapValues(model.outputs, rewrite),
      inputs: model.inputs,
    },
  };
}

/** The one-state model that a point gives, and its state as a function of CONIC_COORDINATES. */
export function projectFrom(
  { conic, model }: ConicModel,
  point: Point,
  constants: Constants,
): { model: RationalModel; state: RationalFunction } {
  const { coordinates, inverse } = parametrizeConic(conic, point, STATE, constants);
  const reduce = (f: RationalFunction) => constants.reduce(f, [STATE, ...model.inputs]);
  const pullBack = (f: RationalFunction) => reduce(f.substitute(coordinates));
  const [[name, coordinate]] = coordinates;
  const rate = pullBack(model.states.get(name) as RationalFunction).div(reduce(coordinate.derivative(STATE)));
  const states = new Map([[STATE, reduce(rate)]]);
  return { model: { states, outputs: mapValues(model.outputs, pullBack), inputs: model.inputs }, state: inverse };
}
