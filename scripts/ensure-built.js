// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const SOURCES = ["engine", "report", "batch", "cli", "library", "scripts"];

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function newestSource() {
  const paths = SOURCES.flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => join(folder, path)));
  return Math.max(...paths.map(modified));
}

function npm(...words) {
  // Standard output stays free for the result.
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, ...words], { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// `npm ci` ends by building.
if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) npm("ci", "--include=dev");
else if (modified("dist") < newestSource()) npm("run", "build");
