import { afterEach, expect, test, vi } from "vitest";
import { Scheduler } from "../../batch/threads/scheduler.ts";

afterEach(() => vi.useRealTimers());

/** The share of the turns that each contender has, when none of them ends. */
function sharesOf(kinds, longShots, width) {
  vi.useFakeTimers();
  const running = new Map();
  const take = () => {
    let own = "";
    return {
      run({ kind }) {
        own = kind;
        return new Promise(() => {});
      },
      pause: () => running.set(own, false),
      resume: () => running.set(own, true),
      kill() {},
    };
  };
  const scheduler = new Scheduler({ take }, width, 100);
  void scheduler.answer({ type: "race", kinds, longShots, input: null }, new AbortController().signal);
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
