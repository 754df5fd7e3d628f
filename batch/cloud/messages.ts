import { z } from "zod";

const run = z.string().regex(/^[\w-]{1,100}$/);
const index = z.int().nonnegative();
/** How many invocations led here. It bounds the loops that the stack allows Lambda to run. */
const hop = index;

const jobName = { run, job: index, pass: index.optional() };

/** Messages carry names only. Each may arrive twice, late, out of order, or not at all. */
const messageSchema = z.discriminatedUnion("type", [
  /** To the coordinator: count what has ended, admit more jobs, and send overdue ones again. */
  z.object({ type: z.literal("tick"), run, hop, revivals: index.optional() }),
  /** To a worker: try a whole job. */
  z.object({ type: z.literal("job"), ...jobName }),
  /** To a worker: replay a job that was split. With `resend`, its open tasks may have been lost. */
  z.object({ type: z.literal("replay"), ...jobName, hop, resend: z.boolean() }),
  /** To a worker: run one task of a map or a race. */
  z.object({ type: z.literal("task"), ...jobName, call: z.string().regex(/^[0-9a-f]{32}$/), index, hop }),
  /** To the large worker: compare more of a regression run with its baseline. */
  z.object({ type: z.literal("compare"), run }),
]);

export type Message = z.infer<typeof messageSchema>;
export type MessageOf<Type extends Message["type"]> = Extract<Message, { type: Type }>;

export function parseMessage(body: string): Message {
  return messageSchema.parse(JSON.parse(body));
}
