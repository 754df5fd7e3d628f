import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { contentKey, engineVersion } from "../content-key.ts";
import { inParallel } from "../in-parallel.ts";
import type { Backend } from "../run-job.ts";
import { MAX_FILE_BYTES } from "../sources/disk.ts";
import type { SourceEntry } from "../sources/entry.ts";
import type { Stored } from "../stored-format.ts";
import type { Budget } from "../usage.ts";
import type { AnalysisChoices } from "./model-job.ts";

export const LANE_MEGABYTES = 2048;
const OPEN_FILES = 8;

export interface SweepSettings {
  readonly backend: Backend;
  readonly analysis: AnalysisChoices;
  readonly timeoutSeconds: number;
  /** null is the backend's own limit. */
  readonly memoryMegabytes: number | null;
  readonly jobs: number | null;
  readonly forceFanOut: boolean;
  /** Reuse nothing from earlier runs. */
  readonly fresh: boolean;
  readonly budget: Budget;
}

/** `key` changes with anything that the answer depends on, the limits apart. */
export type PlannedModel = SourceEntry & { readonly key: string };

/** RUN/run.json: all that is needed to resume or follow a sweep. */
export interface Plan extends Stored {
  readonly source: string;
  readonly settings: SweepSettings;
  readonly models: readonly PlannedModel[];
  readonly skipped: readonly string[];
  /** The run's name in the bucket. */
  readonly cloudRun: string | null;
}

/** Null for a file that its reader will refuse. */
async function fileHash(path: string): Promise<string | null> {
  try {
    const facts = await stat(path);
    if (!facts.isFile() || facts.size > MAX_FILE_BYTES) return null;
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    return hash.digest("hex");
  } catch {
    return null;
  }
}

export function withKeys(entries: readonly SourceEntry[], analysis: AnalysisChoices): Promise<PlannedModel[]> {
  const engine = engineVersion();
  return inParallel(entries, OPEN_FILES, async (entry) => {
    const paths = [entry.path, ...entry.companions];
    const hashes = await inParallel(paths, 1, (path) => fileHash(resolve(entry.root, path)));
    return { ...entry, key: contentKey(engine, analysis, entry.options, paths, hashes) };
  });
}
