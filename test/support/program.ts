import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { expect } from "vitest";

export const PROGRAM = resolve("bin/hypercircle.js");

/** Runs the built command in a folder. A fault in its result fails the test. */
export function runProgram(folder, ...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...words], {
    cwd: folder,
    encoding: "utf8",
  });
  const json = words.includes("--json") ? JSON.parse(stdout) : null;
  expect(json?.faults ?? []).toEqual([]);
  return { status, stdout, stderr, json };
}
