// Two rational functions of one variable that differ by a fractional linear change of it, as equations in that change.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import type { Recorded } from "../../../algebra/arithmetic/tape.ts";
import { squarefreePartsIn } from "../../../algebra/polynomial/factor/squarefree.ts";
import { primitivePartIn } from "../../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import type { Equation, FibreSystem } from "../../fibre/system.ts";

/** The coefficients of a binary form, which are polynomials in the parameters. */
type Form = readonly Polynomial[];

/** numerator / (scale * the product of the poles' forms, each to its order). The change keeps each pole's order. */
export interface Split {
  readonly numerator: Form;
  readonly scale: Polynomial;
  readonly poles: readonly { readonly form: Form; readonly order: number }[];
}

export function splitByPoles(f: RationalFunction, state: string): Split {
  const degree = f.degreeIn(state);
  const { field } = f;
  const formOf = (part: Polynomial, length: number) => {
    const coefficients = part.coefficientsIn(state);
    return Array.from({ length }, (_, power) => coefficients[power] ?? Polynomial.zero(field));
  };
  const atInfinity = degree - f.denominator.degreeIn(state);
  const parts =
    f.denominator.degreeIn(state) > 0 ? squarefreePartsIn(primitivePartIn(f.denominator, [state]), state) : [];
  if (atInfinity > 0 && !parts.some(({ multiplicity }) => multiplicity === atInfinity))
    parts.push({ factor: Polynomial.one(field), multiplicity: atInfinity });
  const poles = parts.map(({ factor, multiplicity: order }) => ({
    form: formOf(factor, factor.degreeIn(state) + 1 + Number(order === atInfinity)),
    order,
  }));
  const whole = parts.reduce(
    (total, { factor, multiplicity }) => total.mul(factor.pow(multiplicity)),
    Polynomial.one(field),
  );
  return { numerator: formOf(f.numerator, degree + 1), scale: f.denominator.quotient(whole), poles };
}

/** The unknown parameters give the same functions as the point's, after one change of the state for all of them. */
export function requireEquivalent(system: FibreSystem, functions: readonly Split[], random: Random): void {
  const { tape, point } = system;
  const onTape = (p: Polynomial) => p.mapCoefficients(tape, (c) => tape.fromRational(c));
  const unknown = (p: Polynomial): Equation => {
    for (const name of p.variables) system.coordinate(name);
    return onTape(p).specialize(system.constants);
  };
  const known = (p: Polynomial): Recorded => onTape(p).evaluate(point);
  const [a, b, c] = [0, 1, 2].map(() => system.auxiliary(1));
  // The matrix counts only up to a factor. A random linear form does not vanish on it, so that form can be 1.
  const d = [a, b, c].reduce(
    (rest, entry) => rest.add(entry.scale(tape.fromInteger(tape.field.random(random)))),
    system.constant(tape.one),
  );
  system.inverse(a.mul(d).sub(b.mul(c)));
  const x = Polynomial.variable(tape, "#x");
  const [above, below] = [a.mul(x).add(b), c.mul(x).add(d)];

  /** Returns the factor by which the unknown form falls short of the changed one. */
  const match = (form: Form): Equation => {
    const terms = form.map((coefficient, power) =>
      above
        .pow(power)
        .mul(below.pow(form.length - 1 - power))
        .scale(known(coefficient)),
    );
    const changed = Polynomial.sum(tape, terms).coefficientsIn("#x");
    const factor = system.auxiliary(2);
    for (const [power, coefficient] of form.entries())
      system.require(factor.mul(unknown(coefficient)).sub(changed[power] ?? system.constant(tape.zero)));
    return factor;
  };
  for (const { numerator, scale, poles } of functions) {
    const factors = poles.reduce(
      (total, { form, order }) => total.mul(match(form).pow(order)),
      system.constant(known(scale)),
    );
    system.require(match(numerator).mul(unknown(scale)).sub(factors));
  }
}
