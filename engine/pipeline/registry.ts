import type { Job, Task } from "../executor.ts";
import { STEPS, type StepKind, taskOf } from "./steps.ts";

export type Registry = Readonly<Record<string, () => Promise<Task<never, unknown> | Job<never, unknown>>>>;

/** Every task and job by its `kind`, so that another thread or machine can run it. Each loads when first used. */
export const registry: Registry = {
  ...Object.fromEntries((Object.keys(STEPS) as StepKind[]).map((kind) => [kind, () => taskOf(kind)])),
  analysis: async () => (await import("./job.ts")).analysisJob,
  io: async () => (await import("./io-job.ts")).ioJob,
  "io-equations": async () => (await import("./io-job.ts")).ioTask,
  suggest: async () => (await import("../identifiability/measurement/suggest.ts")).suggestJob,
  preimage: async () => (await import("../reparametrization/preimage/job.ts")).preimageJob,
  illustration: async () => (await import("../reparametrization/illustration/job.ts")).illustrationJob,
  "parametric-images": async () => (await import("../algebra/ideal/images.ts")).imagesTask,
  decomposition: async () => (await import("./decomposition-job.ts")).decompositionJob,
  "decomposition-branch": async () => (await import("../algebra/ideal/minimal-primes.ts")).branchTask,
  "witness-component": async () => (await import("../reparametrization/witness/parametrize.ts")).componentTask,
  realize: async () => (await import("../reparametrization/realization/realize.ts")).realizeJob,
  groebner: async () => (await import("./groebner-job.ts")).groebnerJob,
  "modular-basis": async () => (await import("./groebner-job.ts")).modularBasisTask,
  "modular-images": async () => (await import("../algebra/groebner/images.ts")).imagesTask,
  "modular-fractions": async () => (await import("../algebra/groebner/fractions.ts")).fractionsTask,
};
