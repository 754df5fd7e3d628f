import type { Random } from "../arithmetic/random.ts";
import { QQ } from "../arithmetic/rational.ts";
import { interpolateValues } from "../identifiability/fibre/interpolate.ts";
import type { Generator } from "../identifiability/pool.ts";
import { modelFromJson } from "../model/json.ts";
import { parseRationalFunction } from "../model/rational.ts";
import { Polynomial } from "../polynomial/polynomial.ts";
import { RationalFunction } from "../polynomial/rational-function.ts";
import type { Reparametrization } from "../result.ts";
import type { Rewritten } from "./descent.ts";
import type { ObservableField } from "./observable-field.ts";

/**
 * Extends the states of a reparametrization of the specialized model to all parameter values. Null if the outputs do
 * not determine one of them, since then it need have no extension.
 */
export function carryBack(
  field: ObservableField,
  parameters: ReadonlyMap<string, Generator>,
  found: Reparametrization,
  random: Random,
): Rewritten | null {
  const states = new Map<string, Generator>();
  for (const name of Object.keys(found.model.states)) {
    const onSlice = parseRationalFunction(found.states[name]);
    const whole = field.identified.slice.size === 0 ? onSlice : extended(field, onSlice, found.constant, random);
    if (!whole) return null;
    states.set(name, { onSlice, whole });
  }
  return { model: modelFromJson(found.model), parameters, states };
}

function extended(
  field: ObservableField,
  f: RationalFunction,
  constant: Reparametrization["constant"],
  random: Random,
): RationalFunction | null {
  const parts = constant ? coordinatesOver(f, constant) : [f];
  const restricted = parts.map((part) => part.specialize(field.slice));
  const [first, second] = interpolateValues(field.fibres([]), restricted, random);
  if (!constant) return first;
  return first && second && first.add(second.mul(RationalFunction.variable(QQ, constant.name)));
}

/** The a and b of f = a + b*c, for a quadratic constant c. */
function coordinatesOver(f: RationalFunction, { name, polynomial }: NonNullable<Reparametrization["constant"]>) {
  const [q, p] = parseRationalFunction(polynomial).numerator.monic().coefficientsIn(name);
  const zero = Polynomial.zero(QQ);
  // Horner's rule, with c^2 = -p*c - q.
  const reduced = (part: Polynomial) =>
    part.coefficientsIn(name).reduceRight(([a, b], next) => [next.sub(b.mul(q)), a.sub(b.mul(p))], [zero, zero]);
  const [a, b] = reduced(f.denominator);
  const conjugate = a.sub(b.mul(p.add(Polynomial.variable(QQ, name))));
  const [norm] = reduced(f.denominator.mul(conjugate));
  return reduced(f.numerator.mul(conjugate)).map((part) => RationalFunction.of(part, norm));
}
