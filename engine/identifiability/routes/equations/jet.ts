import type { Field } from "../../../algebra/arithmetic/field.ts";
import { repeatedProduct } from "../../../algebra/arithmetic/power.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { type Univariate, UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { evaluate } from "../../../model/expression.ts";
import type { Model } from "../../../model/types.ts";
import { derivativeOf, outputVariable } from "./system.ts";

/** Power series cut after `precision` terms. Only one with a constant term has an inverse. */
function truncatedSeries<T>(base: Field<T>, precision: number): Field<Univariate<T>> {
  const ring = new UnivariateRing(base);
  const series: Field<Univariate<T>> = {
    zero: ring.zero,
    one: ring.one,
    characteristic: base.characteristic,
    fromInteger: (value) => ring.trim([base.fromInteger(value)]),
    add: (a, b) => ring.add(a, b),
    sub: (a, b) => ring.sub(a, b),
    neg: (a) => ring.neg(a),
    mul: (a, b) => ring.trim(ring.mul(a, b).slice(0, precision)),
    div: (a, b) => series.mul(a, series.inv(b)),
    inv(a) {
      const inverse = [base.inv(a[0] ?? base.zero)];
      for (let k = 1; k < precision && a.length > 1; k++) {
        let sum = base.zero;
        for (let j = 1; j <= k && j < a.length; j++) sum = base.add(sum, base.mul(a[j], inverse[k - j]));
        inverse.push(base.neg(base.mul(sum, inverse[0])));
      }
      return ring.trim(inverse);
    },
    pow: (a, exponent) => repeatedProduct(exponent < 0 ? series.inv(a) : a, Math.abs(exponent), ring.one, series.mul),
    isZero: (a) => a.length === 0,
    equals: (a, b) => ring.equals(a, b),
    format: (a) => ring.toPolynomial(a, "t").toString(),
  };
  return series;
}

/**
 * The parameters, and the derivatives up to `order` of every state, input and output at the start of a random
 * trajectory. The field may be any algebra over a large prime field. Throws DivisionByZero at a pole.
 */
export function randomJet<T>(
  model: Model,
  field: Field<T>,
  parameterValues: ReadonlyMap<string, T>,
  order: number,
  random: Random,
): Map<string, T> {
  const ring = new UnivariateRing(field);
  const draw = (length: number) => ring.trim(Array.from({ length }, () => field.fromInteger(random.seed())));
  const signals = new Map<string, Univariate<T>>([
    ...[...model.states.keys()].map((state) => [state, draw(1)] as const),
    ...model.inputs.map((input) => [input, draw(order + 1)] as const),
  ]);
  const constants = [...parameterValues].map(([name, value]) => [name, ring.trim([value])] as const);
  const expand = (rightSides: Model["states"], precision: number) => {
    const values = evaluate(
      [...rightSides.values()],
      truncatedSeries(field, precision),
      new Map([...constants, ...signals]),
    );
    return [...rightSides.keys()].map((name, index) => [name, values[index]] as const);
  };
  for (let precision = 1; precision <= order; precision++) {
    for (const [state, rate] of expand(model.states, precision)) {
      const integral = rate.slice(0, precision).map((value, k) => field.div(value, field.fromInteger(k + 1)));
      signals.set(state, ring.trim([signals.get(state)?.[0] ?? field.zero, ...integral]));
    }
  }
  for (const [output, series] of expand(model.outputs, order + 1)) signals.set(outputVariable(output), series);

  const jet = new Map(parameterValues);
  for (const [signal, series] of signals) {
    let factorial = field.one;
    for (let k = 0; k <= order; k++) {
      jet.set(derivativeOf(signal, k), field.mul(series[k] ?? field.zero, factorial));
      factorial = field.mul(factorial, field.fromInteger(k + 1));
    }
  }
  return jet;
}
