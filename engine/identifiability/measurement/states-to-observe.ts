export interface StateSets {
  readonly sets: readonly (readonly string[])[];
  /** Whether no smaller set works. Without that, none of a set's states can be left out. */
  readonly isSmallest: boolean;
  /** Whether `sets` lists all of its size that work. */
  readonly isComplete: boolean;
}

export interface SearchBounds {
  readonly mostSets: number;
  /** How many sets the search by size may try. */
  readonly mostTrials: number;
}

/**
 * Ever better answers to: which smallest subsets of `candidates` suffice? All of them together do, and so does any
 * superset of one that suffices.
 */
export function* smallestSufficientSets(
  candidates: readonly string[],
  suffices: (states: readonly string[]) => boolean,
  { mostSets, mostTrials }: SearchBounds,
): Generator<StateSets> {
  const without = (states: readonly string[], left: string) => states.filter((state) => state !== left);
  let irredundant = candidates;
  for (const state of candidates) {
    if (suffices(without(irredundant, state))) irredundant = without(irredundant, state);
  }
  yield { sets: [irredundant], isSmallest: irredundant.length <= 1, isComplete: false };

  const needed = irredundant.filter((state) => !suffices(without(candidates, state)));
  const optional = candidates.filter((state) => !needed.includes(state));
  let trials = 0;
  for (let size = 0; needed.length + size <= irredundant.length; size++) {
    if (needed.length + size === irredundant.length) yield { sets: [irredundant], isSmallest: true, isComplete: false };
    const sets: string[][] = [];
    for (const extra of subsets(optional, size)) {
      if (++trials > mostTrials) return;
      const states = candidates.filter((state) => needed.includes(state) || extra.includes(state));
      if (!suffices(states)) continue;
      if (sets.length === mostSets) return;
      sets.push(states);
      yield { sets: [...sets], isSmallest: true, isComplete: false };
    }
    if (sets.length > 0) return yield { sets, isSmallest: true, isComplete: true };
  }
}

function* subsets(items: readonly string[], size: number): Generator<string[]> {
  if (size === 0) return yield [];
  for (let first = 0; first + size <= items.length; first++) {
    for (const rest of subsets(items.slice(first + 1), size - 1)) yield [items[first], ...rest];
  }
}
