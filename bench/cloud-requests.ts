// Sweeps small distinct models on LocalStack, checks that none is lost, and prints the requests for each model.
// npm run localstack:up && npm run bench -- cloud-requests [SIZE ...]
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { localstackPort } from "../batch/cloud/stack-name.ts";
import { RunFolder } from "../batch/sweep/run-folder.ts";
import type { Summary } from "../batch/sweep/summary.ts";
import { logOf } from "../infra/localstack/control.ts";

const COMMAND = fileURLToPath(new URL("../bin/hypercircle.js", import.meta.url));
const OPERATIONS = ["s3.GetObject", "s3.PutObject", "s3.ListObjectsV2", "s3.DeleteObjects", "sqs.SendMessageBatch"];

function measure(size: number, scratch: string) {
  const source = join(scratch, "models");
  const run = new RunFolder(join(scratch, "run"));
  // No model is in the stack's cache from an earlier measurement, so each is looked up, missed and computed.
  const first = randomInt(2, 2 ** 40);
  const rates = Array.from({ length: size }, (_, index) => first + index);
  mkdirSync(source);
  for (const rate of rates) writeFileSync(join(source, `${rate}.ode`), `x' = -${rate}*a*b*x\ny = x\n`);

  const log = logOf(localstackPort());
  const logged = statSync(log).size;
  const started = performance.now();
  const words = [COMMAND, "sweep", source, "--out", run.path, "--backend", "localstack", "--json"];
  const { status, stdout } = spawnSync(process.execPath, words, {
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`the sweep ended with status ${status}`);
  const seconds = (performance.now() - started) / 1000;

  const { usage }: Summary = JSON.parse(stdout.toString());
  const lost = rates.filter((rate) => {
    const result = run.readResult(String(rate));
    return result?.status !== "global" || !result.model?.states.x.includes(String(rate));
  });
  if (lost.length > 0) process.exitCode = 1;
  // Counted by LocalStack, not by the program that is measured.
  const lines = readFileSync(log).subarray(logged).toString();
  const counts = OPERATIONS.map((operation) => lines.split(`AWS ${operation} =>`).length - 1);
  const each = (amount: number) => Number((amount / size).toFixed(2));
  return {
    models: size,
    lost: lost.length,
    tasks: usage.tasks,
    seconds: Math.round(seconds),
    ...Object.fromEntries(OPERATIONS.map((operation, index) => [operation.split(".")[1], each(counts[index])])),
    "requests/model": each(counts.reduce((sum, count) => sum + count)),
    "invocations/model": each(usage.invocations),
    "GB-s/model": each(usage.gigabyteSeconds),
    dollars: Number(usage.estimatedDollars.toPrecision(2)),
  };
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [200, 2000];
console.table(
  sizes.map((size) => {
    const scratch = mkdtempSync(join(tmpdir(), "hypercircle-bench-"));
    try {
      return measure(size, scratch);
    } finally {
      rmSync(scratch, { recursive: true });
    }
  }),
);
