import { spawnSync } from "node:child_process";

/** For `describe.skipIf(!hasSingular)`, which lists the tests as skipped. */
export const hasSingular = spawnSync("Singular", ["--dump-versiontuple"]).status === 0;

if (!hasSingular) console.warn("Singular is not installed: the tests against it are skipped.");

/** Runs a script and returns the lines that it prints. Throws if Singular reports an error. */
export function runSingular(script: string): string[] {
  const run = spawnSync("Singular", ["--quiet", "--no-rc", "--no-tty", "--no-warn"], {
    input: `${script}\nquit;\n`,
    encoding: "utf8",
    timeout: 60_000,
    maxBuffer: 2 ** 28,
  });
  if (run.error || run.status !== 0 || /^\s+\? /m.test(run.stdout)) {
    throw new Error(`Singular failed: ${run.error ?? ""}${run.stdout}${run.stderr}`);
  }
  return run.stdout.split("\n").filter((line) => line !== "");
}
