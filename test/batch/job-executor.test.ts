import { expect, test } from "vitest";
import { jobExecutor } from "../../batch/threads/job-executor.ts";

test("work for idle time can wait even if it is what starts the threads", async () => {
  const calls = [];
  const outlastSlice = () => undefined;
  const executor = jobExecutor({ width: 2, forceFanOut: false, isReplay: false }, 1024, outlastSlice, (call) => {
    calls.push(call);
    return { reply: Promise.resolve({ value: call.inputs }) };
  });
  const echo = { kind: "echo", run: (input) => input };
  expect(await executor.mapWhenIdle(echo, [1, 2])).toEqual([1, 2]);
  expect(await executor.map(echo, [3, 4])).toEqual([3, 4]);
  expect(calls.map(({ canWait }) => canWait)).toEqual([true, true, false, false]);
});
