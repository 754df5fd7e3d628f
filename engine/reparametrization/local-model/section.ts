// A rational way back from the invariants of a direction to the names that it moves.
import { QQ, type Rational } from "../../algebra/arithmetic/rational.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { dependsOn, type Functions, mapValues, variable } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import type { Change } from "./quotient.ts";
import { TERM_WORK, type Work } from "./work.ts";

/** A longer way back would make the equations unreadable. */
const MAX_SECTION_TERMS = 120;

/**
 * Gives `fixed` the value, and solves the earliest candidates that allow it for one name each. Null if some name is
 * left over. The new parameters, one fewer than the old, come first and from candidates without states. So if `fixed`
 * is a state, one old parameter is solved for from a new state, which takes the place of `fixed`.
 */
export function sectionAt(
  group: readonly string[],
  states: readonly string[],
  [fixed, value]: readonly [string, Rational],
  candidates: readonly RationalFunction[],
  work: Work,
): Change | null {
  const invariants = new Map<string, RationalFunction>();
  let point: Functions = new Map([[fixed, RationalFunction.constant(QQ, value)]]);
  const solveOne = (open: readonly string[], pool: readonly RationalFunction[]) => {
    for (const candidate of pool) {
      if (!dependsOn(candidate, group) || [...invariants.values()].includes(candidate)) continue;
      work.spend(TERM_WORK * termCount(candidate) * point.size);
      const f = nullAtPole(() => candidate.substitute(point));
      const name = f && termCount(f) <= MAX_SECTION_TERMS && open.findLast((other) => f.degreeIn(other) === 1);
      if (!f || !name) continue;
      const place = dependsOn(candidate, states) && !states.includes(name) ? fixed : name;
      const solution = new Map([[name, solvedFor(name, f, variable(`#${place}`))]]);
      const next = nullAtPole(() => mapValues(point, (g) => g.substitute(solution)));
      if (!next) continue;
      point = new Map([...next, ...solution]);
      invariants.set(place, candidate);
      return true;
    }
    return false;
  };
  const parameters = group.filter((name) => !states.includes(name));
  const open = (names: readonly string[]) => names.filter((name) => !point.has(name));
  const [withStates, without] = [true, false].map((kind) => candidates.filter((f) => dependsOn(f, states) === kind));
  while (invariants.size < parameters.length - 1) if (!solveOne(open(parameters), without)) return null;
  while (open(group).length > 0) if (!solveOne(open(group), withStates)) return null;
  const names = new Map(group.map((name) => [`#${name}`, name]));
  return { invariants, point: mapValues(point, (f) => f.rename(names)) };
}

/** The change by which the name stands for f. Null unless f has degree 1 in it. */
export function renaming(name: string, f: RationalFunction): Change | null {
  if (f.degreeIn(name) !== 1) return null;
  const back = solvedFor(name, f, variable(`#${name}`)).rename(new Map([[`#${name}`, name]]));
  return { invariants: new Map([[name, f]]), point: new Map([[name, back]]) };
}

/** The solution of f = level, for f of degree 1 in the name. */
function solvedFor(name: string, f: RationalFunction, level: RationalFunction): RationalFunction {
  const equation = f.numerator.sub(level.numerator.mul(f.denominator));
  const [constant, slope = Polynomial.zero(QQ)] = equation.coefficientsIn(name);
  return RationalFunction.of(constant.neg(), slope);
}
