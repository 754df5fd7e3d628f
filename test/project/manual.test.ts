import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { PROGRAM, runProgram } from "../support/program.ts";

const FENCED = /^```(\w*)\n(.*?)^```$/gms;
const read = (path) => readFileSync(path, "utf8");

describe("the README", () => {
  const blocks = [...read("README.md").matchAll(FENCED)].map(([, language, text]) => ({ language, text }));
  const folder = mkdtempSync(join(tmpdir(), "hypercircle-readme-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  const comparisons = blocks.filter(({ text }) => text.startsWith("before"));

  test.each([
    [0, "datasets/paper/seir.ode"],
    [1, "datasets/experiments/oral-dose.ode"],
  ])("shows in its comparison %i what becomes of %s", (place, dataset) => {
    const [heading, ...rows] = comparisons[place].text.split("\n");
    const starts = ["before", "after", "where"].map((title) => heading.indexOf(title));
    const [before, after, where] = starts.map((start, index) =>
      rows.map((row) => row.slice(start, starts[index + 1]).trim()).filter(Boolean),
    );
    const tight = (text) => text.replace(/\n\s*/g, "\n");
    expect(tight(read(dataset))).toContain(before.join("\n"));
    writeFileSync(join(folder, "before.ode"), before.join("\n"));
    expect(tight(runProgram(folder, "reparam", "before.ode").stdout)).toContain(
      ["New model", ...after, "where", ...where, "Units"].join("\n"),
    );
  });

  test("has commands that run", () => {
    cpSync("datasets", join(folder, "datasets"), { recursive: true });
    const commands = blocks.filter(({ language }) => language === "sh").map(({ text }) => text);
    const script = ['hypercircle() { "$NODE" "$PROGRAM" "$@"; }', ...commands].join("\n");
    const env = { ...process.env, NODE: process.execPath, PROGRAM };
    const { status, stdout, stderr } = spawnSync("sh", ["-e", "-c", script], { cwd: folder, env, encoding: "utf8" });
    expect(status, stderr).toBe(0);
    expect(stdout).toContain("2 real sets of old values match");
    for (const path of ["seir.py", "seir.html", "run/index.html"])
      expect(existsSync(join(folder, path)), path).toBe(true);
  });
});

describe("links", () => {
  const docs = readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`);
  const prose = (page) => read(page).replace(FENCED, "");
  const linksOf = (page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
      path: path ? posix.join(posix.dirname(page), path) : page,
      anchor,
    }));
  const anchorsOf = (page) =>
    [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );

  test.each(["README.md", ...docs])("those of %s resolve", (page) => {
    const isBroken = ({ path, anchor }) => !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
    expect(linksOf(page).filter(isBroken)).toEqual([]);
  });

  test("the README lists every page", () => {
    expect(linksOf("README.md").map(({ path }) => path)).toEqual(expect.arrayContaining(docs));
  });
});
