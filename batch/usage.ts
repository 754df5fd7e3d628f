/** What a run has consumed. A task is a model, or a piece of one that was split. */
export interface Usage {
  readonly tasks: number;
  readonly gigabyteSeconds: number;
  readonly invocations: number;
  /** S3 GET requests. */
  readonly reads: number;
  /** S3 PUT, LIST and DELETE requests. */
  readonly writes: number;
  readonly messages: number;
}

export const NO_USAGE: Usage = { tasks: 0, gigabyteSeconds: 0, invocations: 0, reads: 0, writes: 0, messages: 0 };

export function addUsage(a: Usage, b: Partial<Usage>): Usage {
  const sums = Object.entries(a).map(([name, amount]) => [name, amount + (b[name as keyof Usage] ?? 0)]);
  return Object.fromEntries(sums);
}

/** What a run may consume from its start, or from when it is resumed. null is no limit. */
export interface Budget {
  readonly tasks: number | null;
  readonly gigabyteSeconds: number | null;
}

/** List prices in us-east-1 for arm64 functions, without free tiers. A message is sent, received and deleted. */
const DOLLARS: Usage = {
  tasks: 0,
  gigabyteSeconds: 0.0000133334,
  invocations: 0.2e-6,
  reads: 0.4e-6,
  writes: 5e-6,
  messages: 3 * 0.4e-6,
};

export function estimatedDollars(usage: Usage): number {
  return Object.entries(DOLLARS).reduce((sum, [name, price]) => sum + price * usage[name as keyof Usage], 0);
}
