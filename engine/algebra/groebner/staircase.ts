// What the leading monomials of a Gröbner basis say about its ideal. Each is given by its exponents.

import { WorkLimitExceeded } from "../../errors.ts";

export type Exponents = ArrayLike<number>;

function variablesIn(monomial: Exponents): number[] {
  const variables: number[] = [];
  for (let variable = 0; variable < monomial.length; variable++) if (monomial[variable] > 0) variables.push(variable);
  return variables;
}

/** Sets that share nothing need a variable each. */
function disjointCount(sets: readonly number[][]): number {
  const used = new Set<number>();
  let count = 0;
  for (const set of sets) {
    if (set.some((variable) => used.has(variable))) continue;
    for (const variable of set) used.add(variable);
    count++;
  }
  return count;
}

/** The fewest variables that meet every set, if fewer than `bound` do. */
function smallestCover(sets: number[][], bound: number): number[] | null {
  const forced = new Set(sets.filter((set) => set.length === 1).flat());
  let open = sets.filter((set) => !set.some((variable) => forced.has(variable))).sort((a, b) => a.length - b.length);
  if (forced.size + disjointCount(open) >= bound) return null;
  if (open.length === 0) return [...forced];
  let best: number[] | null = null;
  for (const chosen of open[0]) {
    const unmet = open.filter((set) => !set.includes(chosen));
    const rest = smallestCover(unmet, (best?.length ?? bound) - forced.size - 1);
    if (rest) best = [...forced, chosen, ...rest];
    // The covers with this variable have been seen.
    open = open.map((set) => set.filter((variable) => variable !== chosen));
  }
  return best;
}

/** A largest set of variables that holds no leading monomial, late ones preferred. Null for the unit ideal. */
export function independentVariables(leads: readonly Exponents[], variableCount: number): number[] | null {
  const cover = smallestCover(leads.map(variablesIn), variableCount + 1);
  if (cover === null) return null;
  return Array.from({ length: variableCount }, (_, variable) => variable).filter(
    (variable) => !cover.includes(variable),
  );
}

/** -1 for the unit ideal. */
export function dimension(leads: readonly Exponents[], variableCount: number): number {
  return independentVariables(leads, variableCount)?.length ?? -1;
}

/** Whether there are finitely many standard monomials, as there are for the unit ideal too. */
export function isZeroDimensional(leads: readonly Exponents[], variableCount: number): boolean {
  const sets = leads.map(variablesIn);
  if (sets.some((set) => set.length === 0)) return true;
  return new Set(sets.filter((set) => set.length === 1).flat()).size === variableCount;
}

/** The monomials that no leading monomial divides, by ascending total degree: 1 is the first. */
export function standardMonomials(leads: readonly Exponents[], variableCount: number, limit = 1_000_000): number[][] {
  if (!isZeroDimensional(leads, variableCount)) throw new RangeError("the ideal is not zero-dimensional");
  const sparse = leads.map((exponents) => ({ exponents, variables: variablesIn(exponents) }));
  if (sparse.some(({ variables }) => variables.length === 0)) return [];
  const found = [new Array<number>(variableCount).fill(0)];
  // Raising only the last variable that occurs, or a later one, reaches each monomial once.
  const endingIn = found[0].map((_, variable) => sparse.filter(({ variables }) => variables.at(-1) === variable));
  for (const monomial of found) {
    for (let raised = variablesIn(monomial).at(-1) ?? 0; raised < variableCount; raised++) {
      monomial[raised]++;
      const isReducible = endingIn[raised].some(({ exponents, variables }) =>
        variables.every((variable) => exponents[variable] <= monomial[variable]),
      );
      if (!isReducible) found.push([...monomial]);
      monomial[raised]--;
    }
    if (found.length > limit) throw new WorkLimitExceeded("listing the standard monomials");
  }
  return found;
}
