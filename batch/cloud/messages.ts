import { z } from "zod";

const run = z.string().regex(/^[\w-]{1,100}$/);
const index = z.int().nonnegative();
/** How many invocations led here. It bounds the loops that the stack allows Lambda to run. */
const hop = index;

/** Messages carry names only. Each may arrive twice, late, out of order, or not at all. */
const messageSchema = z.discriminatedUnion("type", [
  /** To the coordinator: count what has ended, admit more jobs, and send overdue ones again. */
  z.object({ type: z.literal("tick"), run, hop }),
  /** To a worker: try a whole job. */
  z.object({ type: z.literal("job"), run, job: index }),
  /** To the coordinator: replay a job that was split. With `resend`, its open tasks may have been lost. */
  z.object({ type: z.literal("replay"), run, job: index, hop, resend: z.boolean() }),
  /** To a worker: run one task of a map or a race. */
  z.object({ type: z.literal("task"), run, job: index, call: z.string().regex(/^[0-9a-f]{32}$/), index, hop }),
]);

export type Message = z.infer<typeof messageSchema>;
export type MessageOf<Type extends Message["type"]> = Extract<Message, { type: Type }>;

export function parseMessage(body: string): Message {
  return messageSchema.parse(JSON.parse(body));
}
