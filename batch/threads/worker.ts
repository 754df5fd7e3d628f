import { registry } from "../../engine/tasks/registry.ts";
import { serve } from "./serve.ts";

// The jobs added here read the disk, so they are not the engine's.
serve({
  ...registry,
  "load-model": async () => (await import("../load-job.ts")).loadJob,
  "verify-file": async () => (await import("../verify-job.ts")).verifyJob,
  "diff-folders": async () => (await import("../diff/diff-job.ts")).diffJob,
  "sweep-model": async () => (await import("../sweep/model-job.ts")).modelJob,
  "sweep-states": async () => (await import("../sweep/model-job.ts")).statesJob,
});
