import { createHash } from "node:crypto";
import { createWriteStream, openAsBlob } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { basename, dirname, join, posix, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { createTarDecoder } from "modern-tar";
import { InputError } from "../../engine/errors.ts";
import { isZip, unzip } from "../../engine/formats/zip.ts";
import { decompressed } from "./decompress.ts";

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
/** A zip archive is unpacked in memory. */
const MAX_ZIP_BYTES = 2 ** 30;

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

async function membersOf(path: string, limits: ArchiveLimits): Promise<AsyncIterable<Member> | Iterable<Member>> {
  const file = await openAsBlob(path);
  const head = new Uint8Array(await file.slice(0, 8).arrayBuffer());
  if (isZip(head)) return membersOfZip(new Uint8Array(await file.arrayBuffer()), limits.bytes);
  return membersOfTar(await decompressed(file.stream(), head, limits.bytes));
}

function* membersOfZip(bytes: Uint8Array, limit: number): Iterable<Member> {
  for (const [name, content] of unzip(bytes, Math.min(limit, MAX_ZIP_BYTES))) yield { name, content: [content] };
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
