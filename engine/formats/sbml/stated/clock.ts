// The values that switches on time have at a moment of an experiment, and when they change next.
import { InputError } from "../../../errors.ts";
import {
  differentiate,
  divide,
  number,
  product,
  substitute,
  subtract,
  sum,
  symbolsOf,
  ZERO,
} from "../../../model/expression.ts";
import { holds, STEP_FUNCTIONS } from "../../../model/regimes.ts";
import { fromDouble } from "../../../model/simulation/floating.ts";
import { evaluateNumerically } from "../../../model/simulation/program.ts";
import type { Assignments, Expression, Switch, SwitchTable } from "../../../model/types.ts";
import { describeSwitch, onStateRefusal, TIME } from "../switches.ts";
import type { StatedDynamics } from "./dynamics.ts";

export interface Moment {
  readonly at: Expression;
  /** Its place among the others. */
  readonly time: number;
}

export interface Reading {
  /** Of the switches, as numbers. */
  readonly values: Map<string, Expression>;
  /** Later moments at which one of them may change, the next one among them. */
  readonly coming: Moment[];
}

/** offset + slope*t, with both parts also as nominal numbers. */
interface Line {
  readonly offset: Expression;
  readonly slope: Expression;
  readonly nominal: { readonly offset: number; readonly slope: number };
  readonly moments: Map<number, Moment>;
}

/**
 * Two times that are different formulas may have the same nominal value, but they differ for generic values. So
 * moments are ordered at values that are moved by this share, which is far below any gap that a modeller means.
 */
const NUDGE = 1e-10;

export class Clock {
  /** The parameters whose nominal values put moments in order. */
  readonly orderedBy = new Map<string, number>();
  private readonly dynamics: StatedDynamics;
  private readonly switches: SwitchTable;
  private readonly namesIn = new Map<Expression, string[]>();
  private readonly lines = new Map<Expression, { given: (Expression | undefined)[]; line: Line }>();
  private readonly formulas = new Map<Switch, Expression[]>();

  constructor(dynamics: StatedDynamics, switches: SwitchTable) {
    this.dynamics = dynamics;
    this.switches = switches;
    for (const meaning of switches.values()) {
      const formulas =
        meaning.kind === "test" ? meaning.all.map(({ left, right }) => subtract(left, right)) : [meaning.operand];
      this.formulas.set(meaning, formulas);
      for (const formula of formulas) this.namesIn.set(formula, symbolsOf([formula]));
    }
  }

  /** The switches at the very moment or just after it, given those settings whose values do not depend on a state. */
  read(settings: Assignments, now: Moment, side: "at" | "after"): Reading {
    const values = new Map<string, Expression>();
    const coming: Moment[] = [];
    /** The sign of line - level. */
    const signOf = (line: Line, level: number) => {
      if (line.nominal.slope === 0) return Math.sign(line.nominal.offset - level);
      const crossing = this.crossing(line, level);
      if (crossing.time > now.time) coming.push(crossing);
      const isPast = Math.sign(now.time - crossing.time) || Number(side === "after");
      return isPast * Math.sign(line.nominal.slope);
    };
    for (const [name, meaning] of this.switches) {
      const present = (used: string) => values.get(used) ?? settings.get(used);
      const lines = (this.formulas.get(meaning) as Expression[]).map((formula) =>
        this.lineOf(formula, meaning, present),
      );
      let value: number;
      if (meaning.kind === "test") {
        const outcomes = meaning.all.map(({ relation }, at) => holds(signOf(lines[at], 0), relation, 0));
        value = Number(outcomes.every(Boolean));
      } else {
        // A step function needs to know only on which side of the nearest integer its operand is.
        const { offset, slope } = lines[0].nominal;
        const nearest = Math.round(offset + slope * now.time);
        signOf(lines[0], nearest + Math.sign(slope));
        value = STEP_FUNCTIONS[meaning.kind](nearest + signOf(lines[0], nearest) / 2);
      }
      if (!Number.isFinite(value))
        throw new InputError("unsupported", `${describeSwitch(meaning)} has no finite value`);
      values.set(name, number(fromDouble(value)));
    }
    return { values, coming };
  }

  private lineOf(formula: Expression, meaning: Switch, present: (name: string) => Expression | undefined): Line {
    const names = this.namesIn.get(formula) as string[];
    const given = names.map(present);
    const earlier = this.lines.get(formula);
    if (earlier?.given.every((value, at) => value === given[at])) return earlier.line;

    const loose = names.find((name, at) => !given[at] && this.dynamics.varies(name));
    if (loose) throw onStateRefusal(`${describeSwitch(meaning)} depends on ${loose}, which has no stated value`);
    const [current] = substitute(
      [formula],
      new Map(names.flatMap((name, at) => (given[at] ? [[name, given[at]]] : []))),
    );
    const [slope] = differentiate([current], TIME);
    if (symbolsOf([slope]).includes(TIME)) {
      const cause = `${describeSwitch(meaning)} is not linear in time, so its moments cannot be stated`;
      throw new InputError("unsupported", `${cause}; leave out --stated`);
    }
    const [offset] = substitute([current], new Map([[TIME, ZERO]]));
    const parameters = symbolsOf([offset, slope]);
    if (slope === ZERO) for (const name of parameters) this.dynamics.switches.settledBy.add(name);
    const numbers = evaluateNumerically([offset, slope], new Map(parameters.map((name) => [name, this.nominal(name)])));
    const line = { offset, slope, nominal: { offset: numbers[0], slope: numbers[1] }, moments: new Map() };
    this.lines.set(formula, { given, line });
    return line;
  }

  /** The moment at which the line has this whole value. */
  private crossing(line: Line, level: number): Moment {
    let moment = line.moments.get(level);
    if (!moment) {
      const terms = [number(-level), ...(line.offset.kind === "sum" ? line.offset.terms : [line.offset])];
      const at = sum(terms.map((term) => divide(product([number(-1), term]), line.slope)));
      const values = new Map(symbolsOf([at]).map((name) => [name, this.nudged(name)]));
      moment = { at, time: evaluateNumerically([at], values)[0] };
      line.moments.set(level, moment);
    }
    return moment;
  }

  private nominal(name: string): number {
    const value = this.dynamics.nominalNumber(name);
    if (value !== undefined) return value;
    throw new InputError("unsupported", `a switch or an event depends on ${name}, which has no value`);
  }

  private nudged(name: string): number {
    if (!this.orderedBy.has(name)) {
      const value = this.nominal(name);
      // Square roots, so that sums of nudges do not coincide either.
      this.orderedBy.set(name, value + (Math.abs(value) || 1) * NUDGE * Math.sqrt(this.orderedBy.size + 1.3));
    }
    return this.orderedBy.get(name) as number;
  }
}
