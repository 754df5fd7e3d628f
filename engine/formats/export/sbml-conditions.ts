// Several conditions in one SBML model. A selector, which is 1 in the first and so on, says which of them holds.
import { symbol, symbolsOf } from "../../model/expression.ts";
import { claimName } from "../../model/model.ts";
import { toDouble } from "../../model/simulation/floating.ts";
import type { Assignments, Expression, Model, TimedEvent } from "../../model/types.ts";
import { apply, connect, piecewise, TIME } from "./mathml.ts";
import type { SbmlDocument } from "./sbml-document.ts";

/** A rest, or what follows it. */
export interface Condition {
  /** The settings, and the states that start anew. */
  readonly values: Assignments;
  /** Whether it goes on from the end of a rest, where initial assignments have no more effect. */
  readonly followsRest: boolean;
  readonly start: Expression;
  readonly events: readonly TimedEvent[];
}

/** Writes the settings, the starts and the events of the conditions. */
export class ConditionWriter {
  /** For each condition, the values that are left to a table of conditions. */
  readonly cells: Map<string, Expression>[];
  /** Its id, once a formula has needed it. */
  selector: string | undefined;
  private readonly document: SbmlDocument;
  private readonly conditions: readonly Condition[];
  private readonly fitsCell: (value: Expression) => boolean;

  /** Every condition has a value for each setting. Without a table, no value `fitsCell`. */
  constructor(
    document: SbmlDocument,
    model: Model,
    conditions: readonly Condition[],
    fitsCell: (value: Expression) => boolean,
  ) {
    this.document = document;
    this.conditions = conditions;
    this.fitsCell = fitsCell;
    this.cells = conditions.map(() => new Map());
    const settings = new Set(
      conditions.flatMap(({ values }) => [...values.keys()]).filter((name) => !model.states.has(name)),
    );
    // A rule holds at all times, so it cannot keep a value that some state or setting once had.
    const isOfMoment = (value: Expression) =>
      symbolsOf([value]).some((name) => model.states.has(name) || settings.has(name));
    const assignments = conditions.flatMap(({ events }) => events.flatMap(({ set }) => [...set]));
    const held = new Set([
      ...model.states.keys(),
      ...assignments.filter(([, value]) => isOfMoment(value)).map(([name]) => name),
    ]);
    const readByEvents = new Set(symbolsOf(assignments.map(([, value]) => value)));
    for (const [name] of assignments) if (readByEvents.has(name)) held.add(name);

    for (const name of settings) if (!held.has(name)) this.writeSetting(name);
    const restarts = conditions.map(() => new Map<string, Expression>());
    for (const name of held) this.writeStart(name, restarts);
    for (const [index, { start, events }] of conditions.entries()) {
      for (const { at, set } of [{ at: start, set: restarts[index] }, ...events]) {
        const own = new Map([...set].filter(([name]) => held.has(name)));
        const trigger = () =>
          connect("and", [...(conditions.length > 1 ? [this.isOneOf([index])] : []), this.from(at)]);
        if (own.size > 0) document.event(trigger(), own, { firesAtStart: true, usesValuesAtTrigger: false });
      }
    }
  }

  /** A column of the table if that can hold it, and otherwise a rule. */
  private writeSetting(name: string): void {
    const { conditions, document } = this;
    const values = conditions.map((condition) => condition.values.get(name) as Expression);
    const changes = conditions.map(({ events }) => events.filter(({ set }) => set.has(name)));
    if (values.every(this.fitsCell) && changes.every((events) => events.length === 0)) {
      document.declare(name, values[0].kind === "number" ? toDouble(values[0].value) : 0);
      for (const [index, value] of values.entries()) this.cells[index].set(name, value);
      return;
    }
    const courses = values.map((value, index) => {
      const pieces = changes[index].map(
        ({ at, set }) => [document.math.write(set.get(name) as Expression), this.from(at)] as const,
      );
      return [index, piecewise(pieces.reverse(), document.math.write(value))] as const;
    });
    document.rule(name, this.bySelector(courses));
  }

  /** The first value of what only a rate or an event changes. What must wait for the end of a rest goes to `restarts`. */
  private writeStart(name: string, restarts: readonly Map<string, Expression>[]): void {
    const { conditions, document } = this;
    const first = conditions.flatMap(({ values, followsRest }, index) =>
      followsRest ? [] : [[index, values.get(name) as Expression] as const],
    );
    const isShared = first.every(([, value]) => value === first[0][1]);
    const formulas = first.filter(([, value]) => isShared || !this.fitsCell(value));
    for (const [index, { values, followsRest }] of conditions.entries()) {
      const value = values.get(name);
      if (value && this.fitsCell(value) && (followsRest || !isShared)) this.cells[index].set(name, value);
      else if (value && followsRest) restarts[index].set(name, value);
    }
    const [, value] = first[0];
    document.declare(name, value.kind === "number" ? toDouble(value.value) : 0, true);
    if (formulas.length === 0 || (isShared && value.kind === "number")) return;
    document.initially(
      name,
      this.bySelector(formulas.map(([index, formula]) => [index, document.math.write(formula)])),
    );
  }

  /** The formula of each of these conditions, by its index. */
  private bySelector(formulas: readonly (readonly [number, string])[]): string {
    const indices = new Map<string, number[]>();
    for (const [index, formula] of formulas) if (!indices.get(formula)?.push(index)) indices.set(formula, [index]);
    const [[commonest], ...others] = [...indices].sort((a, b) => b[1].length - a[1].length);
    return piecewise(
      others.map(([formula, own]) => [formula, this.isOneOf(own)]),
      commonest,
    );
  }

  private isOneOf(indices: readonly number[]): string {
    this.selector ??= claimName("condition_number", this.document.ids);
    this.document.declare(this.selector, 1);
    const selector = this.document.math.write(symbol(this.selector));
    return connect(
      "or",
      indices.map((index) => apply("eq", selector, `<cn>${index + 1}</cn>`)),
    );
  }

  private from(time: Expression): string {
    return apply("geq", TIME, this.document.math.write(time));
  }
}
