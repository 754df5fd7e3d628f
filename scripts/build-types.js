// The library's type declarations: those of library/index.ts, and of no more than it refers to.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ALL = "dist/all-types";
const compiler = fileURLToPath(new URL("bin/tsc", import.meta.resolve("typescript/package.json")));
execFileSync(process.execPath, [compiler, "--project", "library", "--outDir", ALL], { stdio: ["ignore", 2, 2] });

const needed = new Set(["library/index.d.ts"]);
for (const path of needed) {
  const text = readFileSync(join(ALL, path), "utf8").replace(/"(\.[^"]*)\.ts"/g, (_, stem) => {
    needed.add(join(dirname(path), `${stem}.d.ts`));
    return `"${stem}.js"`;
  });
  mkdirSync(dirname(join("dist/types", path)), { recursive: true });
  writeFileSync(join("dist/types", path), text);
}
rmSync(ALL, { recursive: true });
