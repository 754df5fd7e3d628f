// What is not smooth. A switch on constants is settled at their nominal values. Any other gets a name in the equations.
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { InputError } from "../../errors.ts";
import {
  childrenOf,
  differentiate,
  negate,
  number,
  power,
  product,
  substitute,
  subtract,
  sum,
  symbol,
  symbolsOf,
  ZERO,
} from "../../model/expression.ts";
import { claimName } from "../../model/model.ts";
import { formatExpression } from "../../model/print.ts";
import { holds, operandsOf, STEP_FUNCTIONS } from "../../model/regimes.ts";
import { fromDouble, toDouble } from "../../model/simulation/floating.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Comparison, Expression, Relation, StepFunction, Switch } from "../../model/types.ts";
import { ALWAYS, type Condition, keyOfTests, NEVER, not, type Test } from "./condition.ts";

export const TIME = "t";

export interface Surroundings {
  /** Whether the name follows the solution: a state, or what an event on a state may change. */
  isState(name: string): boolean;
  /** Whether it changes in some other way. */
  isInput(name: string): boolean;
  /** The value of a constant in each condition that the model is used in. */
  nominals(name: string): readonly (number | undefined)[];
  /** The names in use, to which those of switches are added. */
  readonly names: Set<string>;
  /** No simulation starts before this time. */
  readonly earliest: number;
  /** Whether experiments will give each switch its values, which they cannot do for a switch on a state. */
  readonly isStated: boolean;
}

/** For a single moment, at which nothing varies. */
export function onConstantsAlone(nominal: (name: string) => number | undefined): Surroundings {
  const never = () => false;
  return {
    isState: never,
    isInput: never,
    nominals: (name) => [nominal(name)],
    names: new Set(),
    earliest: 0,
    isStated: false,
  };
}

type NumberedComparison = Comparison & Test;

export type Truth = Condition<NumberedComparison>;

export class Switches {
  readonly table = new Map<string, Switch>();
  /** The parameters whose nominal values settled a switch. */
  readonly settledBy = new Set<string>();
  /** Whether a comparison was settled by time being past the start, or by its holding only at an instant. */
  ignoresInstants = false;
  private readonly onStates = new Set<string>();
  private readonly comparisons = new Map<string, NumberedComparison>();
  private readonly namesByKey = new Map<string, string>();
  private readonly ids = new Map<Expression, number>();
  private readonly surroundings: Surroundings;
  private keepsInstants = false;

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  /** Whether the name is a state, or a switch that depends on one. */
  followsState(name: string): boolean {
    return this.onStates.has(name) || this.surroundings.isState(name);
  }

  /** Builds a trigger. Unlike in a rate, it matters there whether time is compared by `>`, `>=` or `=`. */
  withInstants<T>(build: () => T): T {
    this.keepsInstants = true;
    try {
      return build();
    } finally {
      this.keepsInstants = false;
    }
  }

  /** `element` names the switch in a refusal. */
  compare(left: Expression, relation: ">" | "=", right: Expression, element: string): Truth {
    const difference = subtract(left, right);
    if (difference.kind === "number") return holds(Number(difference.value.num), relation, 0) ? ALWAYS : NEVER;
    const names = this.namesUnder([left, right], element);
    if (!names.some((name) => this.varies(name))) {
      const outcomes = this.atNominal([left, right], names, element, ([a, b]) => Number(holds(a, relation, b)));
      if (outcomes.length > 1) return this.test(left, relation, right);
      return outcomes[0] ? ALWAYS : NEVER;
    }
    const isOnTimeAlone = names.every((name) => name === TIME || !this.varies(name));
    if (!isOnTimeAlone || this.keepsInstants) return this.test(left, relation, right);
    if (relation === "=") return this.apartFromInstants(NEVER);
    const [slope] = differentiate([difference], TIME);
    if (slope.kind !== "number" || slope === ZERO) {
      const isReversed = this.comparisons.has(this.keyOf(">", [right, left]));
      return isReversed ? not(this.test(right, ">", left)) : this.test(left, ">", right);
    }
    const [offset] = substitute([difference], new Map([[TIME, ZERO]]));
    const terms = offset.kind === "sum" ? offset.terms : [offset];
    const moment = sum(terms.map((term) => product([negate(power(slope, -1)), term])));
    return slope.value.num > 0n ? this.after(moment, ">") : not(this.after(moment, ">="));
  }

  /** A function that is constant between its jumps, such as floor. */
  stepwise(kind: StepFunction, operand: Expression, element: string): Expression {
    const names = this.namesUnder([operand], element);
    const outcomes = names.some((name) => this.varies(name))
      ? []
      : this.atNominal([operand], names, element, ([value]) => STEP_FUNCTIONS[kind](value));
    if (outcomes.length !== 1) return this.named(this.keyOf(kind, [operand]), { kind, operand });
    if (Number.isFinite(outcomes[0])) return number(fromDouble(outcomes[0]));
    throw new InputError("unsupported", `${element} has no finite value here`);
  }

