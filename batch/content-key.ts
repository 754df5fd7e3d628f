import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { builtFile } from "./built-file.ts";

/** 128 bits of SHA-256, as hex. */
export function contentKey(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
}

/** The worker's launcher holds the hash of its bundle, so it changes whenever any of the engine does. */
export function engineVersion(): string {
  return contentKey(readFileSync(builtFile("worker.cjs"), "utf8"));
}
