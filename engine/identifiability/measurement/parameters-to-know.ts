import { RowSpace } from "../../algebra/arithmetic/row-space.ts";

/** Parameters that trade off against each other and no others. One of `sets` has to be known. */
export interface ParameterChoice {
  readonly among: readonly string[];
  /** How many of them have to be known. */
  readonly size: number;
  readonly sets: readonly (readonly string[])[];
  /** Whether `sets` lists all that work. */
  readonly isComplete: boolean;
}

/**
 * Knowing some parameters makes the rest identifiable when no direction that the data miss keeps them all fixed:
 * when their columns in the null space have full rank. Choices in groups that share no direction are independent.
 */
export function parametersToKnow(
  identifiable: RowSpace,
  names: readonly string[],
  mostSets: number,
): ParameterChoice[] {
  const directions = identifiable.nullSpace();
  const groups: { columns: Set<number>; rows: number[][] }[] = [];
  for (const row of directions) {
    const group = { columns: new Set(row.flatMap((entry, column) => (entry === 0 ? [] : [column]))), rows: [row] };
    for (const other of groups.filter(({ columns }) => [...columns].some((column) => group.columns.has(column)))) {
      groups.splice(groups.indexOf(other), 1);
      for (const column of other.columns) group.columns.add(column);
      group.rows.push(...other.rows);
    }
    groups.push(group);
  }
  return groups.map(({ columns, rows }) => {
    const sorted = [...columns].sort((a, b) => a - b);
    const vectors = sorted.map((column) => rows.map((row) => row[column]));
    const found = firstBases(identifiable, vectors, mostSets + 1);
    return {
      among: sorted.map((column) => names[column]),
      size: rows.length,
      sets: found.slice(0, mostSets).map((basis) => basis.map((index) => names[sorted[index]])),
      isComplete: found.length <= mostSets,
    };
  });
}

/** Subsets of spanning vectors that are bases, in lexicographic order. */
function firstBases({ field }: RowSpace, vectors: readonly number[][], most: number): number[][] {
  const dimension = vectors[0].length;
  /** The first basis that starts with `prefix` and goes on from `next`. */
  const complete = (prefix: readonly number[], next: number): number[] | null => {
    const span = new RowSpace(field, dimension);
    const later = vectors.map((_, index) => index).slice(next);
    const basis = [...prefix, ...later].filter((index) => span.rank < dimension && span.add(vectors[index]));
    return basis.length === dimension ? basis : null;
  };
  const bases: number[][] = [];
  for (let basis = complete([], 0); basis && bases.length < most; ) {
    bases.push(basis);
    const last: number[] = basis;
    basis = null;
    for (let place = dimension - 1; place >= 0 && !basis; place--)
      basis = complete(last.slice(0, place), last[place] + 1);
  }
  return bases;
}
