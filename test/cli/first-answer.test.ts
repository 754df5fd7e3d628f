import { afterEach, expect, test, vi } from "vitest";
import { FirstAnswer } from "../../cli/first-answer.ts";
import { standardOutput } from "../../cli/output.ts";
import { analyseModel, modelOf } from "../support/analysis.ts";

const local = await analyseModel(await modelOf("x' = -k1*x^2 - k2*x^2; y = x"), { goal: "local-model" });
const stopped = { ...local, status: "timeout", reason: "the run was cancelled" };

/** What has been printed two seconds after the offers. */
function printedAfter(offers, progress = { hasEnded: false, clear() {} }) {
  vi.useFakeTimers();
  const write = vi.spyOn(standardOutput, "write").mockResolvedValue();
  const answer = new FirstAnswer();
  for (const offer of offers) answer.offer(offer, progress);
  vi.advanceTimersByTime(2000);
  return { answer, printed: write.mock.calls.map(([text]) => text) };
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test("the local model is printed once, and a stop does not repeat it", () => {
  const { answer, printed } = printedAfter([stopped, stopped]);
  expect(printed).toEqual([expect.stringMatching(/h1 = k1 \+ k2.*Ctrl-C/s)]);
  expect(answer.finalText(stopped)).toBe(
    "timeout: the run was cancelled\nThe locally identifiable model above stands.",
  );
});

test("a stop that has found more prints all of it", () => {
  const { answer } = printedAfter([stopped]);
  const more = { ...stopped, identifiability: { ...stopped.identifiability, functions: ["k1 + k2"] } };
  expect(answer.finalText(more)).toContain("h1 = k1 + k2");
});

test("nothing is printed without a local model, or once the job has ended", () => {
  expect(printedAfter([{ ...stopped, localReparametrization: undefined }]).printed).toEqual([]);
  const { answer, printed } = printedAfter([stopped], { hasEnded: true });
  expect(printed).toEqual([]);
  expect(answer.finalText(stopped)).toContain("h1 = k1 + k2");
});
