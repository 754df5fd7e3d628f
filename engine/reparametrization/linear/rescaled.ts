// A linear model that keeps its compartments, each in a scale that the outputs can tell.

import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { Jacobian } from "../../identifiability/points.ts";
import type { Ranks } from "../../identifiability/slice/slice.ts";
import { parametersOf } from "../../model/model.ts";
import { functionsOf, variable } from "../../model/rational-model.ts";
import { signOf } from "../../model/signs.ts";
import type { Model } from "../../model/types.ts";
import { type LinearForm, linearForm, type Term } from "./form.ts";
import { expandLinear, FRACTIONS } from "./system.ts";

/**
 * The model in multiples of its own states, if that makes its coefficients locally identifiable. A state keeps its
 * scale if it can. Otherwise it is scaled so that it enters an output, or a state nearer to one, with the factor 1.
 */
export function rescaledForm(model: Model, ranks: Ranks, random: Random): LinearForm | null {
  const system = ranks.observableDimension === model.states.size ? expandLinear(model) : null;
  if (!system) return null;
  const names = [...model.states.keys()];
  const origin = new Map([...names, ...model.inputs].map((name) => [name, QQ.zero]));
  const unscaled = functionsOf(system).map((f): Term[] =>
    [
      ...names.map((name, index) => ({ coefficient: f.derivative(name), of: index })),
      ...model.inputs.map((input) => ({ coefficient: f.derivative(input), of: input })),
      { coefficient: f.specialize(origin), of: null },
    ].filter(({ coefficient }) => !coefficient.isZero()),
  );

  // A scale that is not chosen yet is one more unknown, which adds 1 to the rank of the coefficients.
  const open = new Set(names.keys());
  const scales = names.map((name) => variable(`#scale ${name}`));
  const scaled = (row: number, { coefficient, of }: Term): Term => {
    const factor = coefficient.mul(scales[row] ?? FRACTIONS.one);
    return { coefficient: typeof of === "number" ? factor.div(scales[of]) : factor, of };
  };
  const rows = () => unscaled.map((terms, row) => terms.map((term) => scaled(row, term)));
  const unknown = parametersOf(model).filter((name) => !model.known.includes(name));
  const jacobian = new Jacobian([...unknown, ...scales.flatMap((scale) => scale.variables)], random);
  const isIdentifiable = () =>
    jacobian.span(
      rows()
        .flat()
        .map((term) => term.coefficient),
    ).rank ===
    ranks.transcendenceDegree - model.known.length + open.size;
  if (!isIdentifiable()) return null;

  // An array's iterator also visits what is added on the way.
  const reached = [...unscaled.keys()].slice(names.length);
  for (const row of reached) {
    for (const { coefficient, of } of unscaled[row]) {
      if (typeof of !== "number" || !open.delete(of)) continue;
      reached.push(of);
      scales[of] = FRACTIONS.one;
      if (!isIdentifiable()) scales[of] = positive(coefficient.mul(scales[row] ?? FRACTIONS.one));
    }
  }
  return linearForm(
    names.map((name, index) => variable(name).mul(scales[index])),
    rows(),
    model.known,
    random,
  );
}

const positive = (f: RationalFunction) => (signOf(f) < 0 ? f.neg() : f);
