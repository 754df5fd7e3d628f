import { registry } from "../../engine/pipeline/registry.ts";
import { serve } from "./serve.ts";

// What is added here belongs to batch/, which the engine does not import.
serve({
  ...registry,
  "load-model": async () => (await import("../load-job.ts")).loadJob,
  export: async () => (await import("../load-job.ts")).exportJob,
  "verify-file": async () => (await import("../verify-job.ts")).verifyJob,
  "diff-folders": async () => (await import("../diff/diff-job.ts")).diffJob,
  "compare-runs": async () => (await import("../diff/compare-task.ts")).compareTask,
  "sweep-model": async () => (await import("../sweep/model-job.ts")).modelJob,
  "sweep-read": async () => (await import("../sweep/model-job.ts")).readJob,
  "sweep-states": async () => (await import("../sweep/model-job.ts")).statesJob,
});
