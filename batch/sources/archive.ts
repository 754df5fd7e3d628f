import { createHash } from "node:crypto";
import { createWriteStream, openAsBlob } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { basename, dirname, join, posix, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { createTarDecoder } from "modern-tar";
import { InputError } from "../../engine/errors.ts";
import { openZip } from "../../engine/formats/zip.ts";
import { decompressed, tooLarge } from "./decompress.ts";
import { MAX_FILE_BYTES } from "./disk.ts";

export interface ArchiveLimits {
  readonly bytes: number;
  readonly files: number;
}

export interface Unpacked {
  readonly folder: string;
  readonly paths: readonly string[];
  /** Links and devices, which are never created. */
  readonly links: readonly string[];
}

interface Member {
  readonly name: string;
  readonly content: AsyncIterable<Uint8Array> | Iterable<Uint8Array> | null;
}

const LIMITS: ArchiveLimits = { bytes: 4 * 2 ** 30, files: 200_000 };

/** Unpacks a zip or tar archive into a folder of its own under `workFolder`. A refused archive leaves nothing there. */
export async function unpackArchive(path: string, workFolder: string, limits = LIMITS): Promise<Unpacked> {
  const folder = resolve(workFolder, `archive-${createHash("sha256").update(path).digest("hex").slice(0, 12)}`);
  await rm(folder, { recursive: true, force: true });
  const paths = new Set<string>();
  const links: string[] = [];
  try {
    for await (const { name, content } of await membersOf(path, limits)) {
      if (paths.size + links.length >= limits.files) throw new Error(`it holds more than ${limits.files} files`);
      const relative = safePath(name);
      if (content === null) {
        links.push(relative);
        continue;
      }
      await mkdir(dirname(join(folder, relative)), { recursive: true });
      await pipeline(content, createWriteStream(join(folder, relative)));
      paths.add(relative);
    }
  } catch (error) {
    await rm(folder, { recursive: true, force: true });
    throw new InputError("invalid", `cannot unpack ${basename(path)}: ${(error as Error).message}`);
  }
  return { folder, paths: [...paths], links };
}

function safePath(name: string): string {
  const path = posix.normalize(name.replaceAll("\\", "/"));
  if (/^(\/|\.\.(\/|$)|[a-z]:)/i.test(path)) throw new Error(`the path ${name} leads out of the archive`);
  return path;
}

async function membersOf(path: string, limits: ArchiveLimits): Promise<AsyncIterable<Member>> {
  const file = await openAsBlob(path);
  if (/\.zip$/i.test(path)) return membersOfZip(file, limits.bytes);
  const head = new Uint8Array(await file.slice(0, 8).arrayBuffer());
  return membersOfTar(await decompressed(file.stream(), head, limits.bytes));
}

async function* membersOfZip(file: Blob, limit: number): AsyncIterable<Member> {
  const members = await openZip(file);
  if (members.reduce((total, { size }) => total + size, 0) > limit) throw tooLarge(limit);
  for (const { name, isLink, size, read } of members) {
    if (size > MAX_FILE_BYTES) throw new Error(`${name} is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`);
    yield { name, content: isLink ? null : [await read()] };
  }
}

async function* membersOfTar(stream: ReadableStream<Uint8Array>): AsyncIterable<Member> {
  for await (const { header, body } of stream.pipeThrough(createTarDecoder({ strict: true }))) {
    if (header.type === "file") yield { name: header.name, content: body };
    else {
      await body.cancel();
      if (header.type !== "directory") yield { name: header.name, content: null };
    }
  }
}
