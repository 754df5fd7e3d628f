// The names of new parameters and states.
import type { ReducedModel } from "../identifiability/slice/reduction.ts";
import type { Generator } from "../identifiability/subfield/pool.ts";
import { plainVariable } from "../identifiability/subfield/subfield.ts";
import { namesOf } from "../model/model.ts";
import type { Functions } from "../model/rational-model.ts";
import type { Model } from "../model/types.ts";

const STEMS = { parameter: ["h", "p", "q", "theta"], state: ["z", "w", "v", "xi"] };

/** Gives h1, h2, ... or z1, z2, ..., or another such series if the modeller's names belong to that one. */
export function numberedNames(kind: keyof typeof STEMS, taken: ReadonlySet<string>): () => string {
  const stemsInUse = new Set([...taken].flatMap((name) => /^(.*\D)\d+$/.exec(name)?.[1] ?? []));
  const stem = STEMS[kind].find((candidate) => !stemsInUse.has(candidate)) ?? STEMS[kind][0];
  let count = 0;
  return () => {
    while (taken.has(`${stem}${++count}`));
    return `${stem}${count}`;
  };
}

export interface Naming {
  /** The modeller's names. A new name may be one of them only if it means the same. */
  readonly taken: ReadonlySet<string>;
  /** What the names that a scaling has moved stand for. */
  readonly coordinates: Functions;
}

export function namingOf({ original, coordinates }: ReducedModel): Naming {
  return { taken: namesOf(original), coordinates };
}

export function nameParameters(
  generators: readonly Generator[],
  { taken, coordinates }: Naming,
): Map<string, Generator> {
  const fresh = numberedNames("parameter", taken);
  return new Map(generators.map((each) => [plainVariable(each.whole.substitute(coordinates)) ?? fresh(), each]));
}

/** A state that a scaling has moved keeps its name until the answer is assembled. */
export function nameInOrder(states: readonly Generator[], { taken }: Naming): Map<string, Generator> {
  const fresh = numberedNames("state", taken);
  return new Map(states.map((state) => [plainVariable(state.whole) ?? fresh(), state]));
}

/** Each new state takes the place, in the order of the old ones, of the first that it holds and no other has taken. */
export function nameStates(states: readonly Generator[], model: Model, naming: Naming): Map<string, Generator> {
  const old = [...model.states.keys()];
  const places = new Map<Generator, number>();
  for (const state of states.toSorted((a, b) => a.onSlice.variables.length - b.onSlice.variables.length)) {
    const used = new Set(places.values());
    const place = old.findIndex((name, index) => !used.has(index) && state.onSlice.variables.includes(name));
    places.set(state, place < 0 ? old.length : place);
  }
  return nameInOrder(
    states.toSorted((a, b) => (places.get(a) as number) - (places.get(b) as number)),
    naming,
  );
}
