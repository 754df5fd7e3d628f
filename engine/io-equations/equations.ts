// The exact input-output equations. A specimen finds the order of the steps and the degree of every result.
import type { PrimeField } from "../arithmetic/prime-field.ts";
import type { Random } from "../arithmetic/random.ts";
import { QQ, type Rational } from "../arithmetic/rational.ts";
import type { Model } from "../model/types.ts";
import { factor } from "../polynomial/factor/factor.ts";
import { reduceModulo } from "../polynomial/modular.ts";
import { normalize } from "../polynomial/normalize.ts";
import { Polynomial } from "../polynomial/polynomial.ts";
import { Eliminator, UnluckyChoice } from "./elimination.ts";
import { emptyPlan, extendPlan, optionsOf, type Plan, withLinearExchanges } from "./plan.ts";
import { SUM, separatingSum } from "./primality.ts";
import { type Specimen, withSpecimen } from "./specimen.ts";
import { outputEquations, PolynomialSystem, type Projections } from "./system.ts";

export interface IoEquations {
  /** For each output, by its highest derivative: the irreducible equation in that and in lower derivatives. */
  readonly projections: Projections<Rational>;
  /** Present if the projections have solutions that the model lacks. It rules those out. */
  readonly joint: Polynomial | null;
}

/** The model is rational. */
export function ioEquations(model: Model, random: Random): IoEquations {
  const system = new PolynomialSystem(model);
  return withSpecimen(system, random, (specimen) => {
    const plan = wholePlan(specimen);
    const eliminator = exactEliminator(system, specimen.field, specimen.jet, plan.degrees);
    const exact = plan.exchanges.reduce((current, next) => eliminator.exchange(current, next), system.equations);
    const projections = new Map(outputEquations(exact).map(([leader, equation]) => [leader, normalize(equation)]));
    const sum = separatingSum(specimen, new Map(outputEquations(plan.projections)), random);
    return { projections, joint: sum && jointEquation(specimen, projections, sum) };
  });
}

function wholePlan(specimen: Specimen): Plan {
  for (let plan = emptyPlan(specimen); ; ) {
    plan = withLinearExchanges(specimen, plan);
    const [next] = optionsOf(specimen.system, plan.projections);
    if (!next) return plan;
    plan = extendPlan(specimen, plan, next);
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
function jointEquation(
  { system, field, jet }: Specimen,
  projections: Projections<Rational>,
  sum: Polynomial,
): Polynomial {
  const zero = new Map(jet).set(SUM, reduceModulo(sum, field).evaluate(jet));
  const definition = Polynomial.variable(QQ, SUM).sub(sum);
  const minimal = exactEliminator(system, field, zero).withoutLeaders(definition, SUM, projections);
  return normalize(minimal.substitute(new Map([[SUM, sum]])));
}
