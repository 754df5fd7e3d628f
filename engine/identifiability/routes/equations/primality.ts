// With several outputs, the equations for their leaders may allow combinations of roots that the model does not.
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ } from "../../../algebra/arithmetic/rational.ts";
import { modularBasis } from "../../../algebra/groebner/modular.ts";
import { leadingMonomial } from "../../../algebra/groebner/order.ts";
import { standardMonomials } from "../../../algebra/groebner/staircase.ts";
import { gcd } from "../../../algebra/polynomial/gcd.ts";
import { reduceModulo } from "../../../algebra/polynomial/modular.ts";
import { Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { resultant } from "../../../algebra/polynomial/resultant.ts";
import { Eliminator, UnluckyChoice } from "./elimination.ts";
import type { ModularSystem } from "./modular-system.ts";
import type { Projections } from "./system.ts";
import { vanishingFactor } from "./vanishing-factor.ts";

export const SUM = "##sum";
const POSITION = "##position";
const MAX_BASE = 100;

/** The model's solutions, where they are only some of the combinations of the projections' roots. */
export interface Component {
  /** How many combinations. */
  readonly degree: number;
  /** A sum of leaders with a different value at each combination, so its minimal polynomial picks them out. */
  readonly sum: Polynomial;
}

/** Null if the projections generate a prime ideal. */
export function properComponent(
  modular: ModularSystem,
  projections: Projections<number>,
  random: Random,
): Component | null {
  const nonlinear = [...projections].filter(([leader, equation]) => equation.degreeIn(leader) > 1);
  if (nonlinear.length <= 1) return null;
  const { field, jet, system } = modular;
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
    const degree = eliminator.withoutLeaders(definition, SUM, onLine).degreeIn(SUM);
    return degree === combinations ? null : { degree, sum };
  }
  throw new UnluckyChoice();
}

/** How many values of the leaders the equations allow at a generic value of the other variables. */
export function countRoots(
  { field, jet }: ModularSystem,
  equations: readonly Polynomial[],
  variables: string[],
): number {
  const others = new Map([...jet].filter(([name]) => !variables.includes(name)));
  const images = equations.map((equation) => reduceModulo(equation, field).specialize(others));
  const leads = modularBasis(images, field, { variables }).map((element) => leadingMonomial(element, { variables }));
  return standardMonomials(leads, variables.length).length;
}
