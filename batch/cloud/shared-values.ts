// The tasks of a job often get the same large value, such as a trace. It is stored once, and their inputs name it.
import { contentKey } from "../content-key.ts";

/** Below this, a request of its own would cost more than the copies do. */
const SHARED_CHARACTERS = 2 ** 18;

type Path = readonly string[];

/** A task's input, with null in the places of its shared values. */
export interface StoredInput {
  readonly input: unknown;
  readonly shared?: readonly { readonly path: Path; readonly name: string }[];
}

/** `names` collects the long strings, each with its name. */
export function takeOutShared(input: unknown, names: Map<string, string>): StoredInput {
  const shared: { path: Path; name: string }[] = [];
  const path: string[] = [];
  function copy(value: unknown, key: string | number): unknown {
    const isLong = typeof value === "string" && value.length >= SHARED_CHARACTERS;
    if (!isLong && (typeof value !== "object" || value === null)) return value;
    path.push(String(key));
    let copied: unknown = null;
    if (isLong) {
      const name = names.get(value) ?? contentKey(value);
      names.set(value, name);
      shared.push({ path: [...path], name });
    } else if (Array.isArray(value)) copied = value.map(copy);
    else
      copied = Object.fromEntries(Object.entries(value as object).map(([field, part]) => [field, copy(part, field)]));
    path.pop();
    return copied;
  }
  return { input: copy(input, "input"), shared };
}

/** Null if a value is missing. */
export async function putBackShared(stored: StoredInput, read: (name: string) => Promise<string | undefined>) {
  for (const { path, name } of stored.shared ?? []) {
    const value = await read(name);
    if (value === undefined) return null;
    let holder = stored as unknown as Record<string, unknown>;
    for (const field of path.slice(0, -1)) holder = holder[field] as typeof holder;
    holder[path[path.length - 1]] = value;
  }
  return stored;
}
