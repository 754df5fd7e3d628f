// Chooses, by their gradients at a random point, the Taylor coefficients that a Gröbner basis should be given.
import { type PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../../algebra/arithmetic/row-space.ts";
import { compile } from "../../../model/series/program.ts";
import { SeriesSolution } from "../../../model/series/solution.ts";
import { startAt } from "../../../model/series/start.ts";
import { Sensitivities } from "../../local/sensitivities.ts";
import { pointOnSlice, type Slice } from "../../slice/slice.ts";
import { balanced, type Evidence, type Window } from "./evidence.ts";

/** For each window that is used, how many coefficients of each output. */
export type Selection = ReadonlyMap<Window, readonly number[]>;

/** The gradients of the windows' coefficients by some of the names in them. */
export class WindowGradients {
  readonly field: PrimeField;
  private readonly point: ReadonlyMap<string, number>;
  private readonly columns: ReadonlyMap<string, number>;
  private readonly expansions = new Map<Window, (order: number) => Int32Array[]>();

  constructor(
    readonly evidence: Evidence,
    readonly names: readonly string[],
    private readonly random: Random,
    slice: Slice = new Map(),
  ) {
    this.field = randomPrimeField(random);
    this.columns = new Map(names.map((name, column) => [name, column]));
    this.point = balanced(evidence, this.field, pointOnSlice(names, slice, this.field, random));
  }

  /** One row for each output, cut to these names. Throws DivisionByZero at a pole. */
  rows(window: Window, order: number, names: readonly string[]): number[][] {
    const expansion = this.expansions.get(window) ?? this.expand(window);
    this.expansions.set(window, expansion);
    return expansion(order).map((row) => names.map((name) => row[this.columns.get(name) as number]));
  }

  span(selection: Selection, names: readonly string[]): RowSpace {
    const space = new RowSpace(this.field, names.length);
    for (const [window, counts] of selection) {
      for (let order = 0; order < Math.max(0, ...counts); order++) {
        for (const [output, row] of this.rows(window, order, names).entries())
          if (order < counts[output]) space.add(row);
      }
    }
    return space;
  }

  private expand({ model }: Window) {
    const program = compile(model, [...model.outputs.values()]);
    const point = new Map([...this.point, ...[...model.states.keys()].map((state) => [state, 0] as const)]);
    const solution = new SeriesSolution(program, this.field, startAt(this.field, point, this.random));
    // A state needs a column to pass changes on. They all share a last one, which nothing reads.
    const spare = [...model.states.keys()].map((state) => [state, this.names.length] as const);
    const sensitivities = new Sensitivities(program, new Map([...this.columns, ...spare]), this.names.length + 1);
    const known: Int32Array[][] = [];
    return (order: number) => {
      known[order] ??= sensitivities.rows(solution, program.watched, order);
      return known[order];
    };
  }
}

/**
 * The coefficients that raise the rank, low orders first, since those have low degrees. It stops when the rank is
 * full, or has not risen for `patience` orders.
 */
export function risingCoefficients(
  gradients: WindowGradients,
  unknowns: readonly string[],
  patience: number,
): Selection {
  const { windows } = gradients.evidence;
  const space = new RowSpace(gradients.field, unknowns.length);
  const selection = new Map<Window, number[]>();
  for (let order = 0, risen = 0; order <= risen + patience && space.rank < space.width; order++) {
    for (const window of windows.filter(({ length = Number.POSITIVE_INFINITY }) => order < length)) {
      const rows = space.rank < space.width || window.isBalance ? gradients.rows(window, order, unknowns) : [];
      for (const [output, row] of rows.entries()) {
        if (!space.add(row)) continue;
        selection.set(window, (selection.get(window) ?? rows.map(() => 0)).with(output, order + 1));
        risen = order;
      }
    }
  }
  return selection;
}

/** With more orders and windows than the rank needs. Equations to spare rule out stray points, and make F4 faster. */
export function withSpare(
  { windows }: Evidence,
  needed: Selection,
  spare: { orders: number; windows: number },
): Selection {
  const longest = Math.max(0, ...[...needed.values()].flat());
  const added = new Set(windows.filter((window) => !needed.has(window) && !window.isBalance).slice(0, spare.windows));
  const used = windows.filter((window) => needed.has(window) || added.has(window) || window.isBalance);
  return new Map(
    used.map((window) => {
      const counts = needed.get(window) ?? [...window.model.outputs].map(() => longest);
      return [window, counts.map((count) => Math.min(count + spare.orders, window.length ?? Number.POSITIVE_INFINITY))];
    }),
  );
}

/**
 * The largest set of unknowns that is determined by coefficients below `order` in which no other unknown occurs, and
 * those coefficients. Such a set can be solved for alone.
 */
export function closedPart(
  gradients: WindowGradients,
  selection: Selection,
  unknowns: readonly string[],
  order: number,
) {
  let names = unknowns;
  for (;;) {
    const others = unknowns.filter((name) => !names.includes(name));
    const closed = new Map<Window, number[]>();
    for (const [window, counts] of selection) {
      const isClosed = (output: number, at: number) =>
        gradients.rows(window, at, others)[output].every((entry) => entry === 0);
      const lengths = counts.map((count, output) => {
        let length = 0;
        while (length < Math.min(count, order) && isClosed(output, length)) length++;
        return length;
      });
      if (lengths.some(Boolean)) closed.set(window, lengths);
    }
    const determined = determinedNames(gradients.span(closed, names), names);
    if (determined.length === names.length) return { names, selection: closed };
    names = determined;
  }
}

/** The names whose own gradient lies in the space. */
export function determinedNames(space: RowSpace, names: readonly string[]): string[] {
  return names.filter((_, own) => space.contains(names.map((_, column) => Number(column === own))));
}
