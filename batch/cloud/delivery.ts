import { handleDeadLetter, noteFailure } from "./dead-letters.ts";
import { handleMessage } from "./handle.ts";
import type { Invocation } from "./invocation.ts";
import { parseMessage } from "./messages.ts";
import { TransientError } from "./services.ts";

/** After this many, SQS moves a message to its dead-letter queue. */
export const DELIVERIES = 5;

/**
 * When a message that failed comes back. The queue's own visibility timeout is made for a function that dies, and can
 * be over an hour. An outage is waited out, for some watchdog periods in all. Any other failure will only repeat.
 */
function pauseAfter(error: unknown, { deliveries, watchdogSeconds }: Invocation): number {
  const growing =
    error instanceof TransientError ? (watchdogSeconds / 12) * 3 ** (deliveries - 1) : 2 ** (deliveries - 1);
  return Math.ceil(Math.min(growing, 2 * watchdogSeconds));
}

/** One delivery of a message. If this throws, the message comes back. */
export async function handleDelivery(invocation: Invocation, body: string): Promise<void> {
  const isDead = invocation.queue === "deadLetters";
  try {
    await (isDead ? handleDeadLetter(invocation, body) : handleMessage(invocation, parseMessage(body)));
  } catch (error) {
    const isLast = !isDead && invocation.deliveries >= DELIVERIES;
    // Either of these may fail for the same reason, and it is the first error that belongs in the log.
    if (isLast && !(error instanceof TransientError)) await noteFailure(invocation, error).catch(() => {});
    await invocation.redeliver(isLast ? 1 : pauseAfter(error, invocation)).catch(() => {});
    throw error;
  }
}
