import type { PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import { type Degrees, Line, type Reader } from "./line.ts";
import { type Probe, type ProbeRunner, type Site, UNLUCKY_LIMIT } from "./probe-runner.ts";

/** An output as a Laurent monomial times a core, which has the other variables. */
export interface Outline {
  output: number;
  /** Variable index and exponent. */
  monomial: [number, number][];
  /** The indices of the core's variables. */
  variables: number[];
  degrees: Degrees;
}

export function coreReader(field: PrimeField, { output, monomial }: Pick<Outline, "output" | "monomial">): Reader {
  return ({ point, values }) => {
    if (!values || monomial.some(([variable]) => point[variable] === 0)) return null;
    return monomial.reduce(
      (value, [variable, exponent]) => field.mul(value, field.pow(point[variable], -exponent)),
      values[output],
    );
  };
}

/** Finds outlines from the base point with one coordinate scaled, and from one line. */
export class Outliner {
  private readonly field: PrimeField;
  private readonly base: Site;
  private readonly line: Line;
  private readonly random: Random;
  private readonly maxDegree: number;
  /** For each attempt, the sites by variable and the exponents by power of the scaling factor. */
  private readonly scalings: { sites: Site[]; exponents: Map<number, number> }[] = [];

  constructor(runner: ProbeRunner, base: Site, random: Random, maxDegree: number) {
    this.field = runner.field;
    this.base = base;
    this.line = new Line(runner.field, base, runner.randomPoint());
    this.random = random;
    this.maxDegree = maxDegree;
  }

  /** Null if the output's degree is beyond the limit. */
  *outline(output: number): Probe<Outline | null> {
    const { field, base, maxDegree } = this;
    const baseValue = (base.values as Int32Array)[output];
    const inverse = baseValue === 0 ? 0 : field.inv(baseValue);
    const monomial: [number, number][] = [];
    const variables: number[] = [];
    let open = base.point.map((_, variable) => variable);
    for (let attempt = 0; open.length > 0; attempt++) {
      if (attempt === UNLUCKY_LIMIT) return null;
      const { sites, exponents } = this.scaling(attempt);
      yield open.map((variable) => sites[variable]);
      for (const variable of open) {
        const value = sites[variable].values?.[output];
        if (value === undefined || value === baseValue) continue;
        const exponent = exponents.get(field.mul(value, inverse));
        if (exponent === undefined) variables.push(variable);
        else monomial.push([variable, exponent]);
      }
      open = open.filter((variable) => !sites[variable].values);
    }
    const degrees =
      variables.length === 0
        ? { numerator: 0, denominator: 0 }
        : yield* this.line.degrees(coreReader(field, { output, monomial }), maxDegree);
    if (degrees === null) return null;
    const degreeWith = (sign: number, core: number) =>
      monomial.reduce((sum, [, exponent]) => sum + Math.max(0, sign * exponent), core);
    const largest = Math.max(degreeWith(1, degrees.numerator), degreeWith(-1, degrees.denominator));
    return largest <= maxDegree ? { output, monomial, variables, degrees } : null;
  }

  private scaling(attempt: number) {
    if (attempt === this.scalings.length) {
      const { field, base } = this;
      const factor = field.random(this.random);
      const sites = base.point.map((_, scaled) => ({
        point: base.point.map((x, j) => (j === scaled ? field.mul(x, factor) : x)),
      }));
      const exponents = new Map<number, number>();
      for (let exponent = 1; exponent <= this.maxDegree; exponent++) {
        exponents.set(field.pow(factor, exponent), exponent);
        exponents.set(field.pow(factor, -exponent), -exponent);
      }
      this.scalings.push({ sites, exponents });
    }
    return this.scalings[attempt];
  }
}
