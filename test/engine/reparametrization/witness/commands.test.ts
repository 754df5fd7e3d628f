import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "hypercircle-"));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...words) => spawnSync(process.execPath, ["bin/hypercircle.js", ...words], { encoding: "utf8" });

function decompose(text, ...flags) {
  const path = join(folder, "system.ms");
  writeFileSync(path, text);
  return run("groebner", path, "--decompose", ...flags);
}

test("witness prints the paper's steps in order", () => {
  const { status, stdout } = run("witness", "datasets/paper/cubic.ode");
  expect(status).toBe(0);
  const steps = ["alpha = c, of degree 3", "x = z10 + z11*alpha + z12*alpha^2", "W1, of dimension 1", "z1 = x/c"];
  const places = steps.map((step) => stdout.indexOf(step));
  expect(places).not.toContain(-1);
  expect(places).toEqual(places.toSorted((a, b) => a - b));
});

test("witness gives the same components when threads run its tasks", () => {
  const flags = ["--json", "--force-fan-out", "--jobs", "2"];
  const { status, witness } = JSON.parse(run("witness", "datasets/paper/ultraquadric-2.ode", ...flags).stdout);
  expect([status, witness.components.map(({ dimension }) => dimension)]).toEqual(["done", [3, 3, 2]]);
});

test("groebner --decompose prints monic bases by decreasing dimension", () => {
  const system = "x,y,z\n0\n2*x*y - y,\n2*x*z - z\n";
  expect(decompose(system).stdout).toBe("# dimension 2\n[x - 1/2]\n# dimension 1\n[z,\n y]\n");
  expect(JSON.parse(decompose("x\n0\nx,\nx - 1\n", "--json").stdout)).toMatchObject({ status: "done", components: [] });
});

test("groebner --decompose refuses a positive characteristic", () => {
  const { status, stdout } = decompose("x\n101\nx^2 - 1\n", "--json");
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({
    status: "unsupported",
    reason: expect.stringMatching(/characteristic 0/),
  });
});
