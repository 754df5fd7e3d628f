import { describe, expect, test, vi } from "vitest";
import { analysisResult } from "../../batch/analysis-result.ts";
import { runJob } from "../../batch/run-job.ts";
import { ThreadPool } from "../../batch/threads/pool.ts";
import { InputError } from "../../engine/errors.ts";
import { registry } from "../../engine/pipeline/registry.ts";
import { testWorker } from "./support/test-worker.ts";

const worker = testWorker();
const pool = new ThreadPool(worker);
const run = (kind, input, options = {}) => runJob(kind, input, { pool, jobs: 2, timeoutSeconds: 60, ...options });

test("every registered task or job has the kind that it is listed under", async () => {
  for (const [kind, load] of Object.entries(registry)) expect((await load()).kind).toBe(kind);
});

describe("limits", () => {
  test("time ends a WebAssembly loop, and the last partial stands", async () => {
    const outcome = await run("act", "spin", { timeoutSeconds: 2 });
    expect(outcome).toEqual({ status: "stopped", limit: "time", stage: "second", partial: { found: 1 } });
    expect(analysisResult(outcome)).toMatchObject({
      status: "timeout",
      found: 1,
      reason: expect.stringContaining('"second"'),
    });
  });

  test.each(["hog-arrays", "hog-wasm", "hog-heap", "hog-one-array"])("memory ends %s", async (act) => {
    expect(await run("act", act, { memoryMegabytes: 200 })).toMatchObject({ limit: "memory", partial: { found: 1 } });
  });

  test("garbage does not count against the memory limit", async () => {
    expect(await run("act", "litter", { memoryMegabytes: 200 })).toEqual({ status: "done", output: "won" });
  });

  test("a signal cancels a job and its tasks", async () => {
    const controller = new AbortController();
    const onProgress = () => setTimeout(() => controller.abort(), 400);
    const outcome = await run("race", ["spin", "spin"], { signal: controller.signal, onProgress });
    expect(outcome).toMatchObject({ status: "stopped", limit: "cancelled", stage: "race" });
  });
});

test("a quick job starts no thread for what would run beside it", async () => {
  const own = new ThreadPool(worker);
  await run("act", "win", { pool: own });
  const take = vi.spyOn(own, "take");
  expect((await run("act-with-asides", { asides: ["spin"], act: "win" }, { pool: own })).output).toBe("won");
  expect(take).toHaveBeenCalledTimes(1);
});

test("the result of a stopped job has its model's format, and keeps the notices", () => {
  const model = { states: {}, outputs: {}, inputs: [], known: [], unknownInputs: ["w"] };
  const request = { model, assumptions: [], notices: ["mind the input"] };
  const result = analysisResult({ status: "stopped", limit: "time", stage: null }, request);
  expect(result).toMatchObject({ format: 2, status: "timeout", notices: ["mind the input"] });
});

describe("failures", () => {
  test("an InputError from a task in another thread stays one", async () => {
    const { error } = await run("map", { kind: "refuse", count: 3 }, { forceFanOut: true });
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ status: "unsupported", detail: "planted refusal", place: { line: 2, column: 3 } });
    expect(error.message).toBe("line 2, column 3: planted refusal");
  });

  test("a fault becomes the status failed", async () => {
    expect(analysisResult(await run("act", "throw"))).toMatchObject({ status: "failed", found: 1 });
  });

  test("an unknown kind is named", async () => {
    expect((await run("constructor", null)).error.message).toContain('"constructor"');
  });
});

