import { join, relative, resolve } from "node:path";
import { InputError } from "../../engine/errors.ts";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import type { Backend } from "../run-job.ts";
import type { ModelFiles } from "../sources/entry.ts";
import { listSource } from "../sources/list-source.ts";
import { STORED_FORMAT } from "../stored-format.ts";
import type { Observer, SweepBackend } from "./backend.ts";
import { Lane } from "./lane.ts";
import { localSweep } from "./local-sweep.ts";
import { LANE_MEGABYTES, type Plan, type SweepSettings, withKeys } from "./plan.ts";
import { isRunFile, RunFolder } from "./run-folder.ts";
import { asRunner } from "./runner-lock.ts";

export async function sweepBackend(backend: Backend): Promise<SweepBackend> {
  if (backend === "local") return localSweep;
  const { cloud } = await (await import("../cloud/connect.ts")).connect(backend);
  return (await import("./cloud-sweep.ts")).cloudSweep(cloud);
}

export interface SweepRequest {
  readonly source: string;
  readonly reading: ReadOptions;
  readonly settings: SweepSettings;
  /** Other run folders whose results may be reused. */
  readonly reuse: readonly string[];
}

/** The models of any source. Archives and S3 prefixes are unpacked in the run's folder. */
async function listModels(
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

/** Lists the source and saves the plan in the folder, from where a backend runs it. */
export async function planSweep(
  backend: SweepBackend,
  folder: RunFolder,
  { source, reading, settings, reuse }: SweepRequest,
  { onProgress }: Observer,
): Promise<Plan> {
  const lenders = reuse.map((path) => new RunFolder(path));
  if (lenders.length > 0 && settings.backend !== "local") {
    throw new InputError("invalid", "--reuse is for local sweeps: a stack reuses the results of all its runs");
  }
  for (const lender of lenders) lender.readPlan();
  const undo = folder.create();
  const earlier = folder.hasPlan() ? folder.readPlan().settings.backend : settings.backend;
  if (earlier !== settings.backend) {
    throw new InputError("invalid", `${folder.path} holds a sweep with --backend ${earlier}; choose another --out`);
  }
  return asRunner(folder, async () => {
    onProgress("listing the models");
    const listing = await listModels(source, folder.path, reading, settings, onProgress);
    return backend.prepare(folder, { format: STORED_FORMAT, source, settings, ...listing, cloudRun: null }, lenders);
  }).catch((error) => {
    // Models that were downloaded before the failure are kept for the next try.
    if (!folder.hasPlan() && !folder.holdsDownloads()) undo();
    throw error;
  });
}
