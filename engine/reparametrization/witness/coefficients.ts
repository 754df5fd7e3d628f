// Functions of the old parameters that lie in F, written in its generators by evaluation and interpolation.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { AlgebraicExtension } from "../../algebra/polynomial/algebraic-extension.ts";
import { interpolateRationalFunctions } from "../../algebra/polynomial/interpolation/interpolate.ts";
import { reduceModulo } from "../../algebra/polynomial/modular.ts";
import { type Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";

/** K as F[alpha] modulo a polynomial. All lists hold coefficients of 1, alpha, alpha^2, ... */
export interface Presentation {
  readonly modulus: readonly RationalFunction[];
  /** Of the parameters that are not generators. */
  readonly images: ReadonlyMap<string, readonly RationalFunction[]>;
}

/** Values of the functions at a value of the generators. Null if one is not a scalar there. */
function evaluator(functions: readonly RationalFunction[], { modulus, images }: Presentation, field: PrimeField) {
  const replaced = [...images.keys()];
  const reduced = (f: RationalFunction) => [f.numerator, f.denominator].map((part) => reduceModulo(part, field));
  const [modulusParts, ...imageParts] = [modulus, ...images.values()].map((list) => list.map(reduced));
  const collected = (part: Polynomial<number>) =>
    part.collect(replaced).map((t) => ({ ...t, key: t.exponents.join() }));
  const parts = functions.map((f) => reduced(f).map(collected));

  return (point: ReadonlyMap<string, number>): number[] | null => {
    const at = (list: Polynomial<number>[][]) => list.map(([p, q]) => field.div(p.evaluate(point), q.evaluate(point)));
    const algebra = new AlgebraicExtension(field, at(modulusParts));
    const parameters = imageParts.map((list) => algebra.reduce(at(list)));
    const monomials = new Map<string, readonly number[]>();
    const monomial = (exponents: readonly number[], key = exponents.join()): readonly number[] => {
      let value = monomials.get(key);
      if (value) return value;
      const k = exponents.findIndex(Boolean);
      value = k < 0 ? algebra.one : algebra.mul(monomial(exponents.with(k, exponents[k] - 1)), parameters[k]);
      monomials.set(key, value);
      return value;
    };
    const vector = (terms: ReturnType<typeof collected>) => {
      const sum = new Array<number>(algebra.degree).fill(0);
      for (const { exponents, key, coefficient } of terms) {
        const scale = coefficient.evaluate(point);
        for (const [j, entry] of monomial(exponents, key).entries())
          sum[j] = field.add(sum[j], field.mul(scale, entry));
      }
      return sum;
    };
    const ratios = parts.flatMap(([numerator, denominator]) => {
      const [above, below] = [vector(numerator), vector(denominator)];
      const pivot = Math.max(below.findIndex(Boolean), 0);
      const ratio = field.div(above[pivot], below[pivot]);
      return above.every((entry, j) => entry === field.mul(ratio, below[j])) ? ratio : [];
    });
    return ratios.length === parts.length ? ratios : null;
  };
}

/** Null if one of them is outside F, or is too large to interpolate. */
export function inGenerators(
  functions: readonly RationalFunction[],
  presentation: Presentation,
  random: Random,
): RationalFunction[] | null {
  if (functions.length === 0) return [];
  const { modulus, images } = presentation;
  const variables = variablesOf([...functions, ...modulus, ...[...images.values()].flat()]).filter(
    (c) => !images.has(c),
  );
  const evaluators = new Map<number, ReturnType<typeof evaluator>>();
  const evaluate = (field: PrimeField, points: number[][]) =>
    points.map((point) => {
      try {
        const valuesAt = evaluators.get(field.prime) ?? evaluator(functions, presentation, field);
        evaluators.set(field.prime, valuesAt);
        return valuesAt(new Map(variables.map((name, index) => [name, point[index]])));
      } catch (error) {
        if (error instanceof DivisionByZero) return null;
        throw error;
      }
    });
  const field = randomPrimeField(random);
  if (!evaluate(field, [variables.map(() => field.random(random))])[0]) return null;
  const found = interpolateRationalFunctions({ variables, count: functions.length, evaluate }, random);
  return found.every((f) => f !== null) ? found : null;
}
