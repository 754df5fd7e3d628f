// format-1/ was written by release 0.1.0, and must open in every later one. Never write it again to make a test pass.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runProgram } from "../support/program.ts";

const folder = mkdtempSync(join(tmpdir(), "hypercircle-stored-"));
cpSync("test/stored/format-1", folder, { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));
const run = (...words) => runProgram(folder, ...words, "--json");

test.each(["result.json", "run/results/conic-needs-i.json", "run/results/conic-without-point.json"])(
  "the certificate in %s holds",
  (path) => {
    expect(run("verify", path)).toMatchObject({ status: 0, json: { holds: true } });
  },
);

test("a stored result leads back to the old parameters", () => {
  const { json } = run("preimage", "result.json", "--values", "a+nu=0.7,a*nu=0.1");
  expect(json.solutions.map(({ values }) => values.a).sort()).toEqual([0.2, 0.5]);
});

test("a stored run means the same as a new one", () => {
  expect(run("sweep", "models", "--out", "new").status).toBe(0);
  expect(run("diff", "run", "new")).toMatchObject({ status: 0, json: { unchanged: 4 } });
});

test("a stored run's plan and journal are read", () => {
  const counts = { global: 1, impossible: 1, "needs-constant": 1, invalid: 1 };
  expect(run("sweep", "--follow", "run")).toMatchObject({ status: 0, json: { state: "done", counts } });
});
