import { constants, openSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../engine/errors.ts";
import type { ReadFile } from "./entry.ts";

/** Each reader has its own limit. This one keeps a file that none would take out of memory. */
export const MAX_FILE_BYTES = 256 * 2 ** 20;

/** Such a file is read sooner than the threads for asynchronous reading start. */
const SMALL_FILE_BYTES = 2 ** 16;

const TOO_LARGE = `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`;

const CAUSES = new Map([
  ["ENOENT", "there is no such file"],
  ["ENOTDIR", "there is no such file"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["ELOOP", "it is a link to itself"],
]);

export function unreadable(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError("invalid", `cannot read ${path}: ${CAUSES.get(code) ?? message}`);
}

export function diskReader(root: string): ReadFile {
  return async (path) => {
    const file = resolve(root, path);
    try {
      const facts = statSync(file);
      if (facts.isCharacterDevice() || facts.isBlockDevice()) throw new Error("it is a device");
      if (facts.size > MAX_FILE_BYTES) throw new Error(TOO_LARGE);
      if (facts.isFIFO()) return await readPipe(file);
      return facts.size < SMALL_FILE_BYTES
        ? readFileSync(file)
        : await (await import("node:fs/promises")).readFile(file);
    } catch (error) {
      throw unreadable(path, error);
    }
  };
}

/** readFile would wait in a thread that the process cannot end without, so a silent writer would outlast any limit. */
async function readPipe(file: string): Promise<Uint8Array> {
  const { Socket } = await import("node:net");
  const pipe = new Socket({ fd: openSync(file, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  const chunks: Buffer[] = [];
  for await (const chunk of pipe) {
    if (pipe.bytesRead > MAX_FILE_BYTES) throw new Error(TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The files under a folder, as relative paths. Links are followed, each folder is entered once, and hidden ones never. */
export async function filesUnder(root: string, excluded: readonly string[] = []): Promise<string[]> {
  const { readdir, realpath, stat } = await import("node:fs/promises");
  const entered = new Set(await Promise.all(excluded.map((folder) => realpath(folder).catch(() => folder))));
  entered.delete(await realpath(root));
  const paths: string[] = [];
  const folders = [""];
  for (const prefix of folders) {
    const folder = join(root, prefix);
    const real = await realpath(folder);
    if (entered.has(real)) continue;
    entered.add(real);
    const children = await readdir(folder, { withFileTypes: true }).catch((error) => {
      throw unreadable(folder, error);
    });
    for (const child of children) {
      const kind = child.isSymbolicLink() ? await stat(join(folder, child.name)).catch(() => null) : child;
      // A broken link is listed, so that the sweep accounts for it.
      if (kind === null || kind.isFile()) paths.push(prefix + child.name);
      else if (kind.isDirectory() && !child.name.startsWith(".")) folders.push(`${prefix}${child.name}/`);
    }
  }
  return paths;
}
