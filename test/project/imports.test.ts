import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";

/** Lowest first. A part may import itself and those on earlier lines. */
const LAYERS = [
  ["engine/errors.ts", "engine/executor.ts"],
  ["engine/algebra/arithmetic", "engine/algebra/kernel"],
  ["engine/algebra/polynomial"],
  ["engine/algebra/groebner"],
  ["engine/algebra/ideal"],
  ["engine/model"],
  ["engine/result.ts", "engine/result.schema.json"],
  ["engine/changes.ts"],
  ["engine/formats", "engine/identifiability"],
  ["engine/reparametrization"],
  ["engine/pipeline"],
  ["engine/pipeline/registry.ts", "package.json"],
  ["report"],
  ["batch"],
  ["cli", "functions", "library", "infra", "web"],
];
const PARTS = LAYERS.flat().sort((a, b) => b.length - a.length);
const partOf = (path) => PARTS.find((part) => path === part || path.startsWith(`${part}/`));
const layerOf = (path) => LAYERS.findIndex((parts) => parts.includes(partOf(path)));

const sources = ["engine", "report", "batch", "cli", "functions", "library", "infra", "web"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path.replaceAll(sep, "/")}`))
  .filter((path) => path.endsWith(".ts") && !path.startsWith("engine/algebra/kernel/assembly/"))
  .map((path) => ({ path, text: readFileSync(path, "utf8") }));

// Read from the text, since a bundler drops the imports of types.
const imports = sources.flatMap(({ path, text }) =>
  [...text.matchAll(/\b(?:from |import |import\(\s*)"(\.\.?\/[^"]+)"/g)].map(([, target]) => ({
    from: path,
    to: posix.join(posix.dirname(path), target),
  })),
);

test("every source file is in a layer, and its imports are found", () => {
  expect(sources.map(({ path }) => path).filter((path) => !partOf(path))).toEqual([]);
  expect(imports).toContainEqual({ from: "cli/main.ts", to: "cli/commands/reparam.ts" });
  expect(imports.filter(({ to }) => !partOf(to) || !existsSync(to))).toEqual([]);
});

test("imports point down", () => {
  expect(imports.filter(({ from, to }) => partOf(from) !== partOf(to) && layerOf(to) >= layerOf(from))).toEqual([]);
});

test("no chain of imports leads back to its first file, imports of types included", () => {
  const finished = new Set();
  const cycles = [];
  const visit = (path, chain) => {
    if (chain.includes(path)) cycles.push([...chain.slice(chain.indexOf(path)), path].join(" > "));
    if (chain.includes(path) || finished.has(path)) return;
    for (const { to } of imports.filter(({ from }) => from === path)) visit(to, [...chain, path]);
    finished.add(path);
  };
  for (const { path } of sources) visit(path, []);
  expect(cycles).toEqual([]);
});

const matching = (folder, pattern) =>
  sources.flatMap(({ path, text }) => (path.startsWith(`${folder}/`) && pattern.test(text) ? [path] : []));

test.each(["engine", "report"])("%s/ uses nothing of Node's, and so runs in a browser", (folder) => {
  const ofNode =
    /"(node:|@aws-|aws-)|\b(Buffer(\.\w|[(,;>])|process\.[a-z]+|setImmediate|__dirname)|(?<![.\w])require\("/;
  expect(matching(folder, ofNode)).toEqual([]);
  expect(matching("batch", ofNode)).toContain("batch/sources/disk.ts");
});

test("the engine has no clock, network or unseeded randomness", () => {
  expect(matching("engine", /\b(Math\.random|Date\.now|new Date|performance\.now|setTimeout|fetch\()/)).toEqual([]);
});
