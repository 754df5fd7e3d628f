// Raises the order of the series until what they show meets what can be proved invisible.
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { Samples } from "../../model/series/phases.ts";
import { isAffinelyInvisible } from "./affine-test.ts";
import { rowsAfterEvents } from "./after-events.ts";
import type { Evidence } from "./evidence.ts";
import { combination, type Directions, dot, type Knowledge, randomDirection } from "./knowledge.ts";
import { coefficientRows, independentRows, type SeriesRow } from "./series-rows.ts";

/** Up to this many coefficients, more series cost less than a proof that they would add nothing. */
const CHEAP_COUNT = 14;
/** A rank that has paused is given up at this many coefficients, or twice those that last raised it. */
const MAX_COUNT = 300;
/** In multiplications, for the orders past a pause and for the phases after events: some seconds each. */
const MAX_PAUSED_WORK = 2e10;
const MAX_EVENT_WORK = 2e9;
/** The terms of the series after events. Their cost grows with the cube. */
const PRECISIONS = [6, 10, 16, 26, 42, 64];
/** For trying directions one by one. A test costs about the cube of the states, and of 20 more for the rest. */
const MAX_SINGLE_WORK = 1e8;

/** Rows over series in the directions that lead with these names, from the first phases of a piece. */
interface Pending {
  readonly evidence: Evidence;
  readonly phaseCount: number;
  readonly leading: readonly string[];
  readonly rows: readonly SeriesRow[];
}

function showsAnything(phases: Iterable<SeriesRow[]>): boolean {
  for (const rows of phases) if (rows.some((row) => row.some((entry) => entry.some(Boolean)))) return true;
  return false;
}

export class Bounds {
  /** The pieces that may still tell more. */
  open: readonly Evidence[];
  /** Whether rows after an event were used, which hold for generic times. */
  usedEvents = false;
  private readonly pending = new Map<Evidence, Pending>();
  private eventWork = 0;
  private count = 0;

  constructor(
    private readonly knowledge: Knowledge,
    evidence: readonly Evidence[],
  ) {
    this.open = evidence;
  }

  /** Adds to the knowledge, and returns a basis of the directions that are proved invisible. Throws DivisionByZero. */
  meet(): number[][] {
    const { knowledge } = this;
    const precisions = [...PRECISIONS];
    let usefulCount = 0;
    while (!knowledge.isFull && this.open.length > 0) {
      const { rank } = knowledge.space;
      const before = this.count;
      this.count += Math.max(2, Math.ceil(this.count / 2));
      this.raiseSeries();
      const grew = knowledge.space.rank > rank;
      if (grew) usefulCount = this.count;
      if (grew && this.count < CHEAP_COUNT) continue;
      this.close((evidence, vectors) => evidence.usefulCount <= before && evidence.hides(vectors));
      if (grew) continue;

      const hasEvents = this.open.some((evidence) => evidence.hasEvents);
      const precision = hasEvents ? precisions.shift() : undefined;
      if (precision) this.raiseEvents(new Samples(knowledge.field, precision));
      if (precision) this.close((evidence, vectors) => evidence.hides(vectors));
      if (this.count >= CHEAP_COUNT) this.close((evidence, vectors) => evidence.hidesWidely(vectors, this.count));
      const work = this.open.reduce((total, evidence) => total + evidence.cost(1.5 * this.count), 0);
      if (work > MAX_PAUSED_WORK || this.count >= Math.max(MAX_COUNT, 2 * usefulCount)) {
        if (!precision) break;
        this.count = Math.floor((2 * this.count) / 3);
      }
    }
    if (knowledge.isFull) this.open = [];
    return this.open.length === 0 ? knowledge.nullSpace() : this.someInvisible();
  }

  private raiseSeries(): void {
    const { knowledge } = this;
    const vectors = knowledge.nullSpace();
    for (const evidence of this.open) {
      if (knowledge.isFull) return;
      if (evidence.hasSeries && knowledge.moves(evidence.parameters, vectors)) evidence.raise(this.count);
    }
  }

  /** The null space only shrinks, so a piece that hides all of it is finished for good. */
  private close(hides: (evidence: Evidence, vectors: number[][]) => boolean): void {
    const vectors = this.knowledge.nullSpace();
    this.open = this.open.filter(
      (evidence) => this.knowledge.moves(evidence.parameters, vectors) && !hides(evidence, vectors),
    );
  }

  private raiseEvents(samples: Samples): void {
    const { knowledge } = this;
    // A part of the work is left for the higher precisions.
    const limit = (this.eventWork + MAX_EVENT_WORK) / 2;
    const spend = (work: number) => {
      const fits = this.eventWork + work <= limit;
      if (fits) this.eventWork += work;
      return fits;
    };
    for (const evidence of this.open.filter(({ hasEvents }) => hasEvents)) {
      const { eventWork } = this;
      const { rank } = knowledge.space;
      this.followEvents(evidence, (directions) =>
        rowsAfterEvents(evidence.piece, directions, samples, knowledge, spend),
      );
      // Only work in vain counts, so that any number of useful experiments can be followed.
      if (knowledge.space.rank > rank) this.eventWork = eventWork;
    }
    if (this.pending.size > 1 && this.settle([...this.pending.values()])) this.pending.clear();
  }

