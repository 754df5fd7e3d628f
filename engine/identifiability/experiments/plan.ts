// Splits the experiments into pieces whose ranks can be taken one by one. Nothing here depends on a point.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { substitute, subtract, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { idOf } from "../../model/intern.ts";
import { cutToOutputs } from "../../model/model.ts";
import type { Assignments, Expression, Model } from "../../model/types.ts";
import {
  afterJump,
  type Course,
  courseOf,
  cutCourse,
  inExperiment,
  type Phase,
  restricted,
  substituteIn,
} from "./course.ts";
import { type ImplicitState, keyOfCourse, type Piece } from "./piece.ts";
import { type ReducedCourse, restOf, startedFrom, withoutConstants, withoutRelations } from "./reduce.ts";
import { regularPieces } from "./singular-start.ts";
import { isRegular } from "./slopes.ts";
import { type SteadyState, steadyState } from "./steady-state.ts";

/** The time course of an experiment, or its readouts at steady state. */
export interface Part {
  readonly pieces: readonly Piece[];
  readonly needs: readonly ImplicitState[];
  /** Stands in for the pieces where no point is found for a steady state that they need. */
  readonly bound: Piece;
}

export interface Plan {
  readonly parts: readonly Part[];
  /** Each after those that its equations use. */
  readonly implicit: readonly ImplicitState[];
  readonly unknownInputs: readonly string[];
  /** The times at which measuring starts, which the experimenter sees. */
  readonly startTimes: readonly Expression[];
  /** For each experiment with a rest or a readout: its steady states, null where one could not be determined. */
  readonly steadyStates: ReadonlyMap<string, readonly (SteadyState | null)[]>;
}

/** A steady state with its unknowns under names of their own. */
interface Settled {
  readonly found: SteadyState;
  readonly values: Assignments;
  /** Each state's rate at rest: zero, though not identically. */
  readonly zeros: Assignments;
  readonly needs: readonly ImplicitState[];
}

const NONE: Assignments = new Map();

const keyOf = (...tables: Assignments[]) =>
  tables.map((table) => [...table].map(([name, value]) => `${name}=${idOf(value)}`)).join(";");

function upstreamOf(state: string, conditions: Assignments): Assignments {
  return cutToOutputs({ states: conditions, outputs: new Map([[state, symbol(state)]]), inputs: [], known: [] }).states;
}

/** Throws InputError. */
export function planExperiments(model: Model, random: Random): Plan {
  const planner = new Planner(model, random);
  const courses = [...(model.experiments ?? [])].map(([name, experiment]) =>
    inExperiment(name, () => {
      const whole = courseOf(model, experiment);
      return { name, course: cutCourse(whole), restKey: whole.rest && keyOf(whole.rest, whole.initial), whole };
    }),
  );
  // Experiments with the same rest share its steady state, which covers the states that any of them needs.
  const resting = new Map<string | null, Set<string>>();
  for (const { course, restKey } of courses) {
    resting.set(restKey, new Set([...(resting.get(restKey) ?? []), ...course.initial.keys()]));
  }
  for (const { name, course, restKey, whole } of courses) {
    const needed = resting.get(restKey) as Set<string>;
    const rates = whole.rest && restricted(whole.rest, (state) => needed.has(state));
    inExperiment(name, () => planner.add(name, course, rates && { ...whole, rest: rates }));
  }
  return planner;
}

class Planner implements Plan {
  readonly parts: Part[] = [];
  readonly implicit: ImplicitState[] = [];
  readonly unknownInputs: readonly string[];
  readonly startTimes: Expression[] = [];
  readonly steadyStates = new Map<string, (SteadyState | null)[]>();
  /** The tables are kept, since a key holds only while its expressions live. */
  private readonly settled = new Map<string, { tables: Assignments[]; state: Settled | null }>();
  private readonly reduced = new Map<string, { course: Course; found: ReducedCourse }>();
  private pieceCount = 0;

  constructor(
    private readonly model: Model,
    private readonly random: Random,
  ) {
    this.unknownInputs = model.unknownInputs ?? [];
  }

