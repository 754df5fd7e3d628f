import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import type { Exchange } from "./elimination.ts";
import type { ModularSystem } from "./modular-system.ts";
import { outputEquations, type PolynomialSystem, type Projections } from "./system.ts";

/** The search among orders of linear exchanges ends after it has made this many terms. */
const SEARCH_TERMS = 20_000;

/** Exchanges, and where they lead for one modular system. */
export interface Plan {
  readonly exchanges: readonly Exchange[];
  /** For an Eliminator that repeats the exchanges. */
  readonly degrees: readonly number[];
  readonly projections: Projections<number>;
}

export interface Option extends Exchange {
  readonly degree: number;
  readonly terms: number;
}

export function emptyPlan(modular: ModularSystem): Plan {
  return { exchanges: [], degrees: [], projections: modular.equations };
}

/** The exchanges that are open, the cheapest first. There are none once the states are gone. */
export function optionsOf(system: PolynomialSystem, projections: Projections<number>): Option[] {
  const options = outputEquations(projections).flatMap(([leader, pivot]) =>
    system.statesIn(pivot).map((state) => {
      const coefficients = pivot.coefficientsIn(state);
      const leading = coefficients.at(-1) as Polynomial<number>;
      const denominator = leading.termCount + leading.totalDegree();
      return { leader, state, degree: coefficients.length - 1, terms: pivot.termCount, denominator };
    }),
  );
  return options.sort((a, b) => a.degree - b.degree || a.denominator - b.denominator || a.terms - b.terms);
}

export function extendPlan(modular: ModularSystem, plan: Plan, exchange: Exchange): Plan {
  const eliminator = modular.eliminator();
  const projections = eliminator.exchange(plan.projections, exchange);
  return { exchanges: [...plan.exchanges, exchange], degrees: [...plan.degrees, ...eliminator.degrees], projections };
}

/**
 * Makes linear exchanges for as long as there are any on pivots of at most `maxTerms` terms. Their order decides the
 * degrees of the resultants that remain, so several orders are tried, the greedy one first.
 */
export function withLinearExchanges(modular: ModularSystem, start: Plan, maxTerms = Number.POSITIVE_INFINITY): Plan {
  const seen = new Set<string>();
  let best = { plan: start, cost: Number.POSITIVE_INFINITY };
  let made = 0;
  const isOver = () => best.cost === 0 || (made > SEARCH_TERMS && Number.isFinite(best.cost));
  const visit = (plan: Plan): void => {
    const options = optionsOf(modular.system, plan.projections);
    const linear = options.filter(({ degree, terms }) => degree === 1 && terms <= maxTerms);
    if (linear.length === 0) {
      const cost = remainingCost(options);
      if (cost < best.cost) best = { plan, cost };
    }
    for (const option of linear) {
      const steps = [...plan.exchanges, option];
      const key = steps
        .flatMap(({ leader, state }) => [leader, state])
        .sort()
        .join();
      if (isOver() || seen.has(key)) continue;
      seen.add(key);
      const next = extendPlan(modular, plan, option);
      for (const equation of next.projections.values()) made += equation.termCount;
      visit(next);
    }
  };
  visit(start);
  return best.plan;
}

/** A guess at the logarithm of the work: each state that is left about squares it. */
function remainingCost(options: readonly Option[]): number {
  if (options.length === 0) return 0;
  const [{ degree, terms }] = options;
  const states = new Set(options.map(({ state }) => state));
  return 2 ** Math.min(states.size, 64) * Math.log(terms * degree ** 3);
}
