import { availableParallelism } from "node:os";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { guardMemory } from "../../batch/threads/memory-guard.ts";
import { MEGABYTES_PER_MILLISECOND } from "../../batch/threads/protocol.ts";

const FASTEST = MEGABYTES_PER_MILLISECOND * availableParallelism();
const LIMIT = 1000 * FASTEST;

beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Guards one thread, whose size in megabytes is a function of the time. */
function watch(sizeAt) {
  const reads = vi.spyOn(process.memoryUsage, "rss").mockImplementation(() => sizeAt(Date.now()) * 2 ** 20);
  const thread = {
    alive: true,
    megabytes: 0,
    measure: () => Object.assign(thread, { megabytes: sizeAt(Date.now()) }),
    kill: () => Object.assign(thread, { alive: false, endedAt: thread.endedAt ?? Date.now() }),
  };
  return { thread, reads, stop: guardMemory(LIMIT, thread, () => [thread]) };
}

test("a job far below its limit is seldom looked at, and never after its end", () => {
  const { thread, reads, stop } = watch(() => 100);
  vi.advanceTimersByTime(10_000);
  stop();
  expect(thread.alive).toBe(true);
  expect(reads.mock.calls.length).toBeLessThan(25);
  expect(vi.getTimerCount()).toBe(0);
});

test.each([30, 250, 510, 7777])("memory that all cores fill from %i ms on is caught at the limit", (start) => {
  const { thread, stop } = watch((time) => Math.max(0, time - start) * FASTEST);
  vi.advanceTimersByTime(20_000);
  stop();
  expect(thread.endedAt - start).toBeGreaterThan(1000);
  expect(thread.endedAt - start).toBeLessThanOrEqual(1050);
});