  add(name: string, course: Course, resting: Course | null): void {
    const rest =
      resting && this.settle(name, resting.rest ?? NONE, resting.initial, () => restOf(resting, this.random));
    const values = rest && restricted(rest.values, (state) => course.initial.has(state));
    const started = resting ? values && startedFrom(course, values) : course;
    const needs = rest?.needs ?? [];
    if (course.phases[0].outputs.size > 0) {
      this.startTimes.push(course.phases[0].from);
      const bound = this.boundOf(name, { ...course, steady: NONE });
      const pieces = started ? this.piecesOf(name, { ...started, steady: NONE }, rest?.zeros) : [bound];
      this.parts.push({ pieces, needs, bound });
    }
    if (course.steady.size > 0) {
      const last = course.phases.length - 1;
      const phases = course.phases.map((phase, index) => ({
        ...phase,
        outputs: index === last ? course.steady : NONE,
      }));
      const bound = this.boundOf(name, { ...course, phases, steady: NONE });
      const readout = started && this.readoutOf(name, started, rest?.zeros);
      const states = [...needs, ...(readout?.needs ?? [])];
      const readouts = readout ? { formulas: [...readout.piece.course.phases[0].outputs.values()], states } : undefined;
      this.parts.push({ pieces: [readout?.piece ?? bound], needs: states, bound: { ...bound, readouts } });
    }
  }

  /** A steady state is the limit of a phase, so a direction that is invisible at all times is invisible there too. */
  private boundOf(name: string, course: Course): Piece {
    const { rest, initial, phases } = course;
    const rates = new Map([...initial.keys()].map((state) => [state, rest?.get(state) ?? ZERO]));
    const before: Phase[] = rest ? [{ from: phases[0].from, jump: NONE, rates, outputs: NONE }] : [];
    return { ...this.piece(name, { ...course, rest: null, phases: [...before, ...phases] }), isBound: true };
  }

  /** One piece for each phase whose start is known exactly, and one for all the phases from the last of those on. */
  private piecesOf(name: string, whole: Course, zeros?: Assignments): Piece[] {
    const pieces: Piece[] = [];
    let { course } = this.piece(name, this.reduce(whole, zeros).course);
    let before: Assignments | null = null;
    for (;;) {
      const [first] = course.phases;
      const outputs = [...first.outputs].map(
        ([output, value]) => [output, subtract(value, before?.get(output) ?? ZERO)] as const,
      );
      const alone = { ...course, phases: [{ ...first, outputs: new Map(outputs) }] };
      const piece = this.piece(name, this.reduce(alone, zeros).course);
      pieces.push(...regularPieces({ ...piece, showsStart: before !== null }, this.unknownInputs, this.random));
      if (course.phases.length === 1) return pieces;
      const next = this.afterStandstill(course, zeros);
      if (!next) return [...pieces, this.piece(name, course)];
      before = this.isKnown(next.phases[0].from) ? null : substituteIn(first.outputs, course.initial);
      course = this.piece(name, next).course;
    }
  }

  /** The course from its second phase on, if nothing moves in the first. */
  private afterStandstill(course: Course, zeros?: Assignments): Course | null {
    const [first, second, ...later] = course.phases;
    // A formula in t would take an unknown time for the time on the clock.
    if (this.unknownInputs.length > 0 || (course.initial.has("t") && !this.isKnown(second.from))) return null;
    const states = [...course.initial.keys()].filter((state) => state !== "t");
    const watching = { ...first, outputs: new Map(states.map((state) => [state, symbol(state)])) };
    const { replaced } = this.reduce({ ...course, phases: [watching] }, zeros);
    if (replaced.size < states.length) return null;
    const end = new Map([...course.initial].map(([state, value]) => [state, state === "t" ? second.from : value]));
    return { ...course, initial: afterJump(end, second.jump), phases: [{ ...second, jump: NONE }, ...later] };
  }

