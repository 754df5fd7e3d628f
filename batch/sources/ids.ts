import { createHash } from "node:crypto";
import { basename, dirname, join, posix } from "node:path";
import { isYaml } from "../../engine/formats/read-model.ts";
import type { Found, ModelFiles, SourceEntry } from "./entry.ts";

const MAX_ID_LENGTH = 120;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

const shortHash = (text: string) => createHash("sha256").update(text).digest("hex").slice(0, 8);

function fileNameSafe(name: string): string {
  const safe = name
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .replace(/[^\w.-]+/g, "_")
    .slice(-MAX_ID_LENGTH)
    .replace(/^[.-]+|\.+$/g, "");
  if (!/[a-z\d]/i.test(safe)) return `model-${shortHash(name)}`;
  return RESERVED_ON_WINDOWS.test(safe) ? `model-${safe}` : safe;
}

const withoutExtension = (path: string) => path.replace(/\.[^./]+(\.gz|\.xz)?$/i, "");

/** A file's stem, or its folder's name where the stem is PEtab's customary "problem". */
export function shortName({ root, path }: ModelFiles): string {
  const stem = posix.basename(withoutExtension(path));
  const folder = basename(dirname(join(root, path)));
  return stem === "problem" && /^\w/.test(folder) && isYaml(path) ? folder : stem;
}

/** Names each model by its file's stem; those that clash, by their path; and those that still do, with a hash. */
export function withIds(models: Found["models"]): SourceEntry[] {
  const short = models.map((model) => fileNameSafe(model.name ?? shortName(model)));
  const long = replaceClashes(short, (index) => {
    const { name, path } = models[index];
    const place = name === undefined ? withoutExtension(path) : posix.join(posix.dirname(path), name);
    return fileNameSafe(place.replaceAll("/", "-"));
  });
  const hashed = replaceClashes(long, (index) => {
    const { path, options } = models[index];
    return `${long[index]}-${shortHash(JSON.stringify([path, options.outputs, options.known]))}`;
  });
  const taken = new Set<string>();
  return models.map(({ name: _name, ...files }, index) => {
    let id = hashed[index];
    for (let copy = 2; taken.has(id.toLowerCase()); copy++) id = `${hashed[index]}-${copy}`;
    taken.add(id.toLowerCase());
    return { id, ...files };
  });
}

function replaceClashes(ids: readonly string[], replacement: (index: number) => string): string[] {
  const counts = new Map<string, number>();
  for (const id of ids) counts.set(id.toLowerCase(), (counts.get(id.toLowerCase()) ?? 0) + 1);
  return ids.map((id, index) => (counts.get(id.toLowerCase()) === 1 ? id : replacement(index)));
}
