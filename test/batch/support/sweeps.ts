import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, vi } from "vitest";

export const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** Starts the built command with --json. */
export function start(...words) {
  const child = spawn(process.execPath, [inRepository("bin/hypercircle.js"), ...words.map(String), "--json"]);
  const text = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (text[stream] += chunk));
  const ended = once(child, "close").then(([status]) => ({ status, json: JSON.parse(text.stdout || "null"), ...text }));
  return { child, ended };
}

export const command = (...words) => start(...words).ended;

/** Returns a function that names a new folder, and fills it if it is given files. */
export function scratchFolders() {
  const root = mkdtempSync(join(tmpdir(), "hypercircle swéep-"));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let made = 0;
  return (files = {}) => {
    const folder = join(root, String(made++));
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    return folder;
  };
}

export const smallModel = (n) => `x' = -${n + 1}*a*b*x\ny = x\n`;

export const smallModels = (count, from = 0) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`small-${n}.ode`, smallModel(from + n)]));

/** Seven species that all interact, one of them observed: quick to analyse locally, and out of reach globally. */
export function endlessModel() {
  const species = [1, 2, 3, 4, 5, 6, 7];
  const rate = (i) => `x${i}' = r${i} + x${i}*(${species.map((j) => `a${i}${j}*x${j}`).join(" + ")})`;
  return `${species.map(rate).join("\n")}\ny = x1\n`;
}

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

export function resultFiles(run) {
  const folder = join(run, "results");
  return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".json")) : [];
}

export const eventually = (holds) => vi.waitUntil(holds, { timeout: 180_000, interval: 200 });
