import { rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildCached, buildStart } from "./build-cached.js";
import { writeNotices } from "./licences.js";
import { MATH_STYLE } from "./math-style.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// `--functions FOLDER` bundles the Lambda handlers for the CDK app, after an ordinary build has made the kernel.
const functionsFolder = process.argv[2] === "--functions" ? process.argv[3] : undefined;

if (!functionsFolder) await import("./build-kernel.js");

const worker = "batch/threads/worker.ts";
const programs = functionsFolder ? { worker } : { worker, cli: "cli/main.ts", guest: "batch/first-try/guest.ts" };
const entries = functionsFolder
  ? { handlers: "functions/handlers.ts" }
  : { lane: "batch/sweep/lane-process.ts", library: "library/index.ts" };
const outdir = functionsFolder ?? "dist";

/** The commonest work, on examples that between them take the usual paths through the engine. */
const REHEARSALS = [
  "paper/seir",
  "paper/lotka-volterra",
  "classic/mammillary",
  "classic/viral-dynamics",
  "classic/enzyme",
  "classic/sirs",
]
  .map((example) => ["reparam", `datasets/${example}.ode`, "--timeout", "10"])
  // A low memory limit rules out the first try, so that the thread rehearses too.
  .flatMap((words) => [words, [...words, "--memory", "1000"]]);

rmSync(outdir, { recursive: true, force: true });
const metafiles = await buildCached(programs, outdir, functionsFolder ? [] : REHEARSALS);
if (!functionsFolder) await buildStart("cli/start.ts", outdir);
const { metafile } = await build({
  entryPoints: entries,
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // Bundled CommonJS dependencies call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
  logLevel: "warning",
  metafile: true,
});
writeNotices(outdir, [...metafiles, metafile]);
if (functionsFolder) writeFileSync(`${outdir}/package.json`, JSON.stringify({ type: "module" }));
else {
  writeFileSync(`${outdir}/math.css`, MATH_STYLE);
  await import("./build-types.js");
}
