// Polynomials of low degree that are constant on each fibre, found by linear algebra on normal forms.

import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { reconstructRational } from "../../algebra/arithmetic/reconstruction.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Units } from "../../model/units.ts";
import type { FibreFamily } from "../fibre/family.ts";
import type { Fibre } from "../fibre/fibre.ts";
import { tidied } from "./simplicity.ts";

/** The linear algebra on one graded part is cubic in its size. */
const MAX_PART = 260;
/** Each monomial needs a normal form on every fibre that is sampled. */
const MAX_MONOMIALS = 6000;

/** Its variables, each as often as it occurs. */
export type Monomial = readonly string[];

/** Lowest degree first. Degrees that would bring too many are left out. */
export function monomialsUpTo(names: readonly string[], degree: number): Monomial[] {
  let level = [{ monomial: [] as string[], last: 0 }];
  const all = level.map(({ monomial }) => monomial);
  for (let reached = 0; reached < degree; reached++) {
    const count = level.reduce((total, { last }) => total + names.length - last, all.length);
    if (count > MAX_MONOMIALS) break;
    level = level.flatMap(({ monomial, last }) =>
      names.slice(last).map((name, offset) => ({ monomial: [...monomial, name], last: last + offset })),
    );
    all.push(...level.map(({ monomial }) => monomial));
  }
  return all;
}

export class InvariantSearch {
  private readonly family: FibreFamily;
  private readonly random: Random;
  private readonly grades = new Map<string, number>();
  private readonly fibres: Fibre[];
  /** At another prime. */
  private readonly control: Fibre;
  private readonly solved = new Map<string, RationalFunction[]>();

  constructor(family: FibreFamily, gradings: Units, random: Random) {
    this.family = family;
    this.random = random;
    this.fibres = [family.sample];
    [this.control] = family.randomFibres(randomPrimeField(random), 1, random);
    // One random combination of the gradings separates what any of them does.
    const { field } = family.sample;
    for (const grading of gradings) {
      const factor = field.random(random);
      for (const [name, weight] of grading) {
        this.grades.set(name, field.add(this.grades.get(name) ?? 0, field.mul(factor, field.fromRational(weight))));
      }
    }
  }

  /** Short invariants that span all those made of the monomials. Multiples of an invariant coordinate are left out. */
  within(monomials: readonly Monomial[]): RationalFunction[] {
    const { sample } = this.family;
    const parts = new Map<number, Monomial[]>();
    for (const monomial of monomials.slice(0, MAX_MONOMIALS)) {
      if (monomial.every((name) => sample.isPinned(name))) continue;
      const grade = monomial.reduce((total, name) => sample.field.add(total, this.grades.get(name) ?? 0), 0);
      const part = parts.get(grade) ?? [];
      if (part.length < MAX_PART) part.push(monomial);
      parts.set(grade, part);
    }
    return [...parts.values()].flatMap((part) => {
      const key = part.join(" ");
      if (!this.solved.has(key)) this.solved.set(key, this.solve(part));
      return this.solved.get(key) as RationalFunction[];
    });
  }

  private solve(part: readonly Monomial[]): RationalFunction[] {
    const { field, degree } = this.family.sample;
    const conditions = new RowSpace(field, part.length);
    for (let index = 0, rank = -1; conditions.rank > rank && conditions.rank < part.length; index++) {
      rank = conditions.rank;
      if (index === this.fibres.length) this.fibres.push(...this.family.randomFibres(field, 8, this.random));
      const forms = part.map((monomial) => this.fibres[index].monomial(monomial));
      // Entry 0 belongs to the monomial 1, and may be anything.
      for (let entry = 1; entry < degree; entry++) conditions.add(forms.map((form) => form[entry]));
    }
    const found = new Map<string, RationalFunction>();
    const vectors = sparseVectors(field, conditions.nullSpace(), this.random);
    // The echelon forms have many vectors in common.
    for (const vector of new Map(vectors.map((entries) => [entries.join(), entries])).values()) {
      const f = polynomialOf(part, vector, field);
      if (f && !found.has(`${f}`) && !this.hasPinnedFactor(f)) found.set(`${f}`, f);
    }
    // A coefficient too large for one prime is reconstructed wrongly, which another prime shows.
    return [...found.values()].filter((f) => this.control.value(f) !== null);
  }

  private hasPinnedFactor({ numerator }: RationalFunction): boolean {
    const terms = numerator.terms();
    return numerator.variables.some(
      (name, column) => this.family.sample.isPinned(name) && terms.every(({ exponents }) => exponents[column] > 0),
    );
  }
}

/** The basis, and its echelon forms under other orders of the columns: each form has other short vectors. */
function sparseVectors(field: PrimeField, basis: readonly number[][], random: Random): number[][] {
  if (basis.length < 2) return [...basis];
  const columns = basis[0].map((_, column) => column);
  const others = [columns, random.shuffle(columns)].flatMap((order) => {
    const space = new RowSpace(field, order.length);
    for (const vector of basis) space.add(order.map((column) => vector[column]));
    const places = columns.map((column) => order.indexOf(column));
    return space.reducedRows().map((row) => places.map((place) => row[place]));
  });
  return [...basis, ...others];
}

function polynomialOf(
  part: readonly Monomial[],
  vector: readonly number[],
  field: PrimeField,
): RationalFunction | null {
  const used: { monomial: Monomial; residue: number }[] = [];
  for (let column = 0; column < part.length; column++) {
    if (vector[column]) used.push({ monomial: part[column], residue: vector[column] });
  }
  const names = [...new Set(used.flatMap(({ monomial }) => monomial))];
  const terms = [];
  for (const { monomial, residue } of used) {
    const coefficient = reconstructRational(BigInt(residue), BigInt(field.prime));
    if (!coefficient) return null;
    terms.push({ coefficient, exponents: names.map((name) => monomial.filter((other) => other === name).length) });
  }
  return tidied(RationalFunction.of(Polynomial.fromTerms(QQ, names, terms)));
}
