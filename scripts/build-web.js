// The web page, as a folder of static files.
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { STYLE } from "../report/result/style.ts";
import { THEME } from "../report/theme.ts";
import { writeNotices } from "./licences.js";
import { MATH_STYLE } from "./math-style.js";

/** The current folder must be the repository's. */
export async function buildWeb(outdir) {
  mkdirSync(outdir, { recursive: true });
  // Each script is one file. Split into chunks, every stage of an analysis would wait for the network.
  const { metafile } = await build({
    entryPoints: {
      page: "web/main.ts",
      style: "web/style.css",
      "engine-worker": "web/workers/engine-worker.ts",
      "file-worker": "web/workers/file-worker.ts",
    },
    outdir,
    bundle: true,
    minify: true,
    target: "es2022",
    banner: { js: '"use strict"; // The licences of bundled code are in THIRD-PARTY-NOTICES.txt.' },
    // Their ordinary builds need Node's Buffer.
    alias: { "csv-parse/sync": "csv-parse/browser/esm/sync", "csv-stringify/sync": "csv-stringify/browser/esm/sync" },
    legalComments: "none",
    define: { MATH_STYLE: JSON.stringify(MATH_STYLE) },
    logLevel: "warning",
    logOverride: { "empty-import-meta": "silent" },
    metafile: true,
  });
  writeFileSync(join(outdir, "report.css"), MATH_STYLE + THEME + STYLE);
  for (const name of ["index.html", "icon.svg"]) copyFileSync(join("web", name), join(outdir, name));
  writeNotices(outdir, [metafile]);
}
