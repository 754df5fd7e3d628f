// Turns the course of an experiment into windows: one at its start, and one around each of its first events.
import { randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../../algebra/arithmetic/row-space.ts";
import { ONE, product, sum, symbol, symbolsOf, ZERO } from "../../../model/expression.ts";
import { compile } from "../../../model/series/program.ts";
import { SeriesSolution } from "../../../model/series/solution.ts";
import { startAt } from "../../../model/series/start.ts";
import type { Assignments, Expression, Model } from "../../../model/types.ts";
import { afterJump, type Course, type Phase, restricted, substituteIn } from "../../experiments/course.ts";
import { constantStates, linearRelations } from "../../experiments/invariants.ts";
import { isRegularAt, regularCourses } from "../../experiments/singular-start.ts";
import { isRegular } from "../../experiments/slopes.ts";
import type { Window } from "./evidence.ts";

/** Later events mostly repeat what the first ones show, and each brings further unknowns. */
const MAX_EVENTS_USED = 8;
/** Looking for a relation among this many monomials takes about a tenth of a second. */
const MAX_MONOMIALS = 300;
const MAX_RELATION_DEGREE = 6;

/** A phase, and its states at one instant. */
type Side = readonly [phase: Pick<Phase, "rates" | "outputs">, states: Assignments];

export class WindowMaker {
  readonly hidden: string[] = [];

  constructor(
    private readonly unknownInputs: readonly string[],
    private readonly random: Random,
  ) {}

  /** An unknown of its own for each of the states. */
  hide(states: Iterable<string>): Map<string, Expression> {
    return new Map([...states].map((state) => [state, symbol(this.newName())]));
  }

  /** None if a signal's value is part of the start, which a window cannot say. */
  atStart(course: Course): Window[] {
    if (course.phases[0].outputs.size === 0 || holdsAny(course.initial, course.signals)) return [];
    return regularCourses(course, this.random).map(({ phases: [first], initial, signals }) =>
      initial.size + signals.length === 0 ? readouts(first.outputs.values()) : this.window([[first, initial]], signals),
    );
  }

  /**
   * The state just before an event is not rational in the parameters. It is taken as an unknown point of the affine
   * space in which the solution runs, seen from both sides. That is sound if the solution fills the space.
   */
  atEvents({ phases, initial, signals }: Course): Window[] {
    const windows: Window[] = [];
    let start = initial;
    for (const [index, next] of phases.slice(1, 1 + MAX_EVENTS_USED).entries()) {
      if (next.outputs.size === 0 || holdsAny(start, signals) || holdsAny(next.jump, signals)) break;
      if (!isRegular([...phases[index].rates.values()], this.random, start)) break;
      const before = this.endOf([phases[index], start], next.from, signals);
      if (!before) break;
      start = afterJump(before, next.jump);
      if (!isRegularAt(phases[index], before, this.random) || !isRegularAt(next, start, this.random)) break;
      const window = this.window(
        [
          [phases[index], before],
          [next, start],
        ],
        signals,
      );
      if (symbolsOf([next.from]).length === 0) windows.push(window);
      // A break in the outputs shows its own time. Without one, nothing says where the two sides meet.
      else if (this.hasBreak(window.model)) windows.push(window, readouts([next.from]));
    }
    return windows;
  }

  /** The sides share the signals. */
  window(sides: readonly Side[], signals: readonly string[]): Window {
    const states = new Map<string, Expression>();
    const outputs = new Map<string, Expression>();
    const unknown = signals.filter((name) => this.unknownInputs.includes(name));
    // Each order brings a further derivative of an unknown input, and relations among the outputs have a bounded order.
    const length = unknown.length > 0 ? sides[0][0].rates.size + 2 : undefined;
    const signalValues = unknown.map((name) => [name, this.unknownSignal(name, length ?? 0, states)] as const);
    for (const [index, [phase, start]] of sides.entries()) {
      const own = (name: string) => `#${index} ${name}`;
      const shifts = [...start].map(([name, value]) => [name, sum([symbol(own(name)), value])] as const);
      const values = new Map([...shifts, ...signalValues]);
      for (const [name, rate] of substituteIn(phase.rates, values)) states.set(own(name), rate);
      for (const [name, output] of substituteIn(phase.outputs, values)) outputs.set(own(name), output);
    }
    return { model: { states, outputs, inputs: signals.filter((name) => !unknown.includes(name)), known: [] }, length };
  }

  private newName(): string {
    this.hidden.push(`#hidden ${this.hidden.length}`);
    return this.hidden[this.hidden.length - 1];
  }

  /** A polynomial in time with hidden coefficients, as a chain of states in which each is the rate of the one before. */
  private unknownSignal(name: string, length: number, states: Map<string, Expression>): Expression {
    let derivative = ZERO;
    for (let order = length - 1; order >= 0; order--) {
      const state = `#derivative ${order} ${name}`;
      states.set(state, derivative);
      derivative = sum([symbol(state), symbol(this.newName())]);
    }
    return derivative;
  }

  /** The states at the time `end`, in hidden names. Null if the solution may lie on a curved subset of their space. */
  private endOf([phase, start]: Side, end: Expression, signals: readonly string[]): Assignments | null {
    const constant = constantStates({ initial: start, changes: [phase.rates], signals }, this.random);
    // Time comes first, so that no relation is solved for it.
    const moving = [...restricted(start, (name) => !constant.has(name))].sort(
      ([a], [b]) => Number(b === "t") - Number(a === "t"),
    );
    const motion = { initial: new Map(moving), changes: [substituteIn(phase.rates, constant)], signals };
    const tied = linearRelations(motion, this.random);
    const free = moving.map(([name]) => name).filter((name) => !tied.has(name));
    const watched = { rates: phase.rates, outputs: new Map(free.map((name) => [name, symbol(name)])) };
    // An unknown input is as generic as a known one here.
    if (!this.obeysNoRelation(new WindowMaker([], this.random).window([[watched, start]], signals).model)) return null;
    const ends = this.hide(free.filter((name) => name !== "t"));
    if (start.has("t")) ends.set("t", end);
    return new Map([...constant, ...substituteIn(tied, ends), ...ends]);
  }

  /** Whether the outputs obey no polynomial relation of the highest degree that is cheap to try, which is at least 2. */
  private obeysNoRelation(model: Model): boolean {
    const outputs = [...model.outputs.values()];
    if (outputs.length < 2) return true;
    // With the factor 1 among them, the products of this many factors are all the monomials up to that degree.
    const factors = [ONE, ...outputs];
    let monomials = factors.map((factor, last) => ({ formula: factor, last }));
    for (let degree = 2; degree <= MAX_RELATION_DEGREE; degree++) {
      if ((monomials.length * (outputs.length + degree)) / degree > MAX_MONOMIALS) {
        if (degree === 2) return false;
        break;
      }
      monomials = monomials.flatMap(({ formula, last }) =>
        factors.slice(last).map((factor, offset) => ({ formula: product([formula, factor]), last: last + offset })),
      );
    }
    // States that start late need more coefficients than there are monomials.
    const length = 2 * monomials.length;
    const solution = this.solution(
      model,
      monomials.map(({ formula }) => formula),
    );
    const space = new RowSpace(solution.field, length);
    return monomials.every((_, index) =>
      space.add(Array.from({ length }, (_, order) => solution.watched(index, order))),
    );
  }

  /** Whether the outputs of a window's two sides differ. */
  private hasBreak(model: Model): boolean {
    const solution = this.solution(model, [...model.outputs.values()]);
    const half = model.outputs.size / 2;
    const differAt = (order: number) =>
      Array.from({ length: half }).some(
        (_, index) => solution.watched(index, order) !== solution.watched(half + index, order),
      );
    return Array.from({ length: model.states.size + 1 }).some((_, order) => differAt(order));
  }

  private solution(model: Model, watched: readonly Expression[]): SeriesSolution {
    const field = randomPrimeField(this.random);
    const zeros = new Map([...model.states.keys()].map((state) => [state, 0]));
    return new SeriesSolution(compile(model, watched), field, startAt(field, zeros, this.random));
  }
}

/** Numbers that are measured once. */
export function readouts(values: Iterable<Expression>): Window {
  const outputs = new Map([...values].map((value, index) => [`#${index}`, value]));
  return { model: { states: new Map(), outputs, inputs: [], known: [] }, length: 1 };
}

export function holdsAny(table: Assignments, names: readonly string[]): boolean {
  return symbolsOf(table.values()).some((name) => names.includes(name));
}