describe("map", () => {
  const numbers = [1, 2, 3, 4, 5, 6, 7];

  test("keeps the order, and uses no more threads than asked", async () => {
    const { output } = await run("squares", numbers, { forceFanOut: true });
    expect(output.squares.map(({ square }) => square)).toEqual(numbers.map((n) => n * n));
    const threads = new Set(output.squares.map(({ threadId }) => threadId));
    expect(threads.size).toBe(2);
    expect(threads).not.toContain(output.threadId);
  });

  test("starts no thread for one job at a time", async () => {
    const { output } = await run("squares", numbers, { jobs: 1 });
    expect(new Set(output.squares.map(({ threadId }) => threadId))).toEqual(new Set([output.threadId]));
  });

  test("moves tasks that outlast their slice to threads", async () => {
    expect((await run("map", { kind: "win-late", count: 2 })).output).toEqual(["won late", "won late"]);
  });

  test("gives work for idle time to threads only if they have started", async () => {
    const threadsAfter = async (first) => {
      const { output } = await run("squares-when-idle", first);
      expect(output.squares.map(({ square }) => square)).toEqual([4, 9]);
      return output.squares.map(({ threadId }) => (threadId === output.threadId ? "own" : "other"));
    };
    expect(await threadsAfter(["win"])).toEqual(["own", "own"]);
    expect(await threadsAfter(["win-late", "win-late"])).toEqual(["other", "other"]);
    expect((await run("squares-when-idle", ["win"], { jobs: 1 })).output.squares).toBeUndefined();
  });

  test("a failure stops the other tasks, so that their places are free again", async () => {
    const { output } = await run("map-and-go-on", ["throw", "spin", "spin", "spin"], { forceFanOut: true });
    expect(output).toEqual(["planted fault", ["won", "won"]]);
  });
});

describe.each([1, 2])("a race with %i jobs", (jobs) => {
  test.each([
    [["spin", "win"], "won"],
    [["spin", "win-late"], "won late"],
    [["throw", "give-up", "win-late"], "won late"],
    [["hog-arrays", "win-late"], "won late"],
    [["spin", "spin", "spin", "win-late"], "won late"],
    [["give-up", "give-up"], null],
  ])("%j gives %j", async (kinds, output) => {
    expect(await run("race", kinds, { jobs, memoryMegabytes: 300 })).toEqual({ status: "done", output });
  });

  test.each([false, true])("names a contender that crashed while another won (fanned out: %s)", async (forceFanOut) => {
    const { output } = await run("race-with-faults", ["throw", "refuse", "give-up", "win-late"], { jobs, forceFanOut });
    expect(output).toEqual({ output: "won late", faults: [["throw", "planted fault"]] });
  });

  test.each(["spin", "race"])("keeps what a task beside the job found, while the job does %s", async (act) => {
    const controller = new AbortController();
    const onProgress = (_, partial) => partial.more && controller.abort();
    const options = { jobs, onProgress, signal: controller.signal };
    const outcome = await run("act-with-asides", { asides: ["throw", "give-up", "find-more"], act }, options);
    const partial = { found: 1, more: 2, faults: ["throw crashed: planted fault"] };
    expect(outcome).toEqual({ status: "stopped", limit: "cancelled", stage: "acting", partial });
  });

  test("ends when contenders finish just as they are paused", async () => {
    for (let round = 0; round < 25; round++) {
      const kinds = ["give-up", "give-up", "give-up", "give-up"];
      expect(await run("race", kinds, { jobs, forceFanOut: true })).toEqual({ status: "done", output: null });
    }
  });

  test("leaves no loser running, paused or not", async () => {
    const started = [];
    const note = (thread) => started.push(thread);
    process.on("worker", note);
    await run("race", ["spin", "spin", "win-late"], { jobs, forceFanOut: true, pool: new ThreadPool(worker) });
    process.off("worker", note);
    expect(started).toHaveLength(4);
    // The job's thread and the winner's are kept for reuse.
    await vi.waitUntil(() => started.filter(({ threadId }) => threadId !== -1).length === 2, { timeout: 20_000 });
  });

  test("is won in the slice, in the head start or after it, and leaves nothing running", async () => {
    const own = new ThreadPool(worker);
    const take = vi.spyOn(own, "take");
    const options = { jobs, pool: own, memoryMegabytes: 4000 };
    expect((await run("race", ["spin", "win"], options)).output).toBe("won");
    expect((await run("race", ["spin", "win-late"], options)).output).toBe("won late");
    expect((await run("race", ["win-late", "spin"], options)).output).toBe("won late");
    // The job's thread and the last winner's are kept for reuse.
    expect(new Set(take.mock.results.map(({ value }) => value).filter(({ alive }) => alive)).size).toBe(2);
  });

  test("that nobody wins reports the limit that a contender hit", async () => {
    expect(await run("race", ["give-up", "hog-wasm"], { jobs, memoryMegabytes: 200 })).toMatchObject({
      limit: "memory",
    });
  });
});
