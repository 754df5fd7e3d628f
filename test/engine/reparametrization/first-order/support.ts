import { expect } from "vitest";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { expandModel, lieDerivative } from "../../../../engine/model/rational-model.ts";

/** From "x' = ...; y = ...", with the input u if it occurs. */
export function modelJson(text, known = []) {
  const sides = text.split(";").map((line) => line.split("=").map((side) => side.trim()));
  const table = (primed) =>
    Object.fromEntries(
      sides.filter(([name]) => name.endsWith("'") === primed).map(([n, f]) => [n.replace("'", ""), f]),
    );
  return { states: table(true), outputs: table(false), inputs: /\bu\b/.test(text) ? ["u"] : [], known };
}

export const parseAll = (formulas) => new Map(Object.entries(formulas).map(([n, f]) => [n, parseRationalFunction(f)]));

/** The map sends the old model's trajectories to the new one's, with the same outputs. */
export function expectSameBehaviour(oldModel, newModel, meaning, minimalPolynomial?) {
  const expectEqual = (written, expected) => {
    const { numerator } = written.substitute(meaning).sub(expected);
    expect(numerator.isZero() || (minimalPolynomial && numerator.divideExactly(minimalPolynomial) !== null)).toBe(true);
  };
  for (const [name, output] of oldModel.outputs) expectEqual(newModel.outputs.get(name), output);
  for (const [name, rate] of newModel.states) expectEqual(rate, lieDerivative(meaning.get(name), oldModel.states));
}

export const expand = (json) => expandModel(modelFromJson(json));
