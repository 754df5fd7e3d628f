import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { InputError } from "../../engine/errors.ts";
import type { RunFolder } from "./run-folder.ts";

const LOCK = "runner.pid";
const CANCEL = "cancel";
const BEAT_MILLISECONDS = 250;
/** Process ids are reused, so a lock also lapses when its holder stops touching it. */
const LAPSE_MILLISECONDS = 30_000;

/** The process that is working in a run folder, if any. */
export function runnerOf(folder: RunFolder): number | null {
  try {
    const pid = Number(readFileSync(folder.file(LOCK), "utf8"));
    if (Date.now() - statSync(folder.file(LOCK)).mtimeMs > LAPSE_MILLISECONDS) return null;
    if (pid > 0) process.kill(pid, 0);
    return pid;
  } catch {
    return null;
  }
}

export function askToCancel(folder: RunFolder): void {
  writeFileSync(folder.file(CANCEL), "");
}

/** Does work as the folder's only runner. The signal tells it of `askToCancel`. */
export async function asRunner<Output>(
  folder: RunFolder,
  work: (signal: AbortSignal) => Promise<Output>,
): Promise<Output> {
  const lock = folder.file(LOCK);
  const runner = runnerOf(folder);
  if (runner !== null) {
    throw new InputError("invalid", `process ${runner} is sweeping into ${folder.path}; use --follow or --cancel`);
  }
  rmSync(lock, { force: true });
  rmSync(folder.file(CANCEL), { force: true });
  writeFileSync(lock, String(process.pid), { flag: "wx" });
  const cancellation = new AbortController();
  const beat = setInterval(() => {
    if (existsSync(folder.file(CANCEL)) || !existsSync(lock)) cancellation.abort();
    else utimesSync(lock, new Date(), new Date());
  }, BEAT_MILLISECONDS);
  try {
    return await work(cancellation.signal);
  } finally {
    clearInterval(beat);
    rmSync(folder.file(CANCEL), { force: true });
    rmSync(lock, { force: true });
  }
}
