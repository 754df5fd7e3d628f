// One unseen direction less: its invariants take the place of the names that it moves.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { rational } from "../../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { isDefinedOn } from "../../identifiability/slice/slice.ts";
import { topologicalOrder } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import type { Functions } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import { candidatesFrom, costOf } from "./candidates.ts";
import { afterChange, simplified } from "./equations.ts";
import { curveCoefficients } from "./invariants.ts";
import { readingCost } from "./polish.ts";
import { meaningsAfter, type Quotient } from "./quotient.ts";
import { sectionAt } from "./section.ts";
import { NODE_WORK, TERM_WORK, type Work } from "./work.ts";

/** Each name that serves as the curves' parameter gives other coefficients. More than this seldom give shorter ones. */
const CURVE_PARAMETERS_TRIED = 4;
/** Zero takes terms out of the model, and 1 takes factors out. 2 is for where those are poles. */
const VALUES_TRIED = [0, 1, 2].map((value) => rational(value));

/** The coefficients of the curves' equations, by the name that serves as their parameter. */
type Curves = Map<string, RationalFunction[][]>;

/** Null if no one name of the direction serves as a rational parameter of its curves. */
export function withoutDirection(
  quotient: Quotient,
  direction: Functions,
  random: Random,
  work: Work,
): Quotient | null {
  const isState = (name: string) => quotient.model.states.has(name);
  const states = [...direction.keys()].filter(isState);
  const ofParameters = new Map([...direction].filter(([name]) => !isState(name)));
  const parameters = [...ofParameters.keys()];
  const byParameter = curvesAlong(direction, parameters, random, work);
  if (byParameter.size > 0) return bestSection(quotient, direction, byParameter, [], random, work);
  // As with y = c*x^2. The new parameters must be free of states, so they come from curves of the parameters alone.
  const byState = curvesAlong(direction, states, random, work);
  if (byState.size === 0) return null;
  const more = [...curvesAlong(ofParameters, parameters, random, work).values()].flat();
  return bestSection(quotient, direction, byState, more, random, work);
}

function curvesAlong(direction: Functions, names: readonly string[], random: Random, work: Work): Curves {
  const length = (name: string) => termCount(direction.get(name) as RationalFunction);
  const curves: Curves = new Map();
  for (const name of names.toSorted((a, b) => length(a) - length(b))) {
    const relations = curves.size < CURVE_PARAMETERS_TRIED && curveCoefficients(direction, name, random, work);
    if (relations) curves.set(name, relations);
  }
  return curves;
}

/** Tries each of the curves' parameters as the name that goes, and keeps the shortest equations and map. */
function bestSection(
  quotient: Quotient,
  direction: Functions,
  curves: Curves,
  moreRelations: readonly RationalFunction[][],
  random: Random,
  work: Work,
): Quotient | null {
  const states = [...quotient.model.states.keys()];
  const relations = [...moreRelations, ...[...curves.values()].flat()];
  for (const coefficients of relations) {
    work.spend(TERM_WORK * coefficients.length * coefficients.reduce((total, f) => total + termCount(f), 0));
  }
  const found = candidatesFrom(relations, direction);
  const costs = new Map(found.map((f) => [f, costOf(f.substitute(quotient.meanings), states)]));
  const cost = (f: RationalFunction) => costs.get(f) as number;
  const candidates = found.sort((a, b) => cost(a) - cost(b));

  let best: (Quotient & { cost: number }) | undefined;
  for (const name of curves.keys()) {
    for (const value of VALUES_TRIED) {
      const change = sectionAt([...direction.keys()], states, [name, value], candidates, work);
      const model = change && afterChange(quotient.model, change);
      if (!model || !isDefinedOn(model, new Map(), random)) continue;
      work.spend(NODE_WORK * topologicalOrder(rightSidesOf(model)).length);
      const changed = { model, meanings: meaningsAfter(quotient, change) };
      const total = [...change.invariants.values()].reduce((sofar, f) => sofar + cost(f), readingCost(changed));
      if (!best || total < best.cost) best = { ...changed, cost: total };
      if (value.num > 0n) break;
    }
  }
  return best ? { model: simplified(best.model, quotient.model, work), meanings: best.meanings } : null;
}
