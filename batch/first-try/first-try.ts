// Starting and ending a thread takes as long as analysing a small model. So the command first tries a job in its own
// thread. The job runs in a new context with a queue of promises of its own, which lets a timeout stop all of it.
// Only a good end counts. After any other, a thread does the job, and reports what went wrong.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { type Context, constants, createContext, Script } from "node:vm";
import { builtFile } from "../built-file.ts";
import { toMegabytes } from "../threads/boot.ts";
import { withSparingCompiler } from "../threads/compiler.ts";
import { type EarlierTask, MEGABYTES_PER_MILLISECOND } from "../threads/protocol.ts";
import type { begin } from "./guest.ts";

/** For one task. This much is lost if the task needs more. */
const STEP_MILLISECONDS = 200;
/** A job gets the time of this many tasks. Nothing is shown meanwhile, and Ctrl-C has to wait. */
const STEPS_IN_JOB = 3;
/** A timeout could leave any other module half loaded. These are loaded before any program starts. */
const ALLOWED_MODULES = ["node:fs", "node:path"];

export interface TryLimits {
  readonly width: number;
  readonly timeoutSeconds?: number;
  readonly memoryMegabytes: number;
}

/** The job's output, or else the tasks that a thread need not start again. */
export type Tried<Output> = { readonly output: Output } | { readonly earlier: readonly EarlierTask[] };

interface Guest {
  readonly context: Context;
  readonly begin: typeof begin;
}

export class FirstTry {
  #guest: Guest | undefined;
  #hasGivenUp = false;

  /** `launcher` exports the guest's script. */
  constructor(
    private readonly launcher = builtFile("guest.cjs"),
    private readonly stepMilliseconds = STEP_MILLISECONDS,
  ) {}

  /** Blocks this thread. Once it has given up on a job, it tries no other. */
  run<Output>(kind: string, input: unknown, limits: TryLimits): Tried<Output> {
    const { width, timeoutSeconds = Infinity, memoryMegabytes } = limits;
    const patience = STEPS_IN_JOB * this.stepMilliseconds;
    // Nothing watches the memory during a step.
    const hasRoom = () =>
      toMegabytes(process.memoryUsage.rss()) + this.stepMilliseconds * MEGABYTES_PER_MILLISECOND < memoryMegabytes;
    // A try leaves no partial answer, so a thread must have the time to find one.
    if (this.#hasGivenUp || !hasRoom() || timeoutSeconds * 1000 < 3 * patience) return { earlier: [] };
    const deadline = process.uptime() + patience / 1000;
    this.#guest ??= this.#load();
    const { context, begin } = this.#guest;
    const job = begin({ kind, input, width, limitMegabytes: memoryMegabytes });
    const runStep = new Script("step()");
    const runSteps = () => {
      while (!this.#hasGivenUp && !job.end && job.steps.length > 0 && process.uptime() < deadline && hasRoom()) {
        runStep.runInContext(Object.assign(context, { step: job.steps.shift() }), { timeout: this.stepMilliseconds });
      }
    };
    try {
      withSparingCompiler(runSteps);
    } catch {
      // The thread meets the same error, unless it came from a limit of this try, such as its smaller stack.
    }
    // The copies are ordinary objects of this context.
    if (job.end && !this.#hasGivenUp) return structuredClone(job.end) as { output: Output };
    const earlier = this.#hasGivenUp ? [] : structuredClone(job.tasks);
    this.#hasGivenUp = true;
    this.#guest = undefined;
    return { earlier };
  }

  #load(): Guest {
    const require = createRequire(this.launcher);
    const script: Script = require(fileURLToPath(this.launcher));
    const context = createContext(constants.DONT_CONTEXTIFY, { microtaskMode: "afterEvaluate" });
    Object.assign(context, { TextDecoder, TextEncoder });
    const requireAllowed = (name: string) => {
      if (ALLOWED_MODULES.includes(name)) return require(name);
      // The guest might take the error for a fault of the file, so nothing that it finds from now on counts.
      this.#hasGivenUp = true;
      throw new Error(`${name} is not loaded in a first try`);
    };
    const bundle = { exports: {} as Pick<Guest, "begin"> };
    script.runInContext(context)(requireAllowed, this.launcher.href, bundle);
    return { context, begin: bundle.exports.begin };
  }
}
