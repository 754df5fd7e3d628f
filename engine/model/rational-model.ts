// Models whose right sides are expanded into rational functions.
import { QQ } from "../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import { rightSidesOf } from "./model.ts";
import { fromRationalFunction, toRationalFunctions } from "./rational.ts";
import type { Model } from "./types.ts";

export type Functions = ReadonlyMap<string, RationalFunction>;

/** A model with every right side in lowest terms. */
export interface RationalModel {
  readonly states: Functions;
  readonly outputs: Functions;
  readonly inputs: readonly string[];
}

export function variable(name: string): RationalFunction {
  return RationalFunction.variable(QQ, name);
}

export function dependsOn(f: { variables: readonly string[] }, names: readonly string[]): boolean {
  return f.variables.some((name) => names.includes(name));
}

export function mapValues<From, To>(map: ReadonlyMap<string, From>, change: (value: From) => To): Map<string, To> {
  return new Map([...map].map(([name, value]) => [name, change(value)]));
}

export function expandModel(model: Model): RationalModel {
  const functions = toRationalFunctions(rightSidesOf(model));
  const table = (names: Iterable<string>, offset: number) =>
    new Map([...names].map((name, index) => [name, functions[offset + index]]));
  return {
    states: table(model.states.keys(), 0),
    outputs: table(model.outputs.keys(), model.states.size),
    inputs: model.inputs,
  };
}

export function toModel(model: RationalModel, known: readonly string[]): Model {
  const order = [...model.inputs, ...model.states.keys()];
  const expressions = (table: Functions) => mapValues(table, (f) => fromRationalFunction(f, order));
  return { states: expressions(model.states), outputs: expressions(model.outputs), inputs: model.inputs, known };
}

export function functionsOf(model: RationalModel): RationalFunction[] {
  return [...model.states.values(), ...model.outputs.values()];
}

export function mapFunctions(model: RationalModel, change: (f: RationalFunction) => RationalFunction): RationalModel {
  return { states: mapValues(model.states, change), outputs: mapValues(model.outputs, change), inputs: model.inputs };
}

export function renameModel(model: RationalModel, names: ReadonlyMap<string, string>): RationalModel {
  const renamed = mapFunctions(model, (f) => f.rename(names));
  return { ...renamed, states: new Map([...renamed.states].map(([name, rate]) => [names.get(name) ?? name, rate])) };
}

/** The derivative along the given rates; every other name is constant. `restrict` is applied to all but the rates. */
export function lieDerivative(
  f: RationalFunction,
  rates: Pick<Functions, "get">,
  restrict = (g: RationalFunction) => g,
): RationalFunction {
  const numerator = RationalFunction.of(f.numerator);
  const denominator = RationalFunction.of(f.denominator);
  const along = (part: RationalFunction) =>
    part.variables.reduce(
      (total, name) => {
        const rate = rates.get(name);
        return rate ? total.add(restrict(part.derivative(name)).mul(rate)) : total;
      },
      RationalFunction.constant(QQ, QQ.zero),
    );
  return along(numerator)
    .sub(restrict(f).mul(along(denominator)))
    .div(restrict(denominator));
}

/** In the states and the inputs. Parameters may stand below the line. */
export function isPolynomialModel(model: RationalModel): boolean {
  const names = [...model.states.keys(), ...model.inputs];
  return functionsOf(model).every((f) => !dependsOn(f.denominator, names));
}
