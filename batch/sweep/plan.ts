import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { join, relative, resolve } from "node:path";
import { InputError } from "../../engine/errors.ts";
import { contentKey, engineVersion } from "../content-key.ts";
import { inParallel } from "../in-parallel.ts";
import type { Backend } from "../run-job.ts";
import { MAX_FILE_BYTES } from "../sources/disk.ts";
import type { ModelFiles, ReadOptions, SourceEntry } from "../sources/entry.ts";
import { listSource } from "../sources/list-source.ts";
import type { Stored } from "../stored-format.ts";
import type { Budget } from "../usage.ts";
import { Lane } from "./lane.ts";
import type { AnalysisChoices } from "./model-job.ts";
import { isRunFile } from "./run-folder.ts";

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

/** The models of any source. Archives and S3 prefixes are unpacked in the run's folder. */
export async function listModels(
  source: string,
  folder: string,
  reading: ReadOptions,
  settings: SweepSettings,
  onProgress: (text: string) => void,
): Promise<Pick<Plan, "models" | "skipped">> {
  const workFolder = join(folder, "models");
  const isOnS3 = source.startsWith("s3://");
  const onDisk = isOnS3 ? join(workFolder, "s3") : source;
  const notFetched = isOnS3
    ? (await (await import("../cloud/s3-source.ts")).downloadPrefix(source, settings.backend, onDisk)).skipped
    : [];
  const lane = new Lane();
  const statesOf = async (files: ModelFiles) => {
    const { timeoutSeconds, memoryMegabytes } = settings;
    const limits = { timeoutSeconds, memoryMegabytes: memoryMegabytes ?? LANE_MEGABYTES, forceFanOut: false };
    const { settled } = await lane.run({ kind: "sweep-states", input: files, ...limits });
    return "value" in settled ? (settled.value as string[]) : [];
  };
  const options = { ...reading, workFolder, onProgress, statesOf };
  const { entries, skipped } = await listSource(onDisk, options).finally(() => lane.close());
  if (entries.length === 0) {
    const others =
      skipped.length > 0 ? `: its ${skipped.length} files, such as ${skipped[0]}, have other extensions` : "";
    throw new InputError("invalid", `${source} holds no model (such as .ode, .xml or a PEtab problem)${others}`);
  }
  const isOwnOutput = (path: string) => isRunFile(relative(folder, resolve(onDisk, path)));
  return {
    models: await withKeys(entries, settings.analysis),
    skipped: isOnS3 ? [...notFetched, ...skipped] : skipped.filter((path) => !isOwnOutput(path)),
  };
}
