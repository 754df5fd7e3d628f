import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";

const PROGRAM = resolve("bin/hypercircle.js");
const SEIR = resolve("datasets/paper/seir.ode");
const folder = mkdtempSync(join(tmpdir(), "hypercircle é "));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}

function run(...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...words], {
    cwd: folder,
    encoding: "utf8",
    timeout: 100_000,
  });
  expect(stderr).not.toMatch(/^\s+at /m);
  return { status, stdout, stderr, json: words.includes("--json") ? JSON.parse(stdout) : null };
}

/** The local analysis of a long nonlinear chain with one output takes minutes. */
const slowModel = () => {
  const rates = Array.from({ length: 900 }, (_, i) => `x${i}' = k${i}*x${(i + 1) % 900}^2 - d${i}*x${i}`);
  return file("slow.ode", `${rates.join("\n")}\ny = x0`);
};

describe("answers", () => {
  test("reparam prints the verdicts, the new model and the meaning of its names", () => {
    const { status, stdout } = run("reparam", SEIR);
    expect(status).toBe(0);
    expect(stdout).toMatch(/only locally identifiable +(nu, a|a, nu)/);
    expect(stdout).toMatch(/New model\n.*' = /);
    expect(stdout).toMatch(/h\d = a \+ nu/);
  });

  test("identify --local stops early, and takes --outputs and --known", () => {
    const model = file("names.ode", "x' = __proto__*β*z\nz' = -constructor*z\ny = x");
    const { status, json } = run("identify", model, "--local", "--json", "--outputs", "all", "--known", "β");
    expect(status).toBe(0);
    expect(Object.entries(json.identifiability.parameters)).toEqual([
      ["__proto__", "at-least-local"],
      ["constructor", "at-least-local"],
    ]);
  });

  test("verify accepts a result, and rejects it once an equation is changed", () => {
    const { json } = run("reparam", SEIR, "--json");
    expect(run("verify", file("good.json", JSON.stringify(json)), "--json")).toMatchObject({
      status: 0,
      json: { holds: true },
    });
    json.reparametrization.model.states.I += " + 1";
    const rejected = run("verify", file("bad.json", JSON.stringify(json)));
    expect(rejected).toMatchObject({ status: 1, stdout: expect.stringContaining("does not hold") });
  });

  test("suggest names what to know and what to observe", () => {
    const { status, stdout } = run("suggest", resolve("datasets/paper/lotka-volterra.ode"));
    expect(status).toBe(0);
    expect(stdout).toMatch(/know\n {2}- b\n\nOr observe 1 more state\n {2}x2/);
  });

  test("diff compares two sweeps, and fails if one got worse", () => {
    mkdirSync(join(folder, "models"));
    file("models/m.ode", "x' = a*b*x\ny = x");
    run("sweep", "models", "--out", "old");
    expect(run("diff", "old", "old", "--json")).toMatchObject({ status: 0, json: { unchanged: 1 } });
    file("models/m.ode", "x' = a*b*\ny = x");
    run("sweep", "models", "--out", "new");
    expect(run("diff", "old", "new")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("global -> invalid"),
    });
  });
});

describe("refusals are one JSON document with exit status 2", () => {
  test.each([
    [[], /unknown option|no command/],
    [["reprm", SEIR], /Did you mean reparam/],
    [["reparam"], /missing required argument/],
    [["reparam", SEIR, "--timeout", "-1"], /positive number/],
    [["identify", SEIR, "--memory", "1"], /at least 64/],
    [["identify", "missing.ode"], /no such file/],
    [["identify", file("broken.ode", "x' = (a*x\ny = x")], /line 1, column \d+/],
    [["verify", file("shape.json", '{"format": 1, "status": "global"}')], /not a result/],
    [["diff", ".", "."], /summary\.json/],
  ])("%j", (words, reason) => {
    expect(run(...words, "--json")).toMatchObject({
      status: 2,
      json: { status: "invalid", reason: expect.stringMatching(reason) },
    });
  });
});

describe("endings", () => {
  test("the time limit gives a result and exit status 3", () => {
    expect(run("identify", slowModel(), "--timeout", "1", "--json")).toMatchObject({
      status: 3,
      json: { status: "timeout" },
    });
  });

  test.skipIf(process.platform === "win32")("so does a pipe that nobody writes to", () => {
    spawnSync("mkfifo", ["silent"], { cwd: folder });
    expect(run("identify", "silent", "--timeout", "1", "--json")).toMatchObject({ status: 3 });
  });

  test("progress names the stage, and Ctrl-C gives what was found", async () => {
    const child = spawn(process.execPath, [PROGRAM, "identify", slowModel(), "--json"], { cwd: folder });
    child.stderr.on("data", (text) => /\[\d+\.\d s\] local analysis/.test(text) && child.kill("SIGINT"));
    const [answer] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
    expect(JSON.parse(answer.join("")).reason).toMatch(/cancelled in the stage "local analysis"/);
  });

  test("a reader that has left is no error", async () => {
    const child = spawn(process.execPath, [PROGRAM, "identify", SEIR, "--local"]);
    child.stdout.destroy();
    const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
    expect(errors.join("")).not.toMatch(/EPIPE/);
    expect(status).toBe(0);
  });
});