  /** 1 where the condition holds, and 0 elsewhere. */
  indicator(truth: Truth): Expression {
    return sum(truth.map(({ coefficient, tests }) => product([number(coefficient), ...this.conjunction(tests)])));
  }

  /** Tests that will be taken as generic inputs share one, since a product of such inputs would be another signal. */
  private conjunction(tests: readonly NumberedComparison[]): Expression[] {
    const isAlone = ({ left, right }: Comparison) =>
      this.surroundings.isStated || symbolsOf([left, right]).some((name) => this.followsState(name));
    const groups = [tests.filter((test) => !isAlone(test)), ...tests.filter(isAlone).map((test) => [test])];
    return groups
      .filter((group) => group.length > 0)
      .map((group) => {
        const all = group.map(({ left, relation, right }) => ({ left, relation, right }));
        return this.named(keyOfTests(group), { kind: "test", all });
      });
  }

  private named(key: string, meaning: Switch): Expression {
    let name = this.namesByKey.get(key);
    if (name === undefined) {
      name = claimName(`switch${this.table.size + 1}`, this.surroundings.names);
      this.namesByKey.set(key, name);
      this.table.set(name, meaning);
      if (symbolsOf(operandsOf(meaning)).some((used) => this.followsState(used))) this.onStates.add(name);
    }
    return symbol(name);
  }

  /** `t > moment` and `t >= moment` differ at one instant, so they are one test. */
  private after(moment: Expression, relation: Relation): Truth {
    const isPast = moment.kind === "number" && toDouble(moment.value) <= this.surroundings.earliest;
    if (isPast) return this.apartFromInstants(ALWAYS);
    const terms = moment.kind === "sum" ? moment.terms : [moment];
    const delay = terms.find((term) => term.kind === "number")?.value ?? QQ.zero;
    const origin = this.keyOf(
      "after",
      terms.filter((term) => term.kind !== "number"),
    );
    return this.test(symbol(TIME), relation, moment, `${origin} + ${QQ.format(delay)}`, { origin, delay });
  }

  private apartFromInstants(truth: Truth): Truth {
    this.ignoresInstants = true;
    return truth;
  }

  private test(
    left: Expression,
    relation: Relation,
    right: Expression,
    key = this.keyOf(relation, [left, right]),
    threshold?: Test["threshold"],
  ): Truth {
    const subject = relation === "=" && right.kind === "number" ? this.keyOf("equals", [left]) : undefined;
    const test = this.comparisons.get(key) ?? { id: this.comparisons.size, left, relation, right, threshold, subject };
    this.comparisons.set(key, test);
    return [{ coefficient: 1, tests: [test] }];
  }

  private keyOf(kind: string, operands: readonly Expression[]): string {
    for (const operand of operands) if (!this.ids.has(operand)) this.ids.set(operand, this.ids.size);
    return `${kind} ${operands.map((operand) => this.ids.get(operand)).join()}`;
  }

  private varies(name: string): boolean {
    return name === TIME || this.table.has(name) || this.surroundings.isInput(name) || this.surroundings.isState(name);
  }

  private namesUnder(operands: readonly Expression[], element: string): string[] {
    const names = symbolsOf(operands);
    const state = this.surroundings.isStated && names.find((name) => this.surroundings.isState(name));
    if (!state) return names;
    throw onStateRefusal(`${element} depends on ${state}`);
  }

  /** The distinct outcomes of a switch on constants, over all conditions. */
  private atNominal(
    operands: readonly Expression[],
    names: readonly string[],
    element: string,
    outcome: (operands: number[]) => number,
  ): number[] {
    const columns = names.map((name) => {
      const values = this.surroundings.nominals(name);
      if (!values.includes(undefined)) return values as number[];
      throw new InputError("unsupported", `${element} switches on ${name}, which has no value`);
    });
    const conditions = (columns[0] ?? [0]).map((_, row) => new Map(names.map((name, at) => [name, columns[at][row]])));
    const outcomes = new Set(conditions.map((values) => outcome(evaluateNumerically(operands, values))));
    if (outcomes.size === 1) for (const name of names) this.settledBy.add(name);
    return [...outcomes];
  }
}

export function onStateRefusal(cause: string): InputError {
  const mend = "without --stated it is analysed by regime";
  return new InputError(
    "unsupported",
    `a stated experiment cannot have a switch or event on a state (${cause}); ${mend}`,
  );
}

export function describeSwitch(meaning: Switch): string {
  if (meaning.kind !== "test") return `${meaning.kind}(${briefly(meaning.operand)})`;
  const text = ({ left, relation, right }: Comparison) => `${briefly(left)} ${relation} ${briefly(right)}`;
  return `[${meaning.all.map(text).join(" and ")}]`;
}

const MAX_DESCRIBED_NODES = 40;

/** As a tree, a shared graph can be too large to print. */
function briefly(expression: Expression): string {
  const nodes = [expression];
  for (const node of nodes) {
    if (nodes.length > MAX_DESCRIBED_NODES) return `f(${symbolsOf([expression]).join(", ")})`;
    nodes.push(...childrenOf(node).slice(0, MAX_DESCRIBED_NODES));
  }
  return formatExpression(expression);
}
