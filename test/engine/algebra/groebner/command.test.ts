import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { randomPrimeField } from "../../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { QQ } from "../../../../engine/algebra/arithmetic/rational.ts";
import { readSystem } from "../../../../engine/formats/msolve.ts";
import { katsura, names, planted, rationalBasis } from "./systems.ts";

const folder = mkdtempSync(join(tmpdir(), "groebner "));
afterAll(() => rmSync(folder, { recursive: true }));

function groebner(content, ...flags) {
  const path = join(folder, "system.ms");
  writeFileSync(path, content);
  return spawnSync(process.execPath, ["bin/hypercircle.js", "groebner", path, ...flags], { encoding: "utf8" });
}

const katsuraFile = (size, characteristic) => `${names(size)}\n${characteristic}\n${katsura(QQ, size).join(",\n")}`;

describe("the reader of msolve's format", () => {
  it("takes spaces, comments, fractions, decimals and any names", () => {
    const system = readSystem("# title\n\n β , __proto__ \n 0 \n - 2/4 * β^2*β + -__proto__/3\n +0.1, # note\n 0,\n");
    expect(system.variables).toEqual(["β", "__proto__"]);
    expect(system.polynomials.map(String)).toEqual(["-1/2*β^3 - 1/3*__proto__ + 1/10", "0"]);
  });

  it.each([
    ["", /the file is empty/],
    ["x y\n0\nx", /line 1, column 3: .*between variables/],
    ["x,x\n0\nx", /line 1, column 3: .*listed twice/],
    ["x\nx^2", /line 2, column 1: .*characteristic/],
    ["x\n2*x", /line 2, column 2: .*characteristic alone/],
    ["x\n15\nx", /line 2, column 1: .*neither 0 nor a prime/],
    ["x\n4294967311\nx", /below 2\^31/],
    ["x\n7\n", /expected a polynomial/],
    ["x\n7\nx/14", /line 3, column 3: .*zero modulo 7/],
    ["x\n0\n1/0", /denominator is zero/],
    ["x\n0\n1/x", /a number after/],
    ["x\n0\nx + y", /line 3, column 5: "y" is not among/],
    ["x\n0\nx + 1\nx - 1", /line 4, column 1: .*between polynomials/],
    ["x\n0\n2x", /line 3, column 2: .*"\*"/],
    ["x\n0\n(x + 1)^2", /no brackets/],
    ["x\n0\nx = 1", /without "="/],
    ["x\n0\nx^-1", /whole number/],
    ["x\n0\nx^1000000000", /above the limit/],
    ["x\n0\nx +", /the end of the file/],
  ])("refuses %j", (text, message) => {
    expect(() => readSystem(text)).toThrow(message);
  });
});

describe("hypercircle groebner", () => {
  it("prints the basis modulo a prime, from UTF-16 with Windows line ends", () => {
    const run = groebner(Buffer.from("\ufeffx,y\r\n7\r\nx^2+y^2-1,\r\nx-2*y\r\n", "utf16le"));
    expect([run.status, run.stdout]).toEqual([0, "[x + 5*y,\n y^2 + 4]\n"]);
  });

  it("warns when it has to guess the encoding", () => {
    const { stdout, stderr } = groebner(Buffer.from("é\n0\n2*é", "latin1"));
    expect(stdout).toBe("[é]\n");
    expect(stderr).toMatch(/Windows-1252/);
  });

  it.each(["2", "5"])("finds the one root of an overdetermined system, with %s threads on its fresh runs", (jobs) => {
    const random = new Random(1);
    const basis = names(11).map((name) => `${name} - ${random.below(1_000_000)}`);
    const { stdout } = groebner(`${names(11)}\n0\n${planted(11).join(",")}`, "--jobs", jobs, "--json");
    expect(JSON.parse(stdout).basis).toEqual(basis.reverse());
  });

  it("is not misled by a system that is made from the primes of its seed", () => {
    const random = new Random(1);
    const product = Array.from({ length: 40 }, () => BigInt(randomPrimeField(random).prime)).reduce((a, b) => a * b);
    expect(groebner(`x,y\n0\nx + y, x + ${product + 1n}*y`, "--seed", "1").stdout).toBe("[y,\n x]\n");
  });

  it("prints fractions and signs over Q", () => {
    expect(groebner("x,y\n0\n3*x^2-1, x*y-x").stdout).toBe("[y - 1,\n x^2 - 1/3]\n");
  });

  it.each([
    ["0", []],
    ["3", ["1"]],
    ["β + x + 1", ["x + β + 1"]],
    ["11*β - 11*x - 1", ["x - β + 1/11"]],
    ["x - 11*β - 11, β^2", ["x - 11*β - 11", "β^2"]],
  ])("writes the basis of %s as text and as JSON", (system, basis) => {
    expect(groebner(`x,β\n0\n${system}`).stdout).toBe(`[${basis.join(",\n ")}]\n`);
    expect(JSON.parse(groebner(`x,β\n0\n${system}`, "--json").stdout).basis).toEqual(basis);
  });

  it("gives one JSON document, the same across threads", async () => {
    const { status, basis } = JSON.parse(
      groebner(katsuraFile(7, 0), "--json", "--force-fan-out", "--jobs", "2").stdout,
    );
    expect(status).toBe("done");
    expect(readSystem(`${names(7)}\n0\n${basis}`).polynomials).toEqual(
      await rationalBasis(katsura(QQ, 7), { variables: names(7) }),
    );
  });

  it("stops at its time limit", () => {
    const run = groebner(katsuraFile(18, 32003), "--json", "--timeout", "0.7");
    expect([run.status, JSON.parse(run.stdout).status]).toEqual([3, "timeout"]);
  });

  it.each([
    ["invalid", "x\n0\ny"],
    ["unsupported", "x,y\n7\nx^30000-y^30000, x*y^30000-1"],
  ])("ends with the status %s", (status, text) => {
    const run = groebner(text, "--json");
    expect([run.status, JSON.parse(run.stdout).status]).toEqual([2, status]);
  });
});
