import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll } from "vitest";

/** The script of a thread that knows the tasks and jobs of works.ts. */
export function testWorker() {
  const folder = mkdtempSync(join(tmpdir(), "hypercircle-worker-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const outfile = join(folder, "worker.mjs");
  const entry = fileURLToPath(new URL("worker.ts", import.meta.url));
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: "esm", platform: "node" });
  return pathToFileURL(outfile);
}
