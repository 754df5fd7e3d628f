import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { afterAll, describe, expect, test, vi } from "vitest";
import { FirstTry } from "../../batch/first-try/first-try.ts";
import { runJob } from "../../batch/run-job.ts";
import { ThreadPool } from "../../batch/threads/pool.ts";
import { buildCached } from "../../scripts/build-cached.js";
import { testWorker } from "./support/test-worker.ts";

const folder = mkdtempSync(join(tmpdir(), "hypercircle-guest-"));
afterAll(() => rmSync(folder, { recursive: true }));
await buildCached({ guest: "test/batch/support/guest.ts" }, folder);
const pool = new ThreadPool(testWorker());
/** Long enough for a trivial task on a busy machine. */
const newTry = () => new FirstTry(pathToFileURL(join(folder, "guest.cjs")), 1000);
const run = async (kind, input, options = {}) =>
  (await runJob(kind, input, { pool, firstTry: newTry(), memoryMegabytes: 30_000, ...options })).output;

test("a quick job takes no thread", async () => {
  const take = vi.spyOn(pool, "take");
  expect(await run("in-turn", ["place", "place"])).toStrictEqual(["0 in the first try", "1 in the first try"]);
  expect(take).not.toHaveBeenCalled();
});

test.each(["stall", "overflow"])(
  "after the task %s, a thread goes on from the earlier tasks' results",
  async (kind) => {
    expect(await run("in-turn", ["place", kind, "place"])).toEqual([
      "0 in the first try",
      "1 in the thread",
      "2 in the thread",
    ]);
  },
);

test("a contender that took too long still races", async () => {
  expect(await run("short-race", ["stall"])).toBe("won in the thread");
});

test("the job's own code is stopped too", async () => {
  expect(await run("endless-promises", null)).toBe("thread");
});

test("an answer does not count if a module was refused on the way", async () => {
  expect(await run("swallow-import", null)).toBe("thread");
});

test("after giving up, it tries no other job", async () => {
  const firstTry = newTry();
  await run("in-turn", ["overflow"], { firstTry });
  expect(await run("in-turn", ["place"], { firstTry })).toEqual(["0 in the thread"]);
});

test.each([{ memoryMegabytes: 500 }, { timeoutSeconds: 7 }, { forceFanOut: true }])(
  "%j rules it out",
  async (options) => {
    expect(await run("in-turn", ["place"], options)).toEqual(["0 in the thread"]);
  },
);

describe("the built program", () => {
  test.each(["paper/seir.ode", "classic/mammillary.ode"])("answers for %s as a thread does", async (name) => {
    const firstTry = new FirstTry(undefined, 20_000);
    const tried = (kind, input) => firstTry.run(kind, input, { width: 1, memoryMegabytes: 10 ** 6 });
    const file = { path: `datasets/${name}`, options: {} };
    const { output: read } = await runJob("load-model", file);
    expect(tried("load-model", file)).toStrictEqual({ output: read });
    const request = { ...read, goal: "reparam", method: "auto", polynomial: false, seed: 1 };
    const { output } = await runJob("analysis", request, { jobs: 1 });
    expect(tried("analysis", request)).toMatchObject({
      output: {
        status: "global",
        identifiability: output.identifiability,
        reparametrization: output.reparametrization,
      },
    });
  });

  test.each(["cli", "guest", "worker"])("has bytecode for %s that V8 accepts", (name) => {
    const cachedData = readFileSync(`dist/${name}.bytecode`);
    expect(new Script(readFileSync(`dist/${name}.body.js`, "latin1"), { cachedData }).cachedDataRejected).toBe(false);
  });
});
