import type { PrimeField } from "../../arithmetic/prime-field.ts";

/** The shortest linear recurrence of a growing sequence (Berlekamp and Massey). */
export class Recurrence {
  private readonly field: PrimeField;
  private order = 0;
  private seen = 0;
  private current = [1];
  private previous = [1];
  private previousDiscrepancy = 1;
  private gap = 1;

  constructor(field: PrimeField) {
    this.field = field;
  }

  /** Takes in the terms that are new. The characteristic polynomial, once a term confirms it. */
  update(sequence: readonly number[]): number[] | null {
    for (; this.seen < sequence.length; this.seen++) this.take(sequence);
    if (this.seen <= 2 * this.order) return null;
    return Array.from({ length: this.order + 1 }, (_, k) => this.current[this.order - k] ?? 0);
  }

  private take(sequence: readonly number[]): void {
    const { field, current, previous, seen, gap } = this;
    let discrepancy = 0;
    for (let k = Math.min(this.order, current.length - 1); k >= 0; k--) {
      discrepancy = field.add(discrepancy, field.mul(current[k], sequence[seen - k]));
    }
    this.gap++;
    if (discrepancy === 0) return;
    const factor = field.div(discrepancy, this.previousDiscrepancy);
    const next = current.slice();
    while (next.length < previous.length + gap) next.push(0);
    for (let k = 0; k < previous.length; k++) {
      next[k + gap] = field.sub(next[k + gap], field.mul(factor, previous[k]));
    }
    this.current = next;
    if (2 * this.order > seen) return;
    this.order = seen + 1 - this.order;
    this.previous = current;
    this.previousDiscrepancy = discrepancy;
    this.gap = 1;
  }
}
