// Judges an answer by numbers alone, without the engine's own notions of units and signs.
import { expect } from "vitest";
import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { fromFormulas, parseRationalFunction } from "../../../../engine/model/rational.ts";

const meaningsOf = ({ reparametrization: { parameters, states } }) => [
  ...fromFormulas({ ...parameters, ...states }).values(),
];

const valueAt = (f, value) => f.evaluate(new Map(f.variables.map((name) => [name, value(name)])));

/** A change of units multiplies each name by `factorOf`. A homogeneous function then changes by one factor everywhere. */
export function expectHomogeneous(result, factorOf, random) {
  for (const f of [...meaningsOf(result), ...result.identifiability.functions.map(parseRationalFunction)]) {
    const [first, second] = [0, 1].map(() => {
      const point = new Map(f.variables.map((name) => [name, rational(1 + random.below(1e6))]));
      const changed = valueAt(f, (name) => QQ.mul(point.get(name), factorOf(name)));
      return QQ.div(changed, f.evaluate(point));
    });
    expect(first, `${f}`).toEqual(second);
  }
}

/** The new names that are not positive at these values of the old ones, with 1 for the rest. */
export function notPositiveAt(result, values) {
  return meaningsOf(result)
    .filter((f) => valueAt(f, (name) => values[name] ?? QQ.one).num <= 0n)
    .map(String);
}

export function expectPositiveTerms(result) {
  for (const f of meaningsOf(result)) expect(`${f}`).not.toContain("-");
}
