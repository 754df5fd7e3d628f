// The main thread of a lane's process: it supervises one job after another.
import { allowQuickCompiler } from "../threads/compiler.ts";
import { ThreadPool } from "../threads/pool.ts";
import { superviseJob } from "../threads/supervisor.ts";
import type { LaneOrder, LaneReport } from "./lane.ts";

allowQuickCompiler();
const pool = new ThreadPool(new URL(process.argv[2]));
const send = (report: LaneReport) => process.send?.(report, undefined, undefined, () => {});

process.on("message", async ({ kind, input, ...limits }: LaneOrder) => {
  const started = performance.now();
  const { settled } = await superviseJob(kind, input, {
    ...limits,
    pool,
    width: 1,
    onProgress: (stage, partial) => send({ progress: { stage, partial } }),
  });
  send({ settled, seconds: (performance.now() - started) / 1000, megabytes: process.memoryUsage.rss() / 2 ** 20 });
});
process.on("disconnect", () => process.exit());
// Ctrl-C reaches the whole process group. The sweep ends its lanes itself, and so does not take that for a fault.
process.on("SIGINT", () => {});
