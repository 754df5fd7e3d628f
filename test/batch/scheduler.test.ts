import { afterEach, expect, test, vi } from "vitest";
import { Scheduler } from "../../batch/threads/scheduler.ts";

afterEach(() => vi.useRealTimers());

/** Threads that do nothing. `running` has the kinds that were started, and `ends` ends them. */
function fakeThreads(width) {
  vi.useFakeTimers();
  const running = new Map();
  const ends = new Map();
  const take = () => {
    let own = "";
    return {
      run({ kind }) {
        own = kind;
        return new Promise((end) => ends.set(kind, end));
      },
      pause: () => running.set(own, false),
      resume: () => running.set(own, true),
      kill() {},
    };
  };
  const scheduler = new Scheduler({ take, giveBack() {} }, width, 100);
  return { scheduler, running, ends, call: (call) => scheduler.answer(call, new AbortController().signal) };
}

function fakeRace(kinds, longShots, width) {
  const threads = fakeThreads(width);
  return { ...threads, reply: threads.call({ type: "race", kinds, longShots, input: null }) };
}

/** The share of the turns that each contender has, when none of them ends. */
function sharesOf(kinds, longShots, width) {
  const { scheduler, running } = fakeRace(kinds, longShots, width);
  const samples = Array.from({ length: 1200 }, () => {
    vi.advanceTimersToNextTimer();
    return kinds.filter((kind) => running.get(kind));
  });
  scheduler.stop();
  expect(new Set(samples.map(({ length }) => length))).toEqual(new Set([width]));
  return kinds.map((kind) => Number((samples.filter((now) => now.includes(kind)).length / samples.length).toFixed(1)));
}

test("contenders get equal turns", () => {
  expect(sharesOf(["a", "b"], [], 1)).toEqual([0.5, 0.5]);
  expect(sharesOf(["a", "b", "c"], [], 2)).toEqual([0.7, 0.7, 0.7]);
});

test("a long shot gets fewer turns, but never none", () => {
  expect(sharesOf(["a", "b"], ["a"], 1)).toEqual([0.2, 0.8]);
  expect(sharesOf(["a", "b", "c"], ["a"], 1)).toEqual([0.1, 0.4, 0.4]);
  expect(sharesOf(["a", "b", "c"], ["a"], 2)[0]).toBeLessThan(0.5);
});

test("the likeliest contenders get a head start, and a win in it starts no other", async () => {
  const { running, ends, reply } = fakeRace(["a", "b", "c", "d"], ["a"], 2);
  ends.get("c")({ value: "won" });
  expect(await reply).toEqual({ value: "won" });
  vi.runAllTimers();
  expect([...running.keys()]).toEqual(["b", "c"]);
});

test("a contender that gives up ends the head start", async () => {
  const { scheduler, ends } = fakeRace(["a", "b", "c"], [], 1);
  ends.get("a")({ value: null });
  await vi.advanceTimersByTimeAsync(0);
  expect([...ends.keys()]).toEqual(["a", "b", "c"]);
  scheduler.stop();
});

test("a job that is stopped during the head start starts no more threads", () => {
  const { scheduler, ends } = fakeRace(["a", "b"], [], 1);
  scheduler.stop();
  vi.runAllTimers();
  expect([...ends.keys()]).toEqual(["a"]);
});

test("a task that can wait takes a free place, but lets later tasks go first", async () => {
  const { ends, call } = fakeThreads(1);
  const kinds = ["early", "patient", "urgent"];
  const replies = kinds.map((kind) => call({ type: "map", kind, inputs: [null], canWait: kind !== "urgent" }));
  for (const kind of ["early", "urgent", "patient"]) {
    expect([...ends.keys()].at(-1)).toBe(kind);
    ends.get(kind)({ value: kind });
    await vi.advanceTimersByTimeAsync(0);
  }
  expect(await Promise.all(replies)).toEqual(kinds.map((kind) => ({ value: [kind] })));
});

test("a map ends at its first failure", async () => {
  const { ends, call } = fakeThreads(2);
  const reply = call({ type: "map", kind: "task", inputs: [1, 2, 3] });
  const failure = { cause: "fault", message: "planted fault" };
  ends.get("task")({ failure });
  expect(await reply).toEqual({ failure });
});
