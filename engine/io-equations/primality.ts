// With several outputs, the equations for their leaders may allow combinations of roots that the model does not.
import type { Random } from "../arithmetic/random.ts";
import { QQ } from "../arithmetic/rational.ts";
import { gcd } from "../polynomial/gcd.ts";
import { reduceModulo } from "../polynomial/modular.ts";
import { Polynomial, variablesOf } from "../polynomial/polynomial.ts";
import { resultant } from "../polynomial/resultant.ts";
import { Eliminator, UnluckyChoice } from "./elimination.ts";
import type { Specimen } from "./specimen.ts";
import type { Projections } from "./system.ts";
import { vanishingFactor } from "./vanishing-factor.ts";

/** Internal variables: an output's name cannot be empty or start with the mark. */
export const SUM = "##sum";
const POSITION = "##position";
const MAX_BASE = 100;

/**
 * Null if the projections generate a prime ideal. Otherwise a sum of leaders that takes a different value at each
 * combination of roots, so that its minimal polynomial picks out the model's component.
 */
export function separatingSum(specimen: Specimen, projections: Projections<number>, random: Random): Polynomial | null {
  const nonlinear = [...projections].filter(([leader, equation]) => equation.degreeIn(leader) > 1);
  if (nonlinear.length <= 1) return null;
  const { field, jet, system } = specimen;
  const combinations = nonlinear.reduce((count, [leader, equation]) => count * equation.degreeIn(leader), 1);

  // By Bertini's theorem the components stay whole over a random line in the independent variables.
  const independent = variablesOf([...projections.values()]).filter((name) => !projections.has(name));
  const position = Polynomial.variable(field, POSITION);
  const line = new Map(
    independent.map((name) => [
      name,
      position.scale(field.random(random)).add(Polynomial.constant(field, jet.get(name) as number)),
    ]),
  );
  const onLine = new Map(nonlinear.map(([leader, equation]) => [leader, equation.substitute(line)]));
  const origin = new Map([[POSITION, 0]]);

  for (let base = 1; base <= MAX_BASE; base++) {
    const parts = nonlinear.map(([leader], k) =>
      Polynomial.variable(QQ, leader).scale(QQ.pow(QQ.fromInteger(base), k)),
    );
    const sum = Polynomial.sum(QQ, parts);
    const definition = Polynomial.variable(field, SUM).sub(reduceModulo(sum, field));
    const values = [...onLine].reduce(
      (rest, [leader, equation]) => resultant(rest, equation.specialize(origin), leader),
      definition,
    );
    if (values.degreeIn(SUM) < combinations || !gcd(values, values.derivative(SUM)).isConstant()) continue;
    const zero = new Map([...jet, ...origin]).set(SUM, reduceModulo(sum, field).evaluate(jet));
    const eliminator = new Eliminator<number>(system.signals, (polynomial, leader) =>
      vanishingFactor(field, polynomial, leader, zero, random),
    );
    return eliminator.withoutLeaders(definition, SUM, onLine).degreeIn(SUM) === combinations ? null : sum;
  }
  throw new UnluckyChoice();
}