  /** The readouts as the constant outputs of a piece with no states. Null if the steady state is not determined. */
  private readoutOf(name: string, whole: Course, zeros?: Assignments) {
    const unobserved = whole.phases.map((phase) => ({ ...phase, outputs: NONE }));
    let { course } = this.piece(name, this.reduce({ ...whole, phases: unobserved }, zeros).course);
    while (course.phases.length > 1) {
      const next = this.afterStandstill(course, zeros);
      if (!next) break;
      course = this.piece(name, next).course;
    }
    // After a motion the state is not known, and the steady state must not depend on it.
    const hasMoved = course.phases.length > 1;
    if (hasMoved) course = withoutRelations(course, this.random).course;
    const last = course.phases[course.phases.length - 1];
    const unknown = new Map([...course.initial.keys()].map((state) => [state, symbol(`#${state} at the last event`)]));
    const { initial, phases, signals, steady } = cutCourse({
      ...course,
      initial: hasMoved ? unknown : course.initial,
      phases: [{ ...last, jump: NONE }],
    });
    if (signals.length > 0) {
      throw new InputError(
        "invalid",
        `there is no steady state to read: the input ${signals[0]} has no constant value`,
      );
    }
    const { rates } = phases[0];
    const state = this.settle(name, rates, initial, () => {
      const found = initial.has("t") ? null : steadyState(rates, initial, this.random);
      const used = found && symbolsOf([...found.equations, ...substituteIn(steady, found.values).values()]);
      return hasMoved && used?.some((other) => [...unknown.values()].includes(symbol(other))) ? null : found;
    });
    if (!state) return null;
    const phase = { from: ZERO, jump: NONE, rates: NONE, outputs: substituteIn(steady, state.values) };
    const piece = this.piece(name, { signals, initial: NONE, rest: null, phases: [phase], steady: NONE });
    if (!isRegular([...phase.outputs.values()], this.random)) throw new DivisionByZero();
    return { piece, needs: state.needs };
  }

  /** Conditions often share a stretch, such as the one before a stimulus. */
  private reduce(course: Course, zeros?: Assignments): ReducedCourse {
    const key = `${course.signals} ${keyOfCourse(course)} ${keyOf(zeros ?? NONE)}`;
    const entry = this.reduced.get(key) ?? { course, found: withoutConstants(course, this.random, zeros) };
    this.reduced.set(key, entry);
    return entry.found;
  }

  private settle(
    name: string,
    rates: Assignments,
    initial: Assignments,
    solve: () => SteadyState | null,
  ): Settled | null {
    const key = keyOf(
      rates,
      restricted(initial, (state) => rates.has(state)),
    );
    let entry = this.settled.get(key);
    if (!entry) {
      const found = solve();
      entry = { tables: [rates, initial], state: found && this.named(found, rates) };
      this.settled.set(key, entry);
    }
    this.steadyStates.set(name, [...(this.steadyStates.get(name) ?? []), entry.state?.found ?? null]);
    return entry.state;
  }

  private named(found: SteadyState, rates: Assignments): Settled {
    if (found.unknowns.length === 0) return { found, values: found.values, zeros: NONE, needs: [] };
    const nameOf = (state: string) => `#${state} at rest ${this.implicit.length}`;
    const names = new Map(found.unknowns.map((state) => [state, symbol(nameOf(state))]));
    const values = substituteIn(found.values, names);
    const undecided = [...values.keys()].filter((state) => values.get(state) !== found.values.get(state));
    const implicit = {
      unknowns: found.unknowns.map(nameOf),
      equations: substitute(found.equations, names),
      shared: new Map(
        undecided.map((state) => [
          `${state}: ${keyOf(upstreamOf(state, found.conditions))}`,
          values.get(state) as Expression,
        ]),
      ),
      nonzero: [...values].flatMap(([state, value]) =>
        value === ZERO || found.vanishing?.includes(state) ? [] : value,
      ),
    };
    this.implicit.push(implicit);
    return { found, values, zeros: substituteIn(rates, values), needs: [implicit] };
  }

  private piece(experiment: string, course: Course): Piece {
    const id = this.pieceCount++;
    const signalsAtStart = new Map(course.signals.map((name) => [name, symbol(`#${name} at start ${id}`)]));
    const unknown = symbolsOf(this.unknownInputs.length > 0 ? course.initial.values() : []).find((name) =>
      this.unknownInputs.includes(name),
    );
    if (unknown)
      throw new InputError(
        "unsupported",
        `an initial value uses the unknown input ${unknown}; give it a parameter instead`,
      );
    const initial = substituteIn(course.initial, signalsAtStart);
    return { experiment, course: { ...course, initial }, signalsAtStart, isBound: false, showsStart: false };
  }

  private isKnown(time: Expression): boolean {
    return symbolsOf([time]).every((name) => this.model.known.includes(name));
  }
}
