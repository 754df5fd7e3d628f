import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { type Fibre, spelledOut, type Vector } from "./fibre.ts";

export interface Projection {
  /** The number of points. */
  readonly degree: number;
  /** As many monomials, which are independent on the points. */
  readonly basis: readonly (readonly string[])[];
  /** The reduced basis in graded order: each leading monomial's coefficients on the monomials kept before it. */
  readonly relations: readonly { readonly leading: readonly number[]; readonly tail: readonly number[] }[];
}

/** The fibre's image in some of its coordinates, by the linear algebra of Faugère, Gianni, Lazard and Mora. */
export function project(fibre: Fibre, names: readonly string[]): Projection {
  const size = fibre.degree;
  // The right half of a row says which combination of the kept monomials it is.
  const space = new RowSpace(fibre.field, 2 * size + 1);
  const relations: { leading: number[]; tail: number[] }[] = [];
  const basis: string[][] = [];
  let level: { exponents: number[]; last: number; vector: () => Vector }[] = [
    { exponents: names.map(() => 0), last: 0, vector: () => fibre.one },
  ];
  while (level.length > 0) {
    const next: typeof level = [];
    for (const { exponents, last, vector: compute } of level) {
      if (relations.some(({ leading }) => leading.every((exponent, index) => exponent <= exponents[index]))) continue;
      const vector = compute();
      const row = new Int32Array(space.width);
      row.set(vector);
      row[size + space.rank] = 1;
      const rest = space.reduce(row);
      if (rest.findIndex((entry) => entry !== 0) >= size) {
        relations.push({ leading: exponents, tail: rest.slice(size, size + space.rank) });
        continue;
      }
      space.add(rest);
      basis.push(spelledOut(names, exponents));
      for (let index = last; index < names.length; index++) {
        const raised = exponents.with(index, exponents[index] + 1);
        next.push({ exponents: raised, last: index, vector: () => fibre.times(vector, names[index]) });
      }
    }
    level = next;
  }
  return { degree: space.rank, basis, relations };
}
