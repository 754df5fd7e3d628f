import type { Job, Task } from "./executor.ts";

export type Registry = Readonly<Record<string, () => Promise<Task<never, unknown> | Job<never, unknown>>>>;

/** Every task and job by its `kind`, so that another thread or machine can run it. Each loads when first used. */
export const registry: Registry = {
  // kind: async () => (await import("../area/file.ts")).someTask,
};
