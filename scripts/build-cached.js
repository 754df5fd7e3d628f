// Programs that every command starts. Each is one CommonJS file with V8's bytecode beside it: Node 20 caches no
// ES module, and resolving and compiling the engine's chunks takes longer than analysing a small model.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

/** Large libraries that most runs do not need. Each gets a file of its own, loaded when it is first used. */
const LARGE_LIBRARY = /^(@aws-sdk\/|@zip\.js\/|csv-parse|katex|yaml|zod)/;

/** @type {import("esbuild").BuildOptions} */
const COMMON = { bundle: true, format: "cjs", platform: "node", target: "node20", logLevel: "warning", metafile: true };

/** For each entry NAME, writes the launcher NAME.cjs, with NAME.body.js and NAME.bytecode. Returns the metafiles. */
export async function buildCached(entries, outdir) {
  const libraries = new Map();
  const setAside = ({ path }) => {
    const name = path.replace(/\W+/g, "-").replace(/^-/, "");
    libraries.set(name, path);
    return { path: `./libraries/${name}.cjs`, external: true };
  };
  const programs = await build({
    ...COMMON,
    entryPoints: entries,
    outdir,
    entryNames: "[name].body",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "launcherUrl" },
    banner: { js: '(function (require, launcherUrl) { "use strict";' },
    footer: { js: "})" },
    plugins: [{ name: "large-libraries", setup: (plugin) => plugin.onResolve({ filter: LARGE_LIBRARY }, setAside) }],
  });
  const setApart = await build({
    ...COMMON,
    entryPoints: Object.fromEntries(libraries),
    outdir: join(outdir, "libraries"),
    outExtension: { ".js": ".cjs" },
    minifyWhitespace: true,
    logOverride: { "empty-import-meta": "silent" },
  });
  for (const name of Object.keys(entries)) {
    const path = join(outdir, `${name}.body.js`);
    const body = toAscii(readFileSync(path, "utf8"));
    writeFileSync(path, body);
    writeFileSync(join(outdir, `${name}.bytecode`), bytecodeOf(body));
    writeFileSync(join(outdir, `${name}.cjs`), launcher(name, createHash("sha256").update(body).digest("hex")));
  }
  return [programs.metafile, setApart.metafile];
}

/** ASCII loads without decoding. esbuild has escaped all but comments and regular expressions. */
function toAscii(source) {
  return source.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** V8 compiles a function when it is first called, unless told otherwise. It accepts a cache only under like flags. */
function bytecodeOf(source) {
  setFlagsFromString("--no-lazy");
  const script = new Script(source);
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

function launcher(name, hash) {
  return `// Runs ${name}.body.js, whose SHA-256 is ${hash}.
// Another release of Node rejects the bytecode and compiles the source.
const { readFileSync } = require("node:fs");
const filename = \`\${__dirname}/${name}.body.js\`;
const cachedData = readFileSync(\`\${__dirname}/${name}.bytecode\`);
const script = new (require("node:vm").Script)(readFileSync(filename, "latin1"), { filename, cachedData });
script.runInThisContext()(require, require("node:url").pathToFileURL(__filename).href);
`;
}
