import { nullAtPole } from "../local/tangent.ts";
import { isAffinelyInvisible } from "./affine-test.ts";
import { type Course, expressionsOfCourse } from "./course.ts";
import { Jets } from "./jets.ts";
import { type Knowledge, randomDirection } from "./knowledge.ts";
import type { Piece } from "./piece.ts";
import { withoutRelations } from "./reduce.ts";
import { isInvisibleByRelations } from "./relation-test.ts";
import { relaxed } from "./relax.ts";
import { isInvisibleAtAllRoots } from "./rest-point.ts";
import { startsRegularly } from "./singular-start.ts";

/** In multiplications, which is about a second. */
const MAX_WIDER_WORK = 1e9;

type Vectors = readonly (readonly number[])[];

/** One piece at one point: the rows that it gives, and the proofs that it gives no more. */
export class Evidence {
  readonly parameters: readonly string[];
  /** How many Taylor coefficients were taken, and how many it took to reach the rank. */
  count = 0;
  usefulCount = 0;
  private readonly triedRelations = new Set<string>();
  private exact: Jets | undefined;
  private wider: Jets | null | undefined;

  constructor(
    readonly piece: Piece,
    private readonly unknownInputs: readonly string[],
    private readonly knowledge: Knowledge,
  ) {
    this.parameters = knowledge.unknownsIn(expressionsOfCourse(piece.course));
  }

  get hasSeries(): boolean {
    return !this.piece.isBound && this.piece.course.phases.length === 1;
  }

  get hasEvents(): boolean {
    const { isBound, course } = this.piece;
    return !isBound && course.phases.length > 1 && !course.signals.some((name) => this.unknownInputs.includes(name));
  }

  cost(count: number): number {
    return (this.exact?.cost(count) ?? 0) + (this.wider?.cost(this.affordable(count)) ?? 0);
  }

  /** Adds the rows of the first `count` Taylor coefficients. Throws DivisionByZero at a pole. */
  raise(count: number): void {
    const { knowledge, piece, parameters } = this;
    const { initial, signals, phases } = piece.course;
    this.exact ??= this.jetsOf(piece.course);
    const { solution, program, stateCount } = this.exact;
    const last = initial.size + signals.length === 0 ? 1 : count;
    for (; this.count < last && !knowledge.isFull; this.count++) {
      for (const row of this.exact.atStart(this.count).rows) {
        if (knowledge.add(parameters, row, stateCount)) this.usefulCount = this.count + 1;
      }
      const differs =
        piece.showsStart && program.watched.some((_, output) => solution.watched(output, this.count) !== 0);
      if (differs) knowledge.addValue(phases[0].from);
    }
  }

  /** The cheap proofs that the vectors are invisible here. */
  hides(vectors: Vectors): boolean {
    const { knowledge, piece } = this;
    const directions = knowledge.restrict(this.parameters, vectors);
    if (directions.basis.length === 0) return true;
    const { field, point, random } = knowledge;
    if (piece.readouts) {
      const direction = randomDirection(field, directions, random);
      if (isInvisibleAtAllRoots(piece.readouts.states, piece.readouts.formulas, direction, point, random)) return true;
    }
    if (this.movesTime(vectors)) return false;
    return (
      isAffinelyInvisible(piece.course, directions, knowledge) ||
      Boolean(this.exact?.isInvisible(directions, this.count))
    );
  }

  /** The costly proofs: by the ranks of a system with no linear relations and no events, or by relations of low degree. */
  hidesWidely(vectors: Vectors, count: number): boolean {
    const { knowledge, piece } = this;
    const directions = knowledge.restrict(this.parameters, vectors);
    if (this.movesTime(vectors)) return false;
    if (nullAtPole(() => this.widerJets()?.isInvisible(directions, this.affordable(count)))) return true;
    const key = `${directions.basis}`;
    if (!this.hasSeries || this.triedRelations.has(key)) return false;
    if (nullAtPole(() => isInvisibleByRelations(piece.course, directions, knowledge))) return true;
    this.triedRelations.add(key);
    return false;
  }

  /** Rows of the system with no linear relations and no events. The piece may tell less. */
  widerRows(count: number): Int32Array[] {
    const jets = this.widerJets();
    const rowsOf = (order: number) => jets?.atStart(order).rows.map((row) => row.subarray(jets.stateCount)) ?? [];
    return nullAtPole(() => Array.from({ length: this.affordable(count) }, (_, order) => rowsOf(order)).flat()) ?? [];
  }

  private affordable(count: number): number {
    return Math.min(count, Math.floor(Math.cbrt(MAX_WIDER_WORK / (this.wider?.cost(1) || 1))));
  }

  private widerJets(): Jets | null {
    if (this.wider !== undefined) return this.wider;
    const { course } = this.piece;
    const { random } = this.knowledge;
    // An unknown input that makes up for a change under generic inputs may fail to under the course's own.
    const isSafe = course.phases.length === 1 || !course.signals.some((name) => this.unknownInputs.includes(name));
    const single = isSafe ? relaxed(course) : null;
    const reduced = single && startsRegularly(single, random) ? withoutRelations(single, random) : null;
    const isNew = reduced && (!this.hasSeries || reduced.replaced.size > 0);
    this.wider = isNew ? this.jetsOf(reduced.course) : null;
    return this.wider;
  }

  private movesTime(vectors: Vectors): boolean {
    return this.piece.course.phases.some(({ from }) => this.knowledge.changesAlong(from, vectors));
  }

  private jetsOf(course: Course): Jets {
    return new Jets(course, this.piece.signalsAtStart, this.unknownInputs, this.parameters, this.knowledge);
  }
}
