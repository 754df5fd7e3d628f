// Coordinates that follow the outputs' derivatives: each derivative in turn brings in one more state.
import { linearRoot } from "../../../algebra/polynomial/linear-root.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { expandModel, lieDerivative, mapValues, variable } from "../../../model/rational-model.ts";
import { termCount } from "../../../model/size.ts";
import type { Model } from "../../../model/types.ts";
import { MAX_TERMS, ratesWithSignals } from "../last-state/chain.ts";

/** One coordinate, over those of the levels below. */
export interface Level {
  /** A derivative of an output, if that was linear in the new state. Otherwise the state itself. */
  readonly coordinate: string;
  /** In the second case, the derivative, which is of degree 2 in the state. */
  readonly quadratic?: RationalFunction;
  /** The derivative after that, if it holds no further state. */
  readonly next?: RationalFunction;
}

export interface Tower {
  /** The inputs and their derivatives, which lie below all levels. */
  readonly signals: readonly string[];
  readonly levels: readonly Level[];
  /** The next derivatives of the outputs, where the levels reach all their states. */
  readonly ends: readonly RationalFunction[];
}

/** It stops early where no short derivative gives another level. */
export function buildTower(model: Model): Tower {
  const expanded = expandModel(model);
  let { signals, rates } = ratesWithSignals(expanded);
  let ends = [...expanded.outputs.values()];
  const levels: Level[] = [];
  const left = new Set(model.states.keys());
  const isReached = (f: RationalFunction) => !f.variables.some((name) => left.has(name));
  for (let step = nextStep(ends, left); step; step = nextStep(ends, left)) {
    const { end, index, state, degree } = step;
    const next = lieDerivative(end, rates);
    ends = ends.with(index, next);
    left.delete(state);
    if (degree === 2) levels.push({ coordinate: state, quadratic: end, next: isReached(next) ? next : undefined });
    else {
      const coordinate = `#${levels.length}`;
      const solved = new Map([[state, linearRoot(end.sub(variable(coordinate)).numerator, state)]]);
      ends = ends.map((f) => f.substitute(solved));
      rates.delete(state);
      rates = mapValues(rates, (rate) => rate.substitute(solved)).set(coordinate, ends[index]);
      levels.push({ coordinate });
    }
  }
  return { signals, levels, ends: ends.filter(isReached) };
}

/** A linear step is a change of coordinates, so it may hold other new states. A quadratic one may not. */
function nextStep(ends: readonly RationalFunction[], left: ReadonlySet<string>) {
  const steps = ends.flatMap((end, index) => {
    const states = termCount(end) <= MAX_TERMS ? end.variables.filter((name) => left.has(name)) : [];
    return states
      .map((state) => ({ end, index, state, degree: end.degreeIn(state), cost: termCount(end.derivative(state)) }))
      .filter(({ degree }) => degree === 1 || (degree === 2 && states.length === 1));
  });
  return steps.sort((a, b) => a.degree - b.degree || a.cost - b.cost).at(0);
}
