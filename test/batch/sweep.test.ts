import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { Lane } from "../../batch/sweep/lane.ts";
import {
  command,
  endlessModel,
  eventually,
  inRepository,
  readJson,
  resultFiles,
  scratchFolders,
  smallModel,
  smallModels,
  start,
} from "./support/sweeps.ts";
import { testWorker } from "./support/test-worker.ts";

const folder = scratchFolders();
const sweep = (source, run, ...more) => command("sweep", source, "--out", run, "--jobs", 1, ...more);
const reusedIds = ({ json }) => json.models.filter(({ reused }) => reused).map(({ id }) => id);

test("a sweep accounts for every file, and its CSV is safe to open", async () => {
  const run = folder();
  const files = { "good.ode": smallModel(1), "=1+1.ode": "x' = (", "deep/slow.ode": endlessModel(), "notes.md": "" };
  const { status, json } = await sweep(folder(files), run, "--timeout", 4);
  expect(status).toBe(0);
  expect(json).toMatchObject({ format: 1, state: "done", total: 3, skipped: ["notes.md"], pending: [] });
  expect(json.counts).toEqual({ global: 1, invalid: 1, timeout: 1 });
  expect(readJson(run, "summary.json")).toEqual(json);
  expect(readJson(run, "results/slow.json").identifiability.parameters).toHaveProperty("a11");
  const rows = parse(readFileSync(join(run, "summary.csv")), { columns: true });
  expect(rows.find(({ status }) => status === "invalid").path).toBe("'=1+1.ode");
  expect(rows.find(({ id }) => id === "good")).toMatchObject({ status: "global", parameters: "2", non: "2" });
  expect(readFileSync(join(run, "index.html"), "utf8")).toContain("slow");
});

test("a second sweep computes only what changed, and drops what is gone", async () => {
  const run = folder();
  await sweep(folder(smallModels(3)), run);
  const source = folder({ ...smallModels(2), "small-1.ode": smallModel(9) });
  const second = await sweep(source, run);
  expect(reusedIds(second)).toEqual(["small-0"]);
  expect(second.json.usage.tasks).toBe(1);
  expect(resultFiles(run)).toEqual(["small-0.json", "small-1.json"]);
  expect(reusedIds(await sweep(source, folder(), "--reuse", run))).toEqual(["small-0", "small-1"]);
  expect(reusedIds(await sweep(source, run, "--known", "a"))).toEqual([]);
  expect(reusedIds(await sweep(source, run, "--known", "a", "--fresh"))).toEqual([]);
});

test("a timeout is reused until the limit is raised", async () => {
  const [source, run] = [folder({ "slow.ode": endlessModel() }), folder()];
  await sweep(source, run, "--timeout", 0.2);
  expect(reusedIds(await sweep(source, run, "--timeout", 0.1))).toEqual(["slow"]);
  expect(reusedIds(await sweep(source, run, "--timeout", 0.3))).toEqual([]);
});

test("--outputs each makes a job of each state", async () => {
  const { json } = await sweep(folder({ "m.ode": "u' = -a*u\nv' = u - v\ny = v" }), folder(), "--outputs", "each");
  expect(json.models.map(({ id }) => id)).toEqual(["m.u", "m.v"]);
});

test("--stated and --generic change the question, and the summaries say what was asked", async () => {
  const [source, run] = [folder({ "m.ode": "x' = -k*x\nx(0) = 2\ny = c*x\n" }), folder()];
  const [generic] = (await sweep(source, run, "--goal", "local")).json.models;
  expect(generic).not.toHaveProperty("experiments");
  expect(generic.notices.join()).toContain("--stated");
  expect(parse(readFileSync(join(run, "summary.csv")), { columns: true })[0].notices).toContain("--stated");
  const stated = await sweep(source, run, "--goal", "local", "--stated");
  expect(stated.json.models).toMatchObject([{ experiments: 1, reused: false }]);
  const blocks = folder({ "m.ode": "x' = -k*x\ny = c*x\nexperiment a:\nx(0) = 2\n" });
  expect((await sweep(blocks, run, "--goal", "local", "--generic")).json.models[0]).not.toHaveProperty("experiments");
});

test("a source that is missing leaves no folder behind, and takes none away", async () => {
  const [parent, own] = [folder(), folder({ "notes.md": "" })];
  for (const run of [join(parent, "deep/run"), own]) expect((await sweep(folder(), run)).status).toBe(2);
  expect([existsSync(parent), readdirSync(own)]).toEqual([false, ["notes.md"]]);
});

