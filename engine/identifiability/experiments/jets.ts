import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { sum, symbol } from "../../model/expression.ts";
import { compile, type SeriesProgram } from "../../model/series/program.ts";
import { SeriesSolution } from "../../model/series/solution.ts";
import type { Start } from "../../model/series/start.ts";
import type { Assignments } from "../../model/types.ts";
import { Sensitivities } from "../local/sensitivities.ts";
import { nullAtPole } from "../local/tangent.ts";
import { InputElimination } from "../local/unknown-inputs.ts";
import { type Course, substituteIn } from "./course.ts";
import { type Directions, dot, type Knowledge } from "./knowledge.ts";
import { functionOf } from "./point.ts";

/** The rows of one order that are free of unknown inputs, and how many rows up to it are not. */
interface Order {
  readonly rows: readonly Int32Array[];
  readonly inputRank: number;
}

/**
 * The Jacobian of the outputs' Taylor coefficients in the first phase of a course. Each state is written as its initial
 * value plus an offset. The columns are the offsets, then the parameters, which so include their effect on the start.
 */
export class Jets {
  readonly stateCount: number;
  readonly program: SeriesProgram;
  readonly solution: SeriesSolution;
  readonly atStart: (order: number) => Order;
  private readonly atGenericPoint: (order: number) => Order;

  constructor(
    { initial, signals, phases: [{ rates, outputs }] }: Course,
    signalsAtStart: Assignments,
    unknownInputs: readonly string[],
    parameters: readonly string[],
    private readonly knowledge: Knowledge,
  ) {
    const { field, point, random } = knowledge;
    const shift = new Map([...initial].map(([name, value]) => [name, sum([value, symbol(name)])]));
    const model = { states: substituteIn(rates, shift), outputs, inputs: signals, known: [] };
    this.program = compile(model, [...substituteIn(outputs, shift).values()]);
    this.stateCount = initial.size;
    const columns = new Map([...initial.keys(), ...parameters].map((name, column) => [name, column]));
    const unknown = signals.filter((name) => unknownInputs.includes(name));
    const gradients = new Sensitivities(this.program, columns, columns.size, unknown);

    const start = (offset: () => number): Start => ({
      value: (name) => (initial.has(name) ? offset() : point.value(name)),
      input(name, order) {
        const first = signalsAtStart.get(name);
        return order === 0 && first?.kind === "symbol"
          ? field.add(point.value(first.name), offset())
          : field.random(random);
      },
      term: (term, argument) => point.functions.at(functionOf(term), argument),
    });
    const ordersOf = (solution: SeriesSolution) => {
      const orders: Order[] = [];
      const elimination = new InputElimination(field, columns.size);
      return (order: number) => {
        while (orders.length <= order) {
          const rows = elimination.add(gradients.rows(solution, this.program.watched, orders.length));
          orders.push({ rows, inputRank: elimination.rank });
        }
        return orders[order];
      };
    };
    this.solution = new SeriesSolution(
      this.program,
      field,
      start(() => 0),
    );
    this.atStart = ordersOf(this.solution);
    this.atGenericPoint = ordersOf(
      new SeriesSolution(
        this.program,
        field,
        start(() => field.random(random)),
      ),
    );
  }

  /** The multiplications that the first `count` rows of each output take, about. */
  cost(count: number): number {
    return (this.program.steps.length * this.program.watched.length * count ** 3) / 6;
  }

  /**
   * Proves from the first `count` coefficients that no coefficient changes along the directions. At a generic point the
   * rank is final as soon as an order adds nothing, and no start has a higher one. So if the rows at the start reach
   * that rank, they span all later rows. False means only that there is no proof yet.
   */
  isInvisible({ basis }: Directions, count: number): boolean {
    const { field } = this.knowledge;
    const { stateCount } = this;
    const along = (row: Int32Array) => basis.map((direction) => dot(field, row, direction, stateCount));
    const grow = (space: RowSpace, { rows }: Order) => {
      for (const row of rows) space.add([...row.subarray(0, stateCount), ...along(row)]);
      return space.rank;
    };
    const [stated, generic] = [0, 1].map(() => new RowSpace(field, stateCount + basis.length));
    const orders: Order[] = [];
    while (orders.length < count) {
      const next = this.atStart(orders.length);
      if (next.rows.some((row) => along(row).some(Boolean))) return false;
      orders.push(next);
    }
    const ranks = orders.map((order) => grow(stated, order));
    for (let order = 0; order < count && generic.rank <= stated.rank; order++) {
      const rank = generic.rank;
      const found = nullAtPole(() => this.atGenericPoint(order));
      if (!found) return false;
      if (grow(generic, found) > rank) continue;
      if (found.inputRank === 0) return rank === stated.rank;
      // An unknown input can make up for a change only where the last two orders are as regular as at a generic point.
      const isAsGeneric = (k: number) => ranks[k] === rank && orders[k].inputRank === this.atGenericPoint(k).inputRank;
      return isAsGeneric(order) && (order === 0 || isAsGeneric(order - 1));
    }
    return false;
  }
}
