// Members of the identifiable field, from a tower whose states the outputs determine once the parameters are given.
//
// The levels up to each one span the functions of the states that are algebraic over the derivatives so far. That field
// does not depend on which of several equivalent parameter sets is used. So a function that is the same for all of them
// gives others one level down: its coefficients at a linear level, and its trace at a quadratic one.

import { rational } from "../../../algebra/arithmetic/rational.ts";
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { squarefreePartsIn } from "../../../algebra/polynomial/factor/squarefree.ts";
import { primitivePartIn } from "../../../algebra/polynomial/gcd.ts";
import { linearRoot } from "../../../algebra/polynomial/linear-root.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { leadingCoefficientIn } from "../../../algebra/polynomial/resultant.ts";
import { variable } from "../../../model/rational-model.ts";
import { termCount } from "../../../model/size.ts";
import { nullAtPole } from "../../local/tangent.ts";
import { simplestFirst } from "../equations/subset.ts";
import type { Level, Tower } from "./tower.ts";

const VALUE = "#value";
/** Of each level's functions, only this many of the simplest go on. */
const MAX_FUNCTIONS = 60;
/** A trace has about the square of these terms before they cancel. */
const MAX_TRACE_TERMS = 300;

export function membersOfTower({ signals, levels, ends }: Tower): readonly RationalFunction[] {
  return signals.reduce(split, levels.reduceRight(levelDown, ends));
}

function split(functions: readonly RationalFunction[], name: string): readonly RationalFunction[] {
  return simplestFirst(functions.flatMap((f) => factoredCoefficients(f, name))).slice(0, MAX_FUNCTIONS);
}

function levelDown(functions: readonly RationalFunction[], level: Level): readonly RationalFunction[] {
  const { coordinate, quadratic, next } = level;
  if (!quadratic) return split(functions, coordinate);
  const pivot = quadratic.sub(variable(VALUE)).numerator.coefficientsIn(coordinate);
  // The trace loses the part that changes sign between the two roots. That of the square keeps it.
  const squares = functions.filter((f) => termCount(f) ** 2 <= MAX_TRACE_TERMS).map((f) => f.pow(2));
  const short = functions.filter((f) => termCount(f) <= MAX_TRACE_TERMS);
  const traces = [...short, ...squares].map((f) => trace(f, coordinate, pivot));
  return split([...branchValues(pivot), ...(next ? growthAtPoles(quadratic, next, coordinate) : []), ...traces], VALUE);
}

/** A total differs from one experiment to the next. A member of degree 1 in it serves as one more linear level. */
export function withoutTotal(functions: readonly RationalFunction[], total: string): readonly RationalFunction[] {
  const link = functions.find((f) => f.degreeIn(total) === 1);
  if (!link) return functions.filter(({ variables }) => !variables.includes(total));
  const solved = new Map([[total, linearRoot(link.sub(variable(VALUE)).numerator, total)]]);
  const short = functions.filter((f) => termCount(f) <= MAX_TRACE_TERMS);
  return split(
    short.map((f) => f.substitute(solved)),
    VALUE,
  );
}

/** The leading coefficient, and those of the monic factor of each multiplicity, which are far shorter than the whole's. */
function factoredCoefficients(f: RationalFunction, name: string): RationalFunction[] {
  if (!f.variables.includes(name)) return [f];
  const parts = [f.numerator, f.denominator];
  const factors = parts
    .filter((part) => part.degreeIn(name) > 0)
    .flatMap((part) => squarefreePartsIn(primitivePartIn(part, [name]), name));
  const [above, below] = parts.map((part) => leadingCoefficientIn(part, name));
  return [
    RationalFunction.of(above, below),
    ...factors.flatMap(({ factor }) =>
      factor.coefficientsIn(name).map((part) => RationalFunction.of(part, leadingCoefficientIn(factor, name))),
    ),
  ];
}

/** The sum and the squared difference of the two values that a function of degree 2 takes only once. */
function branchValues([c, b, a]: readonly Polynomial[]): RationalFunction[] {
  const [constant, slope, square] = discriminant(a, b, c).coefficientsIn(VALUE);
  if (!square) return slope ? [RationalFunction.of(constant, slope)] : [];
  return [
    RationalFunction.of(slope, square),
    RationalFunction.of(discriminant(square, slope, constant), square.pow(2)),
  ];
}

const discriminant = (a: Polynomial, b: Polynomial, c: Polynomial) => b.mul(b).sub(a.mul(c).scale(rational(4)));

/** Where f has two simple poles, f'/f^3 mostly has a limit at each. These are the sum and the product of the two. */
function growthAtPoles(f: RationalFunction, derivative: RationalFunction, state: string): RationalFunction[] {
  const poles = factor(f.denominator).factors.filter((part) => part.factor.degreeIn(state) > 0);
  if (poles.length !== 2) return [];
  const [first, second] = poles.map(({ factor: pole }) => {
    const [vanishing, root] = [RationalFunction.of(pole), new Map([[state, linearRoot(pole, state)]])];
    const residue = f.mul(vanishing).substitute(root);
    return nullAtPole(() => derivative.mul(vanishing.pow(3)).substitute(root).div(residue.pow(3)));
  });
  return first && second ? [first.add(second), first.mul(second)] : [];
}

/** The sum of the function's values at the two roots of a*x^2 + b*x + c. */
function trace(f: RationalFunction, state: string, [c, b, a]: readonly Polynomial[]): RationalFunction {
  if (!f.variables.includes(state)) return f;
  const length = f.degreeIn(state) + 1;
  const zero = Polynomial.zero(f.field);
  // With w = a*x, which has w^2 = -b*w - a*c, each part becomes p + q*w over the same power of a.
  const [[p, q], [r, s]] = [f.numerator, f.denominator].map((part) => {
    const coefficients = part.coefficientsIn(state);
    let [constant, slope] = [zero, zero];
    for (let k = length - 1; k >= 0; k--) {
      const next = (coefficients[k] ?? zero).mul(a.pow(length - 1 - k));
      [constant, slope] = [next.sub(slope.mul(a).mul(c)), constant.sub(slope.mul(b))];
    }
    return [constant, slope];
  });
  const [conjugate, acs] = [r.sub(s.mul(b)), s.mul(a).mul(c)];
  const above = p.mul(conjugate.add(r)).add(q.mul(acs.add(acs).sub(r.mul(b))));
  return RationalFunction.of(above, r.mul(conjugate).add(s.mul(acs)));
}
