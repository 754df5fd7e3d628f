// Trades all states but one for derivatives of the outputs, by equations that are linear in the state that goes.

import type { Random } from "../../../algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../algebra/arithmetic/rational.ts";
import { coefficientsIn } from "../../../algebra/polynomial/coefficients.ts";
import { linearRoot } from "../../../algebra/polynomial/linear-root.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { rightSidesOf } from "../../../model/model.ts";
import {
  expandModel,
  type Functions,
  lieDerivative,
  type RationalModel,
  variable,
} from "../../../model/rational-model.ts";
import { expandsWithin, termCount } from "../../../model/size.ts";
import type { Model } from "../../../model/types.ts";

/** A derivative with more terms takes longer to cancel than the other routes take to answer. */
export const MAX_TERMS = 400;
/** The outputs' derivatives are random integers below this, so that a special value is as unlikely as modulo a prime. */
export const VALUE_BOUND = 2 ** 30;

/** A derivative of an output, and the state for which it is solved. */
interface Link {
  readonly derivative: RationalFunction;
  readonly state: string;
}

export interface Chain {
  readonly links: readonly Link[];
  readonly last: string;
  /** The next derivative of each output. */
  readonly ends: readonly RationalFunction[];
  /** The inputs and their derivatives. */
  readonly signals: readonly string[];
  /** Whether the ends show all that the outputs determine. */
  readonly isWhole?: boolean;
}

/** With the signals at random values, and with each link solved at a random value of its derivative. */
class Section {
  private readonly solved: Functions[];

  constructor(
    signals: readonly string[],
    private readonly random: Random,
  ) {
    this.solved = [new Map(signals.map((name) => [name, this.draw()]))];
  }

  restrict(f: RationalFunction): RationalFunction {
    return this.solved.reduce((g, values) => g.substitute(values), f);
  }

  /** The function, already restricted, must be of degree 1 in the state. */
  solve(f: RationalFunction, state: string): void {
    this.solved.push(new Map([[state, linearRoot(f.sub(this.draw()).numerator, state)]]));
  }

  undo(): void {
    this.solved.pop();
  }

  private draw(): RationalFunction {
    return RationalFunction.constant(QQ, rational(1 + this.random.below(VALUE_BOUND)));
  }
}

/** The ends as functions of the last state and the parameters, at random values of the lower derivatives. */
export function endsAtRandom({ links, ends, signals }: Chain, random: Random): RationalFunction[] {
  const section = new Section(signals, random);
  for (const { derivative, state } of links) section.solve(section.restrict(derivative), state);
  return ends.map((end) => section.restrict(end));
}

/**
 * A model of one state needs no link. Its ends are the outputs and their derivatives, split by the inputs. A change of
 * the state that keeps all those keeps the outputs and the rate.
 */
function wholeChain(chain: Chain, rates: Functions): Chain {
  const derivatives = chain.ends.map((end) => lieDerivative(end, rates));
  if (derivatives.some((f) => termCount(f) > MAX_TERMS)) return chain;
  const ends = [...chain.ends, ...derivatives].flatMap((f) => coefficientsIn(f, chain.signals).coefficients);
  return { ...chain, ends, isWhole: true };
}

/** The inputs with as many derivatives as there are states, and the rates of those and of the states. */
export function ratesWithSignals({ states, inputs }: RationalModel) {
  const orders = Array.from({ length: states.size + 1 }, (_, order) => "'".repeat(order));
  const signals = inputs.flatMap((input) => orders.map((primes) => input + primes));
  return { signals, rates: new Map([...states, ...signals.map((name) => [name, variable(`${name}'`)] as const)]) };
}

/** Null if there is no chain of short derivatives. */
export function findChain(model: Model, random: Random): Chain | null {
  if (!expandsWithin(rightSidesOf(model), 100 * MAX_TERMS)) return null;
  const expanded = expandModel(model);
  const { states, outputs } = expanded;
  const { signals, rates } = ratesWithSignals(expanded);
  const derivatives = new Map<RationalFunction, RationalFunction>();
  const section = new Section(signals, random);

  const extend = (links: readonly Link[], ends: readonly RationalFunction[]): Chain | null => {
    const left = [...states.keys()].filter((state) => !links.some((link) => link.state === state));
    if (left.length === 1) return { links, last: left[0], ends, signals };
    const options = ends.flatMap((derivative, index) => {
      const f = termCount(derivative) <= MAX_TERMS ? section.restrict(derivative) : null;
      return left.flatMap((state) => (f && f.degreeIn(state) === 1 ? [{ derivative, index, f, state }] : []));
    });
    const cost = ({ f, state }: (typeof options)[number]) => termCount(f) + termCount(f.derivative(state));
    for (const { derivative, index, f, state } of options.sort((a, b) => cost(a) - cost(b))) {
      if (!derivatives.has(derivative)) derivatives.set(derivative, lieDerivative(derivative, rates));
      const next = derivatives.get(derivative) as RationalFunction;
      if (termCount(next) > MAX_TERMS) continue;
      section.solve(f, state);
      const chain = extend([...links, { derivative, state }], ends.with(index, next));
      if (chain) return chain;
      section.undo();
    }
    return null;
  };
  const chain = states.size > 0 ? extend([], [...outputs.values()]) : null;
  return chain?.links.length === 0 ? wholeChain(chain, rates) : chain;
}
