import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runProgram } from "../support/program.ts";

const folder = mkdtempSync(join(tmpdir(), "hypercircle-reading-"));
afterAll(() => rmSync(folder, { recursive: true }));
const run = (...words) => runProgram(folder, ...words);
writeFileSync(join(folder, "bolus.ode"), "amt' = -CL/V*amt\nconc = amt/V\namt(0) = 100\nCL = 2\nV = 10");

test("unused initial values get a notice, and --stated exports them to a new PEtab folder", () => {
  expect(run("identify", "bolus.ode").stdout).toMatch(/The file states initial values.*--stated.*not identifiable/is);
  expect(run("reparam", "bolus.ode", "--stated", "--export", "new/problem.yaml").status).toBe(0);
  expect(readdirSync(join(folder, "new"))).toEqual(expect.arrayContaining(["problem.yaml", "problem_model.xml"]));
  expect(run("convert", "bolus.ode", "--to", "petab").stderr).toMatch(/several files.*--out/);
});

test("convert writes experiments to a file, and io leaves them out", () => {
  expect(run("convert", "bolus.ode", "--stated", "--to", "ode", "--out", "block.ode").status).toBe(0);
  expect(readFileSync(join(folder, "block.ode"), "utf8")).toContain("experiment stated:\n  amt(0) = 100");
  expect(run("io", "block.ode").stdout).toMatch(/conc'.*experiments are not used/s);
  expect(run("convert", "bolus.ode", "--to", "ode", "--out", "bolus.ode").stderr).toMatch(/it is the model itself/);
});

test("a locally identifiable model is exported as such", () => {
  const { stderr } = run("reparam", "bolus.ode", "--generic", "--local", "--export", "local.ode");
  expect(stderr).toMatch(/local.ode: .*locally identifiable/);
  expect(readFileSync(join(folder, "local.ode"), "utf8")).toMatch(/^# .*locally identifiable.*= CL\/V/s);
});
