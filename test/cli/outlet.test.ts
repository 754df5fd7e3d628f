import { execFileSync, spawnSync } from "node:child_process";
import { constants, existsSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, expect, test } from "vitest";
import { Outlet } from "../../cli/outlet.ts";

const folder = mkdtempSync(join(tmpdir(), "hypercircle-outlet-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("a pipe that is full and does not block gets all the text, in order", async () => {
  const path = join(folder, "pipe");
  execFileSync("mkfifo", [path]);
  const [reading, writing] = [constants.O_RDONLY, constants.O_WRONLY].map((mode) =>
    openSync(path, mode | constants.O_NONBLOCK),
  );
  const received = text(new Socket({ fd: reading, writable: false }));
  const stream = new Socket({ fd: writing, readable: false });
  const errors = [];
  const outlet = new Outlet(
    writing,
    () => stream,
    (error) => errors.push(error),
  );
  const pieces = ["first ", "β→".repeat(100_000), " last"];
  await Promise.all(pieces.map((piece) => outlet.write(piece)));
  stream.destroy();
  expect([(await received) === pieces.join(""), errors]).toEqual([true, []]);
});

test.skipIf(!existsSync("/dev/full"))("an answer that does not fit on the disk is a failure", () => {
  const { status, stderr } = spawnSync(process.execPath, ["bin/hypercircle.js", "reparam", "datasets/paper/seir.ode"], {
    stdio: ["ignore", openSync("/dev/full", "w"), "pipe"],
    encoding: "utf8",
  });
  expect(stderr).toMatch(/failed: cannot write the answer: ENOSPC/);
  expect(status).toBe(1);
});
