import type { Session } from "node:inspector";
import { CHECKPOINT } from "./protocol.ts";

/**
 * An inspector message is the one way to run code in a thread that is busy: V8 delivers it at the next loop or call,
 * in JavaScript and WebAssembly alike. The session lives inside the process. It opens no port and enables no
 * debugger, so compiled code stays as fast as it was.
 */
const sessionIds = new Map<number, string>();
let session: Session | null | undefined;

function connect(): Session | null {
  if (!process.getBuiltinModule("node:worker_threads").isMainThread || !process.features.inspector) return null;
  const opened = new (process.getBuiltinModule("node:inspector").Session)();
  opened.connect();
  opened.on("NodeWorker.attachedToWorker", ({ params }) => {
    // The title holds the thread's id; `workerId` is the inspector's own count in later versions of Node.
    const threadId = /^\[worker (\d+)\]/.exec(params.workerInfo.title)?.[1] ?? params.workerInfo.workerId;
    sessionIds.set(Number(threadId), params.sessionId);
  });
  opened.on("NodeWorker.detachedFromWorker", ({ params }) => {
    for (const [threadId, sessionId] of sessionIds) if (sessionId === params.sessionId) sessionIds.delete(threadId);
  });
  opened.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  return opened;
}

/** Only the main thread can reach other threads this way, and only where Node was built with its inspector. */
export function canInterrupt(): boolean {
  if (session === undefined) session = connect();
  return session !== null;
}

const RUN_CHECKPOINT = JSON.stringify({
  id: 1,
  method: "Runtime.evaluate",
  params: { expression: `globalThis.${CHECKPOINT}?.()`, silent: true },
});

/** Makes a thread run its checkpoint soon. False if it cannot be reached, or not yet. */
export function interrupt(threadId: number): boolean {
  const sessionId = canInterrupt() ? sessionIds.get(threadId) : undefined;
  if (sessionId !== undefined) session?.post("NodeWorker.sendMessageToWorker", { sessionId, message: RUN_CHECKPOINT });
  return sessionId !== undefined;
}
