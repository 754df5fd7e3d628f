import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

export const PROGRAM = resolve("bin/hypercircle.js");

/** Runs the built command in a folder. */
export function runProgram(folder, ...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...words], {
    cwd: folder,
    encoding: "utf8",
  });
  return { status, stdout, stderr, json: words.includes("--json") ? JSON.parse(stdout) : null };
}