  private followEvents(evidence: Evidence, phasesAlong: (directions: Directions) => Iterable<SeriesRow[]>): void {
    const { knowledge } = this;
    const { field, random } = knowledge;
    const directions = knowledge.restrict(evidence.parameters);
    if (directions.basis.length === 0) return;
    // One random direction shows cheaply whether there is anything to see at this precision.
    const probe = { ...directions, basis: [[...randomDirection(field, directions, random).values()]] };
    if (!showsAnything(phasesAlong(probe))) return;
    let last: Pending = { evidence, phaseCount: 0, leading: directions.leading, rows: [] };
    let isSettled = true;
    for (const more of phasesAlong(directions)) {
      const rows = independentRows(field, [...last.rows, ...more]);
      const grew = rows.length > last.rows.length;
      last = { ...last, phaseCount: last.phaseCount + 1, rows };
      if (grew) isSettled = this.settle([last]);
      if (isSettled && rows.length === directions.basis.length) return;
    }
    if (last.phaseCount < (this.pending.get(evidence)?.phaseCount ?? 0)) return;
    if (this.settle([last])) this.pending.delete(evidence);
    else this.pending.set(evidence, last);
  }

  /**
   * Rows over series say which parameters are determined only if their span does not depend on the times. It does not
   * if their rank is that of all their coefficients, and the directions that those leave are invisible at all times.
   */
  private settle(pending: readonly Pending[]): boolean {
    const { knowledge } = this;
    const { field } = knowledge;
    const directions = knowledge.restrict([...new Set(pending.flatMap(({ evidence }) => evidence.parameters))]);
    if (directions.basis.length === 0) return true;
    const rows = independentRows(
      field,
      pending.flatMap((each) => this.along(each, directions)),
    );
    if (rows.length === 0) return true;
    const span = new RowSpace(field, directions.basis.length);
    for (const row of coefficientRows(rows)) span.add(row);
    if (span.rank > rows.length) return false;
    const vectors = span
      .nullSpace()
      .map((weights) => knowledge.spread(directions.names, combination(field, directions, weights)));
    const hides = ({ evidence, phaseCount }: Pending) => {
      const { course } = evidence.piece;
      const left = knowledge.restrict(evidence.parameters, vectors);
      const first = { ...course, phases: course.phases.slice(0, phaseCount) };
      return (
        left.basis.length === 0 ||
        isAffinelyInvisible(first, left, knowledge) ||
        evidence.hidesWidely(vectors, this.count)
      );
    };
    if (!pending.every(hides)) return false;
    for (const row of span.reducedRows()) knowledge.add(directions.leading, row);
    this.usedEvents = true;
    return true;
  }

  /** The rows in other directions, which lie among their own. */
  private along({ leading, rows }: Pending, { names, basis }: Directions): SeriesRow[] {
    const { field } = this.knowledge;
    const places = leading.map((name) => names.indexOf(name));
    const weights = basis.map((vector) => places.map((place) => vector[place]));
    return rows.map((row) => {
      const coefficients = coefficientRows([row]);
      return weights.map((weight) => Int32Array.from(coefficients, (entries) => dot(field, entries, weight)));
    });
  }

  /** Where the bounds do not meet: those directions that every open piece hides, among some likely ones. */
  private someInvisible(): number[][] {
    const { knowledge, count } = this;
    const hoped = knowledge.copy();
    for (const { leading, rows } of this.pending.values())
      for (const row of coefficientRows(rows)) hoped.add(leading, row);
    const wider = hoped.copy();
    for (const evidence of this.open) {
      for (const { from } of evidence.piece.course.phases) for (const each of [hoped, wider]) each.addValue(from);
      for (const row of evidence.widerRows(count)) wider.add(evidence.parameters, row);
    }
    const hidden = (vectors: number[][]) =>
      this.open.every((evidence) => evidence.hides(vectors) || evidence.hidesWidely(vectors, count));
    const found = new RowSpace(knowledge.field, knowledge.names.length);
    const testWork = this.open.reduce((total, { piece }) => total + (piece.course.initial.size + 20) ** 3, 0);
    const singles = [hoped, knowledge].flatMap((each) => each.nullSpace().map((vector) => [vector]));
    for (const vectors of [hoped.nullSpace(), wider.nullSpace(), ...singles.slice(0, MAX_SINGLE_WORK / testWork)]) {
      if (!vectors.every((vector) => found.contains(vector)) && hidden(vectors))
        for (const vector of vectors) found.add(vector);
    }
    return found.reducedRows();
  }
}
