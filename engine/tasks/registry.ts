import type { Job, Task } from "./executor.ts";

export type Registry = Readonly<Record<string, () => Promise<Task<never, unknown> | Job<never, unknown>>>>;

/** Every task and job by its `kind`, so that another thread or machine can run it. Each loads when first used. */
export const registry: Registry = {
  analysis: async () => (await import("../analysis/job.ts")).analysisJob,
  "local-analysis": async () => (await import("../analysis/local-task.ts")).localTask,
  specialization: async () => (await import("../analysis/field-tasks.ts")).reductionTask,
  "route-jets": async () => (await import("../analysis/routes.ts")).jetsRoute,
  "route-io": async () => (await import("../analysis/routes.ts")).ioRoute,
  "route-inputs": async () => (await import("../analysis/routes.ts")).inputsRoute,
  io: async () => (await import("../io-equations/job.ts")).ioJob,
  "io-equations": async () => (await import("../io-equations/job.ts")).ioTask,
  "identifiable-field": async () => (await import("../analysis/field-tasks.ts")).fieldTask,
  "observed-states": async () => (await import("../analysis/descent-tasks.ts")).observedStatesTask,
  descent: async () => (await import("../analysis/descent-tasks.ts")).descentTask,
  "carry-back": async () => (await import("../analysis/descent-tasks.ts")).carryBackTask,
  suggest: async () => (await import("../measurement/suggest.ts")).suggestJob,
  preimage: async () => (await import("../preimage/job.ts")).preimageJob,
  illustration: async () => (await import("../illustration/job.ts")).illustrationJob,
  "parametric-images": async () => (await import("../ideal/images.ts")).imagesTask,
  decomposition: async () => (await import("../analysis/decomposition-job.ts")).decompositionJob,
  "decomposition-branch": async () => (await import("../ideal/minimal-primes.ts")).branchTask,
  "witness-component": async () => (await import("../reparametrization/witness/parametrize.ts")).componentTask,
  realize: async () => (await import("../realization/realize.ts")).realizeJob,
  "first-order": async () => (await import("../analysis/first-order-tasks.ts")).firstOrderVerdictTask,
  "polynomial-form": async () => (await import("../analysis/first-order-tasks.ts")).polynomialTask,
  groebner: async () => (await import("../analysis/groebner-job.ts")).groebnerJob,
  "modular-basis": async () => (await import("../analysis/groebner-job.ts")).modularBasisTask,
  "modular-images": async () => (await import("../groebner/images.ts")).imagesTask,
  "modular-fractions": async () => (await import("../groebner/fractions.ts")).fractionsTask,
};
