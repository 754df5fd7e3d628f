import type { PrimeField } from "../../arithmetic/prime-field.ts";
import { type Univariate, UnivariateRing } from "../univariate.ts";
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

  /** Every fraction in t that takes the function's values at `count` sites, by Cauchy's method. */
  *fractions(read: Reader, count: number): Probe<Univariate<number>[][] | null> {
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
    const rows = [
      [ring.fromRoots(nodes), ring.zero],
      [ring.interpolate(nodes, values), ring.one],
    ];
    while (rows[rows.length - 1][0].length > 1) {
      const [previous, last] = rows.slice(-2);
      const { quotient, remainder } = ring.divide(previous[0], last[0]);
      if (remainder.length === 0) break;
      rows.push([remainder, ring.sub(previous[1], ring.mul(quotient, last[1]))]);
    }
    return rows.slice(1);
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

  private *fitWithValueToSpare(read: Reader, count: number): Probe<Univariate<number>[] | undefined> {
    const fractions = yield* this.fractions(read, count);
    return fractions?.find(([top, bottom]) => top.length + bottom.length <= count);
  }

  /** Numerator and denominator at the target, scaled so that the latter is 1 at the base. */
  *partsAtTarget(read: Reader, degrees: Degrees): Probe<number[] | null> {
    const fractions = yield* this.fractions(read, degrees.numerator + degrees.denominator + 1);
    const fit = fractions?.find(([top]) => top.length <= degrees.numerator + 1);
    if (!fit || fit[1][0] === 0) return null;
    const { field } = this;
    const scale = field.inv(fit[1][0]);
    return fit.map((part) => part.reduce((sum, c) => field.add(sum, field.mul(c, scale)), 0));
  }
}
