import { InputError } from "../../engine/errors.ts";
import type { Backend } from "../run-job.ts";
import type { ReadOptions } from "../sources/entry.ts";
import { STORED_FORMAT } from "../stored-format.ts";
import type { Observer, SweepBackend } from "./backend.ts";
import { localSweep } from "./local-sweep.ts";
import { listModels, type Plan, type SweepSettings } from "./plan.ts";
import { RunFolder } from "./run-folder.ts";
import { asRunner } from "./runner-lock.ts";

export async function sweepBackend(backend: Backend): Promise<SweepBackend> {
  return backend === "local" ? localSweep : (await import("./cloud-sweep.ts")).cloudSweep(backend);
}

export interface SweepRequest {
  readonly source: string;
  readonly reading: ReadOptions;
  readonly settings: SweepSettings;
  /** Other run folders whose results may be reused. */
  readonly reuse: readonly string[];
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
  folder.create();
  const earlier = folder.hasPlan() ? folder.readPlan().settings.backend : settings.backend;
  if (earlier !== settings.backend) {
    throw new InputError("invalid", `${folder.path} holds a sweep with --backend ${earlier}; choose another --out`);
  }
  return asRunner(folder, async () => {
    onProgress("listing the models");
    const listing = await listModels(source, folder.path, reading, settings, onProgress);
    return backend.prepare(folder, { format: STORED_FORMAT, source, settings, ...listing, cloudRun: null }, lenders);
  });
}
