import type { Expression } from "./types.ts";

type Interned = Expression & { id: number };

// The table holds its nodes weakly, so a worker that reads thousands of models keeps only those in use.
const table = new Map<string, WeakRef<Expression>>();
const collected = new FinalizationRegistry<string>((key) => {
  if (!table.get(key)?.deref()) table.delete(key);
});
let nextId = 0;

/** The one node with this key: `candidate`, unless there is one already. */
export function intern(key: string, candidate: Expression): Expression {
  const existing = table.get(key)?.deref();
  if (existing) return existing;
  (candidate as Interned).id = nextId++;
  collected.register(candidate, key);
  table.set(key, new WeakRef(candidate));
  return candidate;
}

/** For keys alone. An id depends on what the process did before, so nothing may be ordered by it. */
export function idOf(node: Expression): number {
  return (node as Interned).id;
}
