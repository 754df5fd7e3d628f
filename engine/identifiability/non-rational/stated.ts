// With stated experiments, a term's value at each start is known as a formula. So its name can follow it exactly,
// whatever relations the terms obey, and only terms in the parameters are left to be lifted.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { assignedIn, mapAssignments } from "../../model/experiment.ts";
import {
  differentiate,
  mapChildren,
  substitute,
  symbol,
  symbolsOf,
  topologicalOrder,
  ZERO,
} from "../../model/expression.ts";
import { claimName } from "../../model/model.ts";
import type { Assignments, Experiment, Expression, Model } from "../../model/types.ts";
import { excerpt } from "../local/terms/refusal.ts";
import { NotLiftable } from "./rewriter.ts";

/**
 * Gives a name to each term that holds a state, or something that an experiment assigns. The name is a state in the
 * first case, and in the second one more thing that the experiments assign. Throws NotLiftable.
 */
export function nameChangingTerms(model: Model, taken: Set<string>): { model: Model; terms: Assignments } {
  const stated = [...(model.experiments ?? [])];
  const signals = [...model.inputs, ...(model.unknownInputs ?? [])];
  const changing = new Set([...model.states.keys(), ...signals, ...stated.flatMap(([, one]) => assignedIn(one))]);
  const terms = new Map<string, Expression>();
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) as Expression;
  const lift = (root: Expression, names = changing) => {
    if (!holdsAny(root, names)) return root;
    for (const node of topologicalOrder([root], images)) {
      const isNamed = (node.kind === "call" || node.kind === "realPower") && holdsAny(node, changing);
      const name = isNamed && claimName(`w${terms.size + 1}`, taken);
      if (name) terms.set(name, node);
      images.set(node, name ? symbol(name) : mapChildren(node, image));
    }
    return image(root);
  };

  const stateNames = new Set(model.states.keys());
  const states = mapAssignments(model.states, lift);
  const outputs = mapAssignments(model.outputs, lift);
  const lifted = stated.map(([, { set, events }]) => ({
    // The names in a setting are true parameters, so only time can change it.
    set: mapAssignments(set, (value) => lift(value, stateNames)),
    events: events.map((event) => mapAssignments(event.set, lift)),
  }));
  // A Map's iterator also visits what is added on the way: the rate of a sine brings its cosine.
  for (const [name, term] of terms) {
    if (holdsAny(term, stateNames)) states.set(name, lift(differentiate([term], model.states)[0]));
  }

  const experiments = stated.map(([name, experiment], index) => {
    const follow = new Follower(experiment, terms, stateNames, new Set(signals));
    const own = lifted[index];
    return [
      name,
      {
        ...experiment,
        initial: new Map([...mapAssignments(experiment.initial, (value) => follow.settled(value)), ...follow.starts()]),
        set: new Map([...own.set, ...follow.settings(experiment.set)]),
        rest:
          experiment.rest &&
          new Map([...experiment.rest, ...follow.settings(new Map([...experiment.set, ...experiment.rest]))]),
        events: experiment.events.map(({ at, set }, k) => ({
          at: follow.settled(at),
          set: new Map([...own.events[k], ...follow.jumps(set)]),
        })),
      },
    ] as const;
  });
  return { model: { ...model, states, outputs, experiments: new Map(experiments) }, terms };
}

function holdsAny(formula: Expression, names: ReadonlySet<string>): boolean {
  return symbolsOf([formula]).some((name) => names.has(name));
}

/** The values that one experiment gives to the names of terms. All are formulas in the parameters. */
class Follower {
  constructor(
    private readonly experiment: Experiment,
    private readonly terms: Assignments,
    private readonly states: ReadonlySet<string>,
    private readonly signals: ReadonlySet<string>,
  ) {}

  /** A formula that is read at the start, with the settings put into it if it has terms. */
  settled(formula: Expression): Expression {
    const hasTerms = topologicalOrder([formula]).some(({ kind }) => kind === "call" || kind === "realPower");
    return hasTerms ? this.formulaOf(formula, [this.experiment.set], "at the start") : formula;
  }

  starts(): [string, Expression][] {
    const { initial, set, start = ZERO, rest, steady = [] } = this.experiment;
    const moving = [...this.terms].filter(([, term]) => holdsAny(term, this.states));
    if (moving.length > 0 && (rest || steady.length > 0)) {
      throw new NotLiftable(`${excerpt(moving[0][1])} has no formula at a steady state`);
    }
    return moving.map(([name, term]) => {
      // The rate of a term takes the inputs in it to be constant.
      this.formulaOf(
        term,
        [new Map([...this.states].map((state) => [state, symbol(`#${state}`)])), set],
        "at all times",
      );
      return [name, this.formulaOf(term, [initial, set, new Map([["t", start]])], "at the start")];
    });
  }

  settings(set: Assignments): [string, Expression][] {
    const constant = [...this.terms].filter(([, term]) => !holdsAny(term, this.states));
    return constant.map(([name, term]) => [name, this.formulaOf(term, [set], "at all times")]);
  }

  /** The new values of the terms that an event changes. */
  jumps(event: Assignments): [string, Expression][] {
    const { set, events } = this.experiment;
    const jumping = new Set(events.flatMap((other) => [...other.set.keys()]));
    const lasting = new Map([...set].filter(([name]) => !jumping.has(name)));
    const changed = [...this.terms].filter(([, term]) => holdsAny(term, new Set(event.keys())));
    return changed.map(([name, term]) => [name, this.formulaOf(term, [event, lasting], "after an event", jumping)]);
  }

  private formulaOf(
    term: Expression,
    tables: readonly Assignments[],
    when: string,
    unknown = new Set<string>(),
  ): Expression {
    const refusal = () => new NotLiftable(`${excerpt(term)} has no formula in the parameters ${when}`);
    try {
      const value = tables.reduce((formula, table) => substitute([formula], table)[0], term);
      if ([this.states, this.signals, unknown].some((names) => holdsAny(value, names))) throw refusal();
      return value;
    } catch (error) {
      throw error instanceof DivisionByZero ? refusal() : error;
    }
  }
}
