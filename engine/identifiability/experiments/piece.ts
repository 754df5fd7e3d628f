import { idOf } from "../../model/intern.ts";
import type { Assignments, Expression } from "../../model/types.ts";
import { type Course, expressionsOfCourse } from "./course.ts";

/** A steady state that is not rational in the parameters. Its unknowns count as parameters that obey the equations. */
export interface ImplicitState {
  readonly unknowns: readonly string[];
  readonly equations: readonly Expression[];
  /**
   * The states that hold unknowns, each under a key of all the equations that decide it. Two steady states must agree
   * where their keys do: two roots of one equation would tell more than any experiment can.
   */
  readonly shared: ReadonlyMap<string, Expression>;
  /** The states that are not zero on the branch that is meant. */
  readonly nonzero: readonly Expression[];
}

/** What some outputs do from a start that is a formula in the parameters. */
export interface Piece {
  readonly experiment: string;
  /** It has no rest and no readouts at steady state, and no signal stands in its initial values. */
  readonly course: Course;
  /** A known name for the value of each signal at the start. */
  readonly signalsAtStart: Assignments;
  /** The piece gives no rows. A direction counts as invisible only if it is so here too. */
  readonly isBound: boolean;
  /** For a bound on readouts: their formulas, in the unknowns of these steady states. */
  readonly readouts?: { readonly formulas: readonly Expression[]; readonly states: readonly ImplicitState[] };
  /** Whether the outputs are differences from what they were before the piece, so that a change shows when it starts. */
  readonly showsStart: boolean;
}

/** Courses with no rest and one key are the same, as long as their expressions live. */
export function keyOfCourse(course: Course): string {
  const tables = [course.initial, course.steady, ...course.phases.flatMap(({ jump, outputs }) => [jump, outputs])];
  return `${tables.map((table) => [...table.keys()]).join(";")} ${expressionsOfCourse(course).map(idOf)}`;
}

/** Pieces with one key tell the same. */
export function keyOfPiece({ course, isBound, showsStart }: Piece): string {
  return `${isBound} ${showsStart} ${keyOfCourse(course)}`;
}
