import type { Node } from "constructs";
import { z } from "zod";

const whole = (least: number, most: number) => z.coerce.number().int().min(least).max(most);

/** Set with `-c name=value`. The defaults fit a new account: 3,008 MB, and 10 functions at once. */
const settingsSchema = z.object({
  workers: whole(2, 1000).default(4),
  largeWorkers: whole(2, 1000).default(2),
  coordinators: whole(2, 1000).default(2),
  workerSeconds: whole(20, 900).default(300),
  largeMegabytes: whole(1769, 10_240).default(3008),
  watchdogSeconds: whole(6, 900).default(120),
  schedule: z
    .string()
    .regex(/^(cron|rate)\(.+\)$/)
    .default("cron(0 3 ? * MON *)"),
  email: z.email().optional(),
  localstack: z.stringbool().default(false),
});

export type StackSettings = z.infer<typeof settingsSchema>;

export function readSettings(node: Node): StackSettings {
  const given = Object.keys(settingsSchema.shape).map((name) => [name, node.tryGetContext(name)]);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) throw new Error(`bad context for the stack:\n${z.prettifyError(parsed.error)}`);
  return parsed.data;
}
