import type { PrimeField } from "../../arithmetic/prime-field.ts";
import { Line } from "./line.ts";
import type { Site } from "./probe-runner.ts";

/** The points start * ratio^i, coordinate by coordinate, each with the line to it from the base. */
export class Progression {
  readonly start: number[];
  readonly ratio: number[];
  private readonly field: PrimeField;
  private readonly base: Site;
  private readonly lines: Line[];

  constructor(field: PrimeField, base: Site, start: number[], ratio: number[]) {
    this.field = field;
    this.base = base;
    this.start = start;
    this.ratio = ratio;
    this.lines = [new Line(field, base, start)];
  }

  slice(from: number, to: number): Line[] {
    const { field, lines } = this;
    while (lines.length < to) {
      const { point } = lines[lines.length - 1].target;
      const next = point.map((x, j) => field.mul(x, this.ratio[j]));
      lines.push(new Line(field, this.base, next));
    }
    return lines.slice(from, to);
  }
}
