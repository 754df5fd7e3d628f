import { expect, test, vi } from "vitest";
import { compareWithStated } from "../../batch/notices.ts";
import { readModel } from "../../engine/formats/read-model.ts";
import { modelToJson } from "../../engine/model/json.ts";
import { resultOf } from "../support/results.ts";

const limits = vi.hoisted(() => ({ asked: [], isEnough: true }));

// The jobs are real. Their clock is not, since a busy machine would otherwise decide the test.
vi.mock("../../batch/run-job.ts", async (original) => {
  const { runJob } = await original();
  return {
    runJob(kind, input, options) {
      limits.asked.push(options.timeoutSeconds);
      return limits.isEnough ? runJob(kind, input, { jobs: 1 }) : { status: "stopped", limit: "time", stage: null };
    },
  };
});

async function noticeFor(text, options = {}) {
  const stated = modelToJson((await readModel(text, { stated: true })).model);
  const compare = await compareWithStated(stated, 1, options);
  return compare(await resultOf(text, { goal: "local" })).notices.filter((notice) =>
    notice.startsWith("With --stated"),
  );
}

test("the notice says which verdicts the stated start would change", async () => {
  expect(await noticeFor("amt' = -CL/V*amt; conc = amt/V; amt(0) = 100")).toEqual([
    "With --stated, CL, V would be at least locally identifiable.",
  ]);
  expect(await noticeFor("R' = kin - kout*R; y = R; R(0) = kin/kout")).toEqual([
    "With --stated, kin, kout would not be identifiable.",
  ]);
  expect(Math.max(...limits.asked)).toBeLessThanOrEqual(1);
});

test("it takes a small share of a short timeout, and says nothing if that is not enough", async () => {
  limits.isEnough = false;
  expect(await noticeFor("x' = -k*x; y = x; x(0) = 0", { timeoutSeconds: 1 })).toEqual([]);
  expect(limits.asked.at(-1)).toBeLessThanOrEqual(0.25);
});
