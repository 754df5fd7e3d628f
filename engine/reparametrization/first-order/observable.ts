import { overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import { contentIn, gcd } from "../../algebra/polynomial/gcd.ts";
import { coordinatesIn } from "../../algebra/polynomial/linear-relations.ts";
import { normalize } from "../../algebra/polynomial/normalize.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { dependsOn, lieDerivative, mapValues, type RationalModel, variable } from "../../model/rational-model.ts";
import { sizeOf } from "../../model/size.ts";
import { integer } from "./nested.ts";
import { inputCoefficients, STATE } from "./one-state.ts";

export interface ObservableForm {
  /** Over the field of the parameters, it generates everything that the outputs determine. */
  readonly state: RationalFunction;
  /** Its one state is STATE. */
  readonly model: RationalModel;
}

/** Null unless the observable dimension is 1. The computation is exact. */
export function observableForm(model: RationalModel): ObservableForm | null {
  const states = [...model.states.keys()];
  const observed = (f: RationalFunction) => {
    const { above, below } = inputCoefficients(f, model.inputs);
    return [...above, ...below].filter((coefficient) => dependsOn(coefficient, states));
  };
  let state = lurothGenerator([...model.outputs.values()].flatMap(observed), states);
  while (state !== null) {
    const generator = state;
    const derivative = lieDerivative(generator, model.states);
    const rate = rewriteIn(derivative, generator, states);
    if (rate) {
      const outputs = mapValues(model.outputs, (output) => rewriteIn(output, generator, states) as RationalFunction);
      return { state, model: { states: new Map([[STATE, rate]]), outputs, inputs: model.inputs } };
    }
    state = lurothGenerator([generator, ...observed(derivative)], states);
  }
  return null;
}

/**
 * Lüroth's theorem: if the functions generate the field of P/Q, the points X on the level set of x are the zeros of
 * P(X)*Q(x) - Q(X)*P(x). If they generate more than a curve's field, the level sets have no common hypersurface.
 */
function lurothGenerator(functions: readonly RationalFunction[], states: readonly string[]): RationalFunction | null {
  if (functions.length === 0) return null;
  const copies = new Map(states.map((name) => [name, `#copy ${name}`]));
  const levelSets = functions.map(({ numerator, denominator }) =>
    numerator.rename(copies).mul(denominator).sub(denominator.rename(copies).mul(numerator)),
  );
  const common = levelSets.toSorted((a, b) => a.termCount - b.termCount).reduce((a, b) => gcd(a, b));
  const pencil = common
    .collect([...copies.values()])
    .map(({ coefficient }) => RationalFunction.of(normalize(coefficient.quotient(contentIn(coefficient, states)))))
    .sort((a, b) => sizeOf(a) - sizeOf(b));
  return pencil.find((member) => !member.equals(pencil[0]))?.div(pencil[0]) ?? null;
}

/** The function of STATE that becomes f when the generator is put in, or null if there is none. */
export function rewriteIn(
  f: RationalFunction,
  generator: RationalFunction,
  states: readonly string[],
): RationalFunction | null {
  const partsOf = ({ numerator, denominator }: RationalFunction) =>
    [numerator, denominator].map((part) => overFractions(part, states));
  const degreeOf = (parts: readonly Polynomial<RationalFunction>[]) => Math.max(...parts.map((p) => p.totalDegree()));
  const [parts, [p, q]] = [partsOf(f), partsOf(generator)];
  const degree = degreeOf(parts) / degreeOf([p, q]);
  if (!Number.isInteger(degree)) return null;
  const basis = Array.from({ length: degree + 1 }, (_, power) => p.pow(power).mul(q.pow(degree - power)));
  const [above, below] = parts.map((part) =>
    coordinatesIn(basis, part)?.reduceRight(
      (sum, coefficient) => sum.mul(variable(STATE)).add(coefficient),
      integer(0),
    ),
  );
  return above && below ? above.div(below) : null;
}
