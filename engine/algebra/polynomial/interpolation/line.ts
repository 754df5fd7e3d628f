import type { PrimeField } from "../../arithmetic/prime-field.ts";
import { type Univariate, UnivariateRing } from "../univariate.ts";
import { throughValues } from "./lagrange.ts";
import { BATCH_SIZE, type Probe, type Site, UNLUCKY_LIMIT } from "./probe-runner.ts";

/** Total degrees; the zero function has 0 and 0. */
export interface Degrees {
  numerator: number;
  denominator: number;
}

/** One function's value at an evaluated site; null if the site is unlucky. */
export type Reader = (site: Site) => number | null;

/** The sites base + t * (target - base) for t = 0, 1, 2, ... */
export class Line {
  private readonly field: PrimeField;
  private readonly sites: Site[];

  constructor(field: PrimeField, base: Site, target: number[]) {
    this.field = field;
    this.sites = [base, { point: target }];
  }

  get target(): Site {
    return this.sites[1];
  }

  first(count: number): Site[] {
    const { field, sites } = this;
    while (sites.length < count) {
      const [previous, last] = sites.slice(-2);
      const point = last.point.map((x, j) => field.add(x, field.sub(x, previous.point[j])));
      sites.push({ point });
    }
    return sites.slice(0, count);
  }

  /** The first fraction in t that fits, of those that take the function's values at `count` sites (Cauchy's method). */
  private *fraction(
    read: Reader,
    count: number,
    fits: (degrees: Degrees) => boolean,
  ): Probe<Univariate<number>[] | null> {
    const nodes: number[] = [];
    const values: number[] = [];
    for (let next = 0; nodes.length < count; ) {
      if (next - nodes.length > count + UNLUCKY_LIMIT) return null;
      const sites = this.first(next + count - nodes.length).slice(next);
      if (sites.some((site) => site.values === undefined)) yield sites;
      for (const value of sites.map(read)) {
        if (value !== null) {
          nodes.push(next);
          values.push(value);
        }
        next++;
      }
    }
    const ring = new UnivariateRing(this.field);
    let [previous, top] = throughValues(this.field, nodes, values);
    // Most searches find nothing, so the denominator is left until its degree fits.
    const quotients: Univariate<number>[] = [];
    while (!fits({ numerator: top.length - 1, denominator: count + 1 - previous.length })) {
      if (top.length <= 1) return null;
      const { quotient, remainder } = ring.divide(previous, top);
      if (remainder.length === 0) return null;
      quotients.push(quotient);
      [previous, top] = [top, remainder];
    }
    let [before, bottom] = [ring.zero, ring.one];
    for (const quotient of quotients) [before, bottom] = [bottom, ring.sub(before, ring.mul(quotient, bottom))];
    return [top, bottom];
  }

  /** Samples until a fraction fits with a value to spare. Null beyond `cap` for either degree. */
  *degrees(read: Reader, cap: number): Probe<Degrees | null> {
    const most = 2 * cap + 2;
    for (let count = 1; count < most; ) {
      count = Math.min(most, count + BATCH_SIZE);
      const fit = yield* this.fitWithValueToSpare(read, count);
      if (!fit) continue;
      const [numerator, denominator] = fit.map((part) => Math.max(0, part.length - 1));
      return Math.max(numerator, denominator) <= cap ? { numerator, denominator } : null;
    }
    return null;
  }

  /** Whether the derivative at the base is other than zero, for a function whose two degrees add up to `degree`. */
  *hasSlope(read: Reader, degree: number): Probe<boolean> {
    const fit = yield* this.fitWithValueToSpare(read, degree + 2);
    if (!fit) return false;
    const [[top = 0, topSlope = 0], [bottom, bottomSlope = 0]] = fit;
    return this.field.mul(topSlope, bottom) !== this.field.mul(top, bottomSlope);
  }

  private fitWithValueToSpare(read: Reader, count: number): Probe<Univariate<number>[] | null> {
    return this.fraction(read, count, ({ numerator, denominator }) => numerator + denominator + 2 <= count);
  }

  /** Numerator and denominator at the target, scaled so that the latter is 1 at the base. */
  *partsAtTarget(read: Reader, degrees: Degrees): Probe<number[] | null> {
    const count = degrees.numerator + degrees.denominator + 1;
    const fit = yield* this.fraction(read, count, ({ numerator }) => numerator <= degrees.numerator);
    if (!fit || fit[1][0] === 0) return null;
    const { field } = this;
    const scale = field.inv(fit[1][0]);
    return fit.map((part) => part.reduce((sum, c) => field.add(sum, field.mul(c, scale)), 0));
  }
}
