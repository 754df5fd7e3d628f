// What is not smooth. On time alone it becomes an input; on constants it is settled at their nominal values; on a state
// it is refused.
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { InputError } from "../../errors.ts";
import {
  childrenOf,
  differentiate,
  negate,
  number,
  ONE,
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
import { fromDouble } from "../../model/simulation/floating.ts";
import { evaluateNumerically } from "../../model/simulation/program.ts";
import type { Expression } from "../../model/types.ts";
import { ALWAYS, type Condition, keyOfTests, NEVER, not, type Test } from "./condition.ts";

export const TIME = "t";

/** A known function of time. Its operands may use time, parameters and earlier signals. */
export interface Signal {
  readonly operands: readonly Expression[];
  value(operands: readonly number[]): number;
  describe(): string;
}

export interface Surroundings {
  isState(name: string): boolean;
  isInput(name: string): boolean;
  nominal(name: string): number | undefined;
  /** The names in use, to which those of signals are added. */
  readonly names: Set<string>;
}

type Relation = ">" | ">=" | "=";

interface Comparison extends Test {
  readonly left: Expression;
  readonly relation: Relation;
  readonly right: Expression;
}

export type Truth = Condition<Comparison>;

function holds(left: number, relation: Relation, right: number): boolean {
  if (relation === "=") return left === right;
  return relation === ">" ? left > right : left >= right;
}

export class Switches {
  readonly signals = new Map<string, Signal>();
  /** The parameters whose nominal values settled a switch. */
  readonly settledBy = new Set<string>();
  /** Whether a comparison was settled by time being positive, or by its holding only at an instant. */
  ignoresInstants = false;
  private readonly comparisons = new Map<string, Comparison>();
  private readonly signalNames = new Map<string, string>();
  private readonly ids = new Map<Expression, number>();
  private readonly surroundings: Surroundings;

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  /** `element` names the switch in a refusal. */
  compare(left: Expression, relation: ">" | "=", right: Expression, element: string): Truth {
    const difference = subtract(left, right);
    if (difference.kind === "number") return holds(Number(difference.value.num), relation, 0) ? ALWAYS : NEVER;
    const names = this.namesUnder([left, right], element);
    if (!names.some((name) => this.varies(name))) {
      const [a, b] = this.atNominal([left, right], names, element);
      return holds(a, relation, b) ? ALWAYS : NEVER;
    }
    const isSmooth = names.every((name) => name === TIME || !this.varies(name));
    if (!isSmooth) return this.test(left, relation, right);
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
  stepwise(name: string, operand: Expression, step: (value: number) => number, element: string): Expression {
    const names = this.namesUnder([operand], element);
    if (names.some((used) => this.varies(used))) {
      return this.signal(this.keyOf(name, [operand]), {
        operands: [operand],
        value: ([value]) => step(value),
        describe: () => `${name}(${briefly(operand)})`,
      });
    }
    const value = step(this.atNominal([operand], names, element)[0]);
    if (Number.isFinite(value)) return number(fromDouble(value));
    throw new InputError("unsupported", `${element} has no finite value here`);
  }

  /** 1 where the condition holds, and 0 elsewhere. */
  indicator(truth: Truth): Expression {
    return sum(truth.map(({ coefficient, tests }) => product([number(coefficient), this.conjunction(tests)])));
  }

  private conjunction(tests: readonly Comparison[]): Expression {
    if (tests.length === 0) return ONE;
    const text = ({ left, relation, right }: Comparison) => `${briefly(left)} ${relation} ${briefly(right)}`;
    return this.signal(keyOfTests(tests), {
      operands: tests.flatMap(({ left, right }) => [left, right]),
      value: (sides) => Number(tests.every(({ relation }, at) => holds(sides[2 * at], relation, sides[2 * at + 1]))),
      describe: () => `[${tests.map(text).join(" and ")}]`,
    });
  }

  private signal(key: string, signal: Signal): Expression {
    let name = this.signalNames.get(key);
    if (name === undefined) {
      name = claimName(`switch${this.signals.size + 1}`, this.surroundings.names);
      this.signalNames.set(key, name);
      this.signals.set(name, signal);
    }
    return symbol(name);
  }

  /** `t > moment` and `t >= moment` differ at one instant, so they are one test. */
  private after(moment: Expression, relation: Relation): Truth {
    if (moment.kind === "number" && moment.value.num <= 0n) return this.apartFromInstants(ALWAYS);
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
    const test = this.comparisons.get(key) ?? { id: this.comparisons.size, left, relation, right, threshold };
    this.comparisons.set(key, test);
    return [{ coefficient: 1, tests: [test] }];
  }

  private keyOf(kind: string, operands: readonly Expression[]): string {
    for (const operand of operands) if (!this.ids.has(operand)) this.ids.set(operand, this.ids.size);
    return `${kind} ${operands.map((operand) => this.ids.get(operand)).join()}`;
  }

  private varies(name: string): boolean {
    return name === TIME || this.signals.has(name) || this.surroundings.isInput(name);
  }

  private namesUnder(operands: readonly Expression[], element: string): string[] {
    const names = symbolsOf(operands);
    const state = names.find((name) => this.surroundings.isState(name));
    if (state === undefined) return names;
    throw new InputError("unsupported", `a switch on a state is not supported (${element} depends on ${state})`);
  }

  private atNominal(operands: readonly Expression[], names: readonly string[], element: string): number[] {
    const values = new Map<string, number>();
    for (const name of names) {
      const value = this.surroundings.nominal(name);
      if (value === undefined)
        throw new InputError("unsupported", `${element} switches on ${name}, which has no value`);
      values.set(name, value);
      this.settledBy.add(name);
    }
    return evaluateNumerically(operands, values);
  }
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