test("a budget stops a sweep, and --resume finishes it, also after a torn journal", async () => {
  const run = folder();
  const stopped = await sweep(folder(smallModels(3)), run, "--max-tasks", 2);
  expect(stopped).toMatchObject({ status: 3, json: { state: "budget", total: 3, pending: ["small-2"] } });
  appendFileSync(join(run, "journal.jsonl"), '\n{"id":"small-2","ke');
  const resumed = await command("sweep", "--resume", run);
  expect(resumed).toMatchObject({ status: 0, json: { state: "done", counts: { global: 3 }, usage: { tasks: 3 } } });
});

test("a run folder that release 0.1.0 left unfinished is resumed", async () => {
  const run = folder();
  cpSync(inRepository("test/stored/format-1/run"), run, { recursive: true });
  rmSync(join(run, "results/seir.json"));
  // Its plan names the models' folder as seen from where it was started.
  const plan = readFileSync(join(run, "run.json"), "utf8");
  const root = JSON.stringify(inRepository("test/stored/format-1/models"));
  writeFileSync(join(run, "run.json"), plan.replaceAll('"root":"models"', `"root":${root}`));
  const counts = { global: 1, impossible: 1, "needs-constant": 1, invalid: 1 };
  expect(await command("sweep", "--resume", run)).toMatchObject({ status: 0, json: { state: "done", counts } });
});

test("--goal local-model stops at a locally identifiable model, and the summary says so", async () => {
  const { json } = await sweep(folder(smallModels(1)), folder(), "--goal", "local-model");
  expect(json.models).toMatchObject([{ status: "done", hasLocalModel: true }]);
});

describe("a sweep with a model that does not end", () => {
  const source = () => folder({ "a.ode": smallModel(1), "b.ode": endlessModel() });

  test("is detached, followed and cancelled", async () => {
    const [models, run] = [source(), folder()];
    expect(await sweep(models, run, "--detach")).toMatchObject({ status: 0, json: { state: "running" } });
    const follower = start("sweep", "--follow", run);
    await eventually(() => resultFiles(run).length === 1);
    const rival = await sweep(models, run);
    const cancelled = await command("sweep", "--cancel", run);
    expect(rival).toMatchObject({ status: 2, stderr: expect.stringContaining("--follow") });
    expect(cancelled).toMatchObject({ status: 0, json: { state: "cancelled", pending: ["b"] } });
    expect(await follower.ended).toMatchObject({ status: 3, json: { state: "cancelled" } });
  });

  test("keeps its results when it is killed", async () => {
    const [models, run] = [source(), folder()];
    const { child, ended } = start("sweep", models, "--out", run, "--jobs", 1);
    await eventually(() => resultFiles(run).length === 1 && readFileSync(join(run, "journal.jsonl")).length > 0);
    child.kill("SIGKILL");
    await ended;
    expect((await command("sweep", "--follow", run)).json).toMatchObject({ state: "interrupted", pending: ["b"] });
    writeFileSync(join(models, "b.ode"), smallModel(2));
    expect((await command("sweep", "--resume", run)).json).toMatchObject({ state: "done", counts: { global: 2 } });
  });
});

test.each([
  [
    "a folder with somebody's results",
    () => [folder(smallModels(1)), "--out", folder({ "results/x.json": "{}" })],
    "no run folder",
  ],
  ["a source without models", () => [folder({ "a.md": "" }), "--out", folder()], "holds no model"],
  ["no --out", () => [folder(smallModels(1))], "--out"],
  ["other limits on resuming", () => ["--resume", folder(), "--timeout", 5], "--timeout"],
  ["a later format", () => ["--resume", folder({ "run.json": '{"format": 2}' })], "format 2"],
])("%s is refused", async (_, words, cause) => {
  expect(await command("sweep", ...words())).toMatchObject({
    status: 2,
    json: { reason: expect.stringContaining(cause) },
  });
});

describe("a lane", () => {
  const worker = testWorker();
  const order = (input) => ({ kind: "act", input, timeoutSeconds: 60, memoryMegabytes: 100, forceFanOut: false });

  test("outlives the death of its process, and keeps the partial result", async () => {
    const lane = new Lane(worker);
    const died = await lane.run(order("kill-process"));
    const next = await lane.run(order("win"));
    lane.close();
    expect(died).toMatchObject({ settled: { failure: { cause: "fault" } }, progress: { partial: { found: 1 } } });
    expect(next.settled).toEqual({ value: "won" });
  });
});
