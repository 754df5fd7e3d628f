import { DivisionByZero } from "../../arithmetic/field.ts";
import type { PrimeField } from "../../arithmetic/prime-field.ts";
import { QQ } from "../../arithmetic/rational.ts";
import { ChineseRemainders } from "../../arithmetic/reconstruction.ts";
import { reduceModulo } from "../modular.ts";
import { Polynomial } from "../polynomial.ts";
import { RationalFunction } from "../rational-function.ts";
import type { Outline } from "./outline.ts";
import { DENOMINATOR, NUMERATOR, type Part, Parts } from "./parts.ts";
import type { Probe, Site } from "./probe-runner.ts";
import type { Progression } from "./progression.ts";

/** An output whose monomials are known, on its way from residues to rational coefficients. */
export class Reconstruction {
  private readonly names: readonly string[];
  private readonly outline: Outline;
  /** Of the numerator and of the denominator. */
  private readonly monomials: number[][][];
  private readonly remainders = new ChineseRemainders();

  constructor(names: readonly string[], outline: Outline, field: PrimeField, parts: Part[]) {
    this.names = names;
    this.outline = outline;
    this.monomials = parts.map((part) => part.map((term) => term.exponents));
    this.record(field, parts);
  }

  /** The function from the primes so far, if it has the right values at sites of a fresh one. */
  confirmed(field: PrimeField, sites: readonly Site[]): RationalFunction | null {
    const candidate = this.candidate();
    if (candidate === null) return null;
    try {
      const [top, bottom] = candidate.map((part) => reduceModulo(part, field));
      const agrees = sites.every(({ point, values }) => {
        const at = new Map(this.names.map((name, j) => [name, point[j]]));
        return field.div(top.evaluate(at), bottom.evaluate(at)) === values?.[this.outline.output];
      });
      return agrees ? RationalFunction.of(candidate[NUMERATOR], candidate[DENOMINATOR]) : null;
    } catch (error) {
      if (error instanceof DivisionByZero) return null;
      throw error;
    }
  }

  /** Adds the residues modulo another prime; false if the monomials turn out to be wrong. */
  *addPrime(field: PrimeField, base: Site, progression: Progression): Probe<boolean> {
    const { monomials } = this;
    const parts = new Parts(field, this.outline, base);
    const sides = [NUMERATOR, DENOMINATOR].sort((a, b) => monomials[a].length - monomials[b].length);
    for (const side of sides) {
      if (!parts.known[side] && !(yield* parts.fit(side, monomials[side], progression))) return false;
    }
    // A constant part is read off, not fitted, so the monomial factor would otherwise go unchecked.
    if (!(yield* parts.agreeAt(progression.slice(0, 1)[0].target))) return false;
    this.record(field, parts.known as Part[]);
    return true;
  }

  private record(field: PrimeField, parts: Part[]): void {
    const leading = parts[DENOMINATOR][0].coefficient;
    if (leading === 0 || this.remainders.modulus % BigInt(field.prime) === 0n) return;
    const scale = field.inv(leading);
    const residues = parts.flat().map((term) => field.mul(term.coefficient, scale));
    this.remainders.add(field, residues);
  }

  private candidate(): Polynomial[] | null {
    const { names, outline } = this;
    const coefficients = this.remainders.rationals();
    if (coefficients === null || coefficients.length === 0) return null;
    const variables = [...outline.variables, ...outline.monomial.map(([j]) => j)];
    let next = 0;
    return [1, -1].map((sign, side) => {
      const factor = outline.monomial.map(([, exponent]) => Math.max(0, sign * exponent));
      const terms = this.monomials[side].map((exponents) => ({
        exponents: [...exponents, ...factor],
        coefficient: coefficients[next++],
      }));
      return Polynomial.fromTerms(
        QQ,
        variables.map((j) => names[j]),
        terms,
      );
    });
  }
}
