// Projection-based elimination (Dong, Goodbrake, Harrington and Pogudin 2023). The variables that are not leaders
// are independent, and each step trades a state among them for a derivative of an output.
import { gcdWithCofactors, primitivePartIn } from "../../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { resultant } from "../../../algebra/polynomial/resultant.ts";
import { derivativeOf, type Projections, signalOf } from "./system.ts";

/** An output's equation is solved for a state. */
export interface Exchange {
  readonly leader: string;
  readonly state: string;
}

/** The irreducible factor of a squarefree polynomial, primitive in the leader, that vanishes on the solutions. */
export type FactorChooser<T> = (polynomial: Polynomial<T>, leader: string, degree?: number) => Polynomial<T>;

/** A choice of prime or point turned out not to be generic. */
export class UnluckyChoice extends Error {
  constructor() {
    super("the elimination met a point that is not generic: try another seed");
    this.name = "UnluckyChoice";
  }
}

export class Eliminator<T> {
  /** The degree in its leader of each result of `eliminate` so far. */
  readonly degrees: number[] = [];
  private readonly signals: ReadonlySet<string>;
  private readonly chooseFactor: FactorChooser<T>;
  private readonly knownDegrees: readonly number[];

  /**
   * `signals` are the names that vary in time. The degrees of an earlier run with the same steps spare the search for
   * factors that are not there.
   */
  constructor(signals: ReadonlySet<string>, chooseFactor: FactorChooser<T>, knownDegrees: readonly number[] = []) {
    this.signals = signals;
    this.chooseFactor = chooseFactor;
    this.knownDegrees = knownDegrees;
  }

  exchange(projections: Projections<T>, exchange: Exchange): Projections<T> {
    const pivot = projections.get(exchange.leader) as Polynomial<T>;
    const entries = [...this.prolong(projections, exchange)];
    return new Map(entries.map(([name, equation]) => [name, this.eliminate(equation, name, pivot, exchange.state)]));
  }

  /** The first half of an exchange: the pivot gives way to its derivative, and the state's rate is dropped. */
  prolong(projections: Projections<T>, { leader, state }: Exchange): Projections<T> {
    const pivot = projections.get(leader) as Polynomial<T>;
    if (pivot.degreeIn(state) === 0) throw new UnluckyChoice();
    const { field } = pivot;
    const parts = pivot.variables
      .filter((name) => this.signals.has(signalOf(name)))
      .map((name) => pivot.derivative(name).mul(Polynomial.variable(field, derivativeOf(name))));
    const others = new Map([...projections].filter(([name]) => name !== leader));
    const next = derivativeOf(leader);
    const derived = this.withoutLeaders(Polynomial.sum(field, parts), next, others);
    const kept = [...projections].filter(([name]) => name !== derivativeOf(state));
    return new Map(kept.map(([name, equation]) => (name === leader ? [next, derived] : [name, equation])));
  }

  /** Eliminates the projections' leaders from an equation for `target`, those of low degree first. */
  withoutLeaders(equation: Polynomial<T>, target: string, projections: Projections<T>): Polynomial<T> {
    return [...projections]
      .sort(([a, first], [b, second]) => first.degreeIn(a) - second.degreeIn(b))
      .reduce((rest, [leader, pivot]) => this.eliminate(rest, target, pivot, leader), equation);
  }

  /** The irreducible equation for the leader that is left once the pivot has taken the variable out. */
  eliminate(equation: Polynomial<T>, leader: string, pivot: Polynomial<T>, variable: string): Polynomial<T> {
    if (equation.degreeIn(variable) === 0) return equation;
    const known = this.knownDegrees.at(this.degrees.length);
    let result = primitivePartIn(resultant(equation, pivot, variable), [leader]);
    if (result.degreeIn(leader) === 0) throw new UnluckyChoice();
    if (result.degreeIn(leader) !== known && pivot.degreeIn(variable) > 1) {
      result = gcdWithCofactors(result, result.derivative(leader)).left;
      // The norm of an equation that is linear in its leader is a power of an irreducible one.
      if (result.degreeIn(leader) !== known && equation.degreeIn(leader) > 1) {
        result = this.chooseFactor(result, leader, known);
      }
    }
    if (known !== undefined && result.degreeIn(leader) !== known) throw new UnluckyChoice();
    this.degrees.push(result.degreeIn(leader));
    return result;
  }
}
