// Programs that every command starts. Each is one CommonJS file with V8's bytecode beside it: Node 20 caches no
// ES module, and resolving and compiling the engine's chunks takes longer than analysing a small model.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

/** Large libraries that most runs do not need. Each gets a file of its own, loaded when it is first used. */
const LARGE_LIBRARY = /^(@aws-sdk\/|@zip\.js\/|csv-parse|katex|yaml|zod)/;

/**
 * commander loads the module for child processes, and with it those for streams and sockets, for a feature that no
 * command uses. That takes as long as a small model's local analysis.
 * @type {import("esbuild").Plugin}
 */
const LATE_SPAWN = {
  name: "late-spawn",
  setup(plugin) {
    const contents = 'exports.spawn = (...values) => process.getBuiltinModule("node:child_process").spawn(...values);';
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /node_modules.commander\b/.test(importer) ? { path: "spawn", namespace: "late" } : undefined,
    );
    plugin.onLoad({ filter: /^spawn$/, namespace: "late" }, () => ({ contents }));
  },
};

/** The launcher of this entry exports its script, for the caller to run in a context of its own. */
const GUEST = "guest";
const RUN_SCRIPT = 'script.runInThisContext()(require, require("node:url").pathToFileURL(__filename).href);';

/** @type {import("esbuild").BuildOptions} */
const COMMON = { bundle: true, format: "cjs", platform: "node", target: "node20", logLevel: "warning", metafile: true };

/**
 * For each entry NAME, writes the launcher NAME.cjs, with NAME.body.js and NAME.bytecode. Returns the metafiles.
 * Loading bytecode takes about 8 ms a megabyte. So if there are `rehearsals`, which are arguments for the entry "cli",
 * only the functions that they call are cached. V8 compiles any other when it is first called.
 */
export async function buildCached(entries, outdir, rehearsals = []) {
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
    banner: { js: '(function (require, launcherUrl, module) { "use strict";' },
    footer: { js: "})" },
    plugins: [
      LATE_SPAWN,
      { name: "large-libraries", setup: (plugin) => plugin.onResolve({ filter: LARGE_LIBRARY }, setAside) },
    ],
  });
  const setApart = await build({
    ...COMMON,
    entryPoints: Object.fromEntries(libraries),
    outdir: join(outdir, "libraries"),
    outExtension: { ".js": ".cjs" },
    minifyWhitespace: true,
    logOverride: { "empty-import-meta": "silent" },
  });
  const launchers = Object.keys(entries).map((name) => {
    const path = join(outdir, `${name}.body.js`);
    const body = toAscii(readFileSync(path, "utf8"));
    writeFileSync(path, body);
    const bytecode = rehearsals.length > 0 ? new Script(body).createCachedData() : bytecodeOfAll(body);
    writeFileSync(join(outdir, `${name}.bytecode`), bytecode);
    return [join(outdir, `${name}.cjs`), launcher(name, createHash("sha256").update(body).digest("hex"))];
  });
  for (const [path, code] of launchers) writeFileSync(path, code + SAVE_BYTECODE);
  // A rehearsal that fails only leaves less in the cache. Judging the program is the tests' job.
  for (const words of rehearsals) spawnSync(process.execPath, [join(outdir, "cli.cjs"), ...words], { stdio: "ignore" });
  for (const [path, code] of launchers) writeFileSync(path, code);
  return [programs.metafile, setApart.metafile];
}

/** What runs before the first launcher. It is too short to gain from bytecode. */
export async function buildStart(entry, outdir) {
  await build({
    ...COMMON,
    entryPoints: [entry],
    outfile: join(outdir, "start.cjs"),
    define: { "import.meta.url": "ownUrl" },
    banner: { js: 'const ownUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
}

/** ASCII loads without decoding. esbuild has escaped all but comments and regular expressions. */
function toAscii(source) {
  return source.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** V8 compiles a function when it is first called, unless told otherwise. It accepts a cache only under like flags. */
function bytecodeOfAll(source) {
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
${name === GUEST ? "module.exports = script;" : RUN_SCRIPT}
`;
}

/** Ends a launcher during the rehearsals. A thread may be killed at any time, so it saves before each answer. */
const SAVE_BYTECODE = `
const { parentPort, threadId } = require("node:worker_threads");
// Bytecode records V8's flags, and is loaded under the default ones.
require("node:v8").setFlagsFromString = () => {};
function save() {
  const path = __filename.replace(/cjs$/, "bytecode");
  require("node:fs").writeFileSync(path + threadId, script.createCachedData());
  require("node:fs").renameSync(path + threadId, path);
}
if (parentPort) {
  const post = parentPort.postMessage.bind(parentPort);
  parentPort.postMessage = (message) => {
    if (message.type === "end") save();
    post(message);
  };
} else process.on("exit", save);
`;
