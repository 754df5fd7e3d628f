// The exact input-output equations. A modular system finds the order of the steps and the degree of every result.
import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ, type Rational } from "../../../algebra/arithmetic/rational.ts";
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { primitivePartIn } from "../../../algebra/polynomial/gcd.ts";
import { reduceModulo } from "../../../algebra/polynomial/modular.ts";
import { normalize } from "../../../algebra/polynomial/normalize.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { pseudoRemainder, resultant } from "../../../algebra/polynomial/resultant.ts";
import type { Model } from "../../../model/types.ts";
import { Eliminator, type Exchange, UnluckyChoice } from "./elimination.ts";
import { type ModularSystem, withModularSystem } from "./modular-system.ts";
import { emptyPlan, extendPlan, optionsOf, type Plan, withLinearExchanges } from "./plan.ts";
import { countRoots, properComponent, SUM } from "./primality.ts";
import { outputEquations, PolynomialSystem, type Projections } from "./system.ts";

export interface IoEquations {
  /** For each output, by its highest derivative: the irreducible equation in that and in lower derivatives. */
  readonly projections: Projections<Rational>;
  /** Equations in several leaders, which rule out the projections' solutions that the model lacks. */
  readonly joint: readonly Polynomial[];
}

/** The model is rational. */
export function ioEquations(model: Model, random: Random): IoEquations {
  const system = new PolynomialSystem(model);
  return withModularSystem(system, random, (modular) => {
    const plan = wholePlan(modular);
    const eliminator = exactEliminator(system, modular.field, modular.jet, plan.degrees);
    const stages = [system.equations];
    for (const [step, exchange] of plan.exchanges.entries()) stages.push(eliminator.exchange(stages[step], exchange));
    const last = outputEquations(stages[plan.exchanges.length]);
    const projections = new Map(last.map(([leader, equation]) => [leader, normalize(equation)]));

    const component = properComponent(modular, new Map(outputEquations(plan.projections)), random);
    if (!component) return { projections, joint: [] };
    const links = plan.exchanges.flatMap((exchange, step) => linksAt(modular, stages[step], exchange));
    const roots = countRoots(modular, [...projections.values(), ...links], [...projections.keys()]);
    const joint = roots === component.degree ? links : [equationForSum(modular, projections, component.sum)];
    return { projections, joint };
  });
}

/** Equations that meet the pivot in one state must take the same root of it, which their own resultants forget. */
function linksAt(
  { system, field, jet }: ModularSystem,
  projections: Projections<Rational>,
  exchange: Exchange,
): Polynomial[] {
  const { state } = exchange;
  const pivot = projections.get(exchange.leader) as Polynomial;
  if (pivot.degreeIn(state) === 1) return [];
  const reduced = outputEquations(exactEliminator(system, field, jet).prolong(projections, exchange))
    .filter(([, equation]) => system.statesIn(equation).join() === state)
    .map(([leader, equation]) => ({ leader, rest: pseudoRemainder(equation, pivot, state) }))
    .filter(({ rest }) => rest.degreeIn(state) > 0);
  return reduced
    .slice(1)
    .map(({ leader, rest }, index) => {
      const previous = reduced[index];
      return primitivePartIn(resultant(previous.rest, rest, state), [previous.leader, leader]);
    })
    .filter((link) => !link.isZero());
}

function wholePlan(modular: ModularSystem): Plan {
  for (let plan = emptyPlan(modular); ; ) {
    plan = withLinearExchanges(modular, plan);
    const [next] = optionsOf(modular.system, plan.projections);
    if (!next) return plan;
    plan = extendPlan(modular, plan, next);
  }
}

function exactEliminator(
  { signals }: PolynomialSystem,
  field: PrimeField,
  zero: ReadonlyMap<string, number>,
  degrees?: readonly number[],
): Eliminator<Rational> {
  const vanishingFactor = (polynomial: Polynomial) => {
    const found = factor(polynomial).factors.find((part) => reduceModulo(part.factor, field).evaluate(zero) === 0);
    if (!found) throw new UnluckyChoice();
    return found.factor;
  };
  return new Eliminator(signals, vanishingFactor, degrees);
}

/** The minimal polynomial of a sum of leaders, at that sum. */
function equationForSum(
  { system, field, jet }: ModularSystem,
  projections: Projections<Rational>,
  sum: Polynomial,
): Polynomial {
  const zero = new Map(jet).set(SUM, reduceModulo(sum, field).evaluate(jet));
  const definition = Polynomial.variable(QQ, SUM).sub(sum);
  const minimal = exactEliminator(system, field, zero).withoutLeaders(definition, SUM, projections);
  return normalize(minimal.substitute(new Map([[SUM, sum]])));
}
