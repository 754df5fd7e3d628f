import type { PrimeField } from "../../arithmetic/prime-field.ts";
import type { Term } from "../polynomial.ts";
import { TransposedVandermonde } from "../vandermonde.ts";
import type { Line, Reader } from "./line.ts";
import { coreReader, type Outline } from "./outline.ts";
import type { Probe, Site } from "./probe-runner.ts";
import type { Progression } from "./progression.ts";

/** A numerator or a denominator. Exponents go with the outline's variables. */
export type Part = Term<number>[];

export const NUMERATOR = 0;
export const DENOMINATOR = 1;

/**
 * The numerator and the denominator of a core as two polynomial black boxes, scaled so that the
 * denominator is 1 at the base. A value costs a whole line until one of them is known, and a
 * single evaluation after that.
 */
export class Parts {
  readonly field: PrimeField;
  readonly known: (Part | undefined)[] = [undefined, undefined];
  private readonly outline: Outline;
  private readonly read: Reader;
  private readonly sequences = new Map<Progression, number[][]>();

  constructor(field: PrimeField, outline: Outline, base: Site) {
    this.field = field;
    this.outline = outline;
    this.read = coreReader(field, outline);
    const constant = (coefficient: number) => [{ exponents: outline.variables.map(() => 0), coefficient }];
    if (outline.degrees.numerator === 0) this.known[NUMERATOR] = constant(this.read(base) ?? 0);
    if (outline.degrees.denominator === 0) this.known[DENOMINATOR] = constant(1);
  }

  /** Evaluations for each further value. */
  get cost(): number {
    const { numerator, denominator } = this.outline.degrees;
    return this.known.some(Boolean) ? 1 : numerator + denominator;
  }

  /** At least `count` values along the progression for each unknown part; null after bad luck. */
  *values(progression: Progression, count: number): Probe<number[][] | null> {
    const sequences = this.sequences.get(progression) ?? [[], []];
    this.sequences.set(progression, sequences);
    const lines = progression.slice(sequences[NUMERATOR].length, count);
    yield lines.flatMap((line) => line.first(1 + this.cost));
    for (const line of lines) {
      const pair = this.fromKnownPart(line) ?? (yield* line.partsAtTarget(this.read, this.outline.degrees));
      if (pair === null) return null;
      sequences[NUMERATOR].push(pair[NUMERATOR]);
      sequences[DENOMINATOR].push(pair[DENOMINATOR]);
    }
    return sequences;
  }

  /** Finds a part's coefficients on given monomials; false if they do not explain the values. */
  *fit(side: number, monomials: number[][], progression: Progression): Probe<boolean> {
    const { field } = this;
    const sequences = yield* this.values(progression, monomials.length + 1);
    const nodes = monomials.map((exponents) => this.monomialAt(exponents, progression.ratio));
    if (sequences === null || new Set(nodes).size < nodes.length) return false;
    const weights = new TransposedVandermonde(field, nodes).solve(sequences[side]);
    this.known[side] = weights?.map((weight, term) => ({
      exponents: monomials[term],
      coefficient: field.div(weight, this.monomialAt(monomials[term], progression.start)),
    }));
    return weights !== null;
  }

  /** Whether the two known parts give the value at the site, if it has one. */
  *agreeAt(site: Site): Probe<boolean> {
    yield [site];
    const value = this.read(site);
    const [top, bottom] = this.known.map((part) => this.partAt(part as Part, site));
    return value === null || top === this.field.mul(value, bottom);
  }

  monomialAt(exponents: readonly number[], point: readonly number[]): number {
    const { field } = this;
    const { variables } = this.outline;
    let value = 1;
    for (let j = 0; j < exponents.length; j++) {
      if (exponents[j] > 0) value = field.mul(value, field.pow(point[variables[j]], exponents[j]));
    }
    return value;
  }

  private fromKnownPart({ target }: Line): number[] | null {
    const { field } = this;
    const [numerator, denominator] = this.known;
    const value = this.read(target);
    const part = denominator ?? numerator;
    if (!part || !value) return null;
    const sum = this.partAt(part, target);
    return denominator ? [field.mul(sum, value), sum] : [sum, field.div(sum, value)];
  }

  private partAt(part: Part, { point }: Site): number {
    const { field } = this;
    let sum = 0;
    for (const { exponents, coefficient } of part) {
      sum = field.add(sum, field.mul(coefficient, this.monomialAt(exponents, point)));
    }
    return sum;
  }
}
