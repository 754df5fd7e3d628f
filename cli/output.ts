import { InputError } from "../engine/errors.ts";
import { emptyResult, type Status } from "../engine/result.ts";
import { Outlet } from "./outlet.ts";

export interface OutputOptions {
  readonly json?: boolean;
}

const EXIT_STATUS: Record<Status, number> = {
  global: 0,
  impossible: 0,
  "needs-constant": 0,
  done: 0,
  failed: 1,
  invalid: 2,
  unsupported: 2,
  undecided: 3,
  timeout: 3,
};

let hasPrinted = false;

export function exitStatusOf(status: Status): number {
  return EXIT_STATUS[status];
}

/** Control characters in a user's file must not reach the terminal as commands. */
function printable(text: string): string {
  return text.replace(
    /[^\n\t -~\xa0-\uffff]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** A command's one answer: `document` with --json, and `text()` without. */
export function print(options: OutputOptions, document: unknown, text: () => string, exitStatus = 0): void {
  const answer = options.json ? JSON.stringify(document, null, 2) : printable(text());
  hasPrinted = true;
  process.exitCode = exitStatus;
  if (answer !== "") void standardOutput.write(answer.endsWith("\n") ? answer : `${answer}\n`);
}

/** A line on standard error. */
export function warn(message: string): void {
  void standardError.write(`hypercircle: ${printable(message)}\n`);
}

/** Whatever a command throws ends here, as a result in which no stage was reached. */
export function reportError(error: unknown, options: OutputOptions): void {
  const reason = error instanceof Error ? error.message : String(error);
  const status = error instanceof InputError ? error.status : "failed";
  warn(`${status}: ${reason}`);
  if (error instanceof Error && process.env.NODE_DEBUG?.includes("hypercircle")) warn(`${error.stack}`);
  if (!hasPrinted) print(options, emptyResult(status, reason), () => "");
  process.exitCode = exitStatusOf(status);
}

/** A reader that leaves early, such as `head`, is no fault; a full disk is one. */
export const standardOutput = new Outlet(
  1,
  () => process.stdout,
  (error) => {
    if (error.code === "EPIPE") process.exit();
    warn(`failed: cannot write the answer: ${error.message}`);
    process.exit(EXIT_STATUS.failed);
  },
);

export const standardError = new Outlet(
  2,
  () => process.stderr,
  () => {},
);

/** Ends once all is written, without waiting for threads, timers or connections. */
export async function endProcess(): Promise<void> {
  await standardOutput.write("");
  await standardError.write("");
  setImmediate(() => process.exit());
}
