import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { SEIR } from "../support/results.ts";

const root = mkdtempSync(join(tmpdir(), "hypercircle-package-"));
const source = join(root, "source");
const run = (cwd, program, ...words) => execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe" });
const SLOW = 600_000;

const SCRIPT = `
import { identify, parseModel, reparametrize, type Result, type Verdict } from "hypercircle";
const model = await parseModel(${JSON.stringify(SEIR)});
const result: Result = await reparametrize(model, { signal: new AbortController().signal });
const verdict: Verdict | undefined = result.identifiability?.parameters.a;
// @ts-expect-error The declarations know the options.
await identify(model, { method: "witness" });
console.log(result.status, verdict);
`;

// Packing builds, and other tests are using the checkout's build, so it happens in a copy.
beforeAll(() => {
  const files = run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((path) => existsSync(path))) cpSync(file, join(source, file));
  run(source, "git", "init", "--quiet");
  run(source, "git", "add", ".");
  run(
    source,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--quiet",
    "--no-gpg-sign",
    "-m",
    "Copy",
  );
  symlinkSync(resolve("node_modules"), join(source, "node_modules"), "junction");
});
afterAll(() => rmSync(root, { recursive: true }), SLOW);

const origins = {
  "npm pack": () => join(root, run(source, "npm", "pack", "--silent", "--pack-destination", root).trim()),
  "a git URL": () => `git+${pathToFileURL(source)}`,
};

describe.each(Object.keys(origins))("installed from %s", (origin) => {
  const project = join(root, `${origin} é`);
  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    writeFileSync(join(project, "seir.ode"), SEIR);
    run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", origins[origin]());
  }, SLOW);

  test("it brings no other package", () => {
    expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["hypercircle"]);
  });

  test("it has the licence of each package that it bundles", () => {
    const dist = join(project, "node_modules/hypercircle/dist");
    const notices = readFileSync(join(dist, "THIRD-PARTY-NOTICES.txt"), "utf8");
    for (const name of ["commander", "katex", "@aws-sdk/client-s3", "@zip.js/zip.js", "yaml", "assemblyscript"])
      expect(notices).toContain(`\n${name} `);
    expect(notices).toContain(readFileSync("node_modules/katex/LICENSE", "utf8").trim());
    expect(notices).not.toContain("\nvitest ");
  });

  test("the command does the main job, with an export and a report", () => {
    const words = ["reparam", "seir.ode", "--json", "--export", "new.py", "--report", "report.html"];
    expect(JSON.parse(run(project, "node_modules/.bin/hypercircle", ...words)).status).toBe("global");
    expect(readFileSync(join(project, "new.py"), "utf8")).toContain("solve_ivp");
    expect(readFileSync(join(project, "report.html"), "utf8")).toMatch(/font\/woff2.*<polyline/s);
  });

  test("the library is typed, and a script that uses it ends", () => {
    writeFileSync(join(project, "use.ts"), SCRIPT);
    run(project, resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "use.ts");
    expect(run(project, process.execPath, "use.js")).toBe("global local\n");
    const schema = 'require("hypercircle/result.schema.json").properties.format.enum.join()';
    expect(run(project, process.execPath, "--input-type=commonjs", "--print", schema)).toBe("1,2\n");
  });
});
