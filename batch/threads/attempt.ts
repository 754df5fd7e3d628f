import { createContext, Script } from "node:vm";
import { toFailure } from "../outcome.ts";
import type { Attempt } from "./job-executor.ts";

let runTimed: ((work: () => unknown, timeout: number) => unknown) | undefined;

/** vm's timeout interrupts WebAssembly too. */
export const attempt: Attempt = (work, milliseconds) => {
  if (!runTimed) {
    const script = new Script("work()");
    const context = createContext({});
    runTimed = (work, timeout) =>
      script.runInContext(Object.assign(context, { work }), { timeout, displayErrors: false });
  }
  try {
    return { value: runTimed(work, Math.ceil(milliseconds)) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    return { failure: toFailure(error) };
  }
};
