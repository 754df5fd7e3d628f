import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import { SNSClient, SubscribeCommand } from "@aws-sdk/client-sns";
import {
  CreateQueueCommand,
  GetQueueAttributesCommand,
  ListQueuesCommand,
  PurgeQueueCommand,
  ReceiveMessageCommand,
  SQSClient,
} from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { s3Client } from "../../../batch/cloud/aws-services.ts";
import { connect } from "../../../batch/cloud/connect.ts";
import { keys } from "../../../batch/cloud/keys.ts";
import { readState } from "../../../batch/cloud/run-state.ts";
import { localstackSettings } from "../../../batch/cloud/stack-name.ts";
import { inParallel } from "../../../batch/in-parallel.ts";
import { down, logOf, obstacle, processOf, up, withS3Outage } from "../../../infra/localstack/control.ts";
import {
  command,
  endlessModel,
  eventually,
  inRepository,
  readJson,
  resultFiles,
  scratchFolders,
  smallModel,
  smallModels,
  start,
} from "../support/sweeps.ts";

const skipReason = process.env.CI ? null : await obstacle();
if (skipReason) console.warn(`The tests on LocalStack were skipped: ${skipReason}`);

const ON_LOCALSTACK = ["--backend", "localstack"];
const folder = scratchFolders();
const sweep = (source, run, ...more) => command("sweep", source, "--out", run, ...ON_LOCALSTACK, ...more);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Evaluates a Python expression over `tree`, the processes of one LocalStack. */
function inspect(port, expression) {
  const script = `import json, psutil; root = psutil.Process(${processOf(port)}); tree = [root, *root.children()]; print(json.dumps(${expression}))`;
  return JSON.parse(execFileSync(inRepository(".localstack/venv/bin/python"), ["-c", script], { encoding: "utf8" }));
}

async function expectAgreement(source, run, ...options) {
  const local = folder();
  const { json: summary } = await command("sweep", source, "--out", local, ...options);
  expect(summary.counts).not.toHaveProperty("failed");
  const { json } = await command("diff", local, run);
  expect(json).toMatchObject({ worse: [], better: [], changed: [], unchanged: summary.total });
}

function tasksOfSplit(stderr) {
  const lines = [...stderr.matchAll(/^ {2}(\S+): (\d+) tasks? in (\d+) invocation/gm)];
  for (const [, , tasks, invocations] of lines) expect(invocations).toBe(tasks);
  return Object.fromEntries(lines.map(([, kind, tasks]) => [kind, Number(tasks)]));
}

describe.skipIf(skipReason)("on LocalStack", { timeout: 400_000 }, () => {
  let port = 0;
  let { cloud, services, output, sqs } = {};

  beforeAll(async () => {
    port = await freePort();
    Object.assign(process.env, { HYPERCIRCLE_LOCALSTACK_PORT: port, AWS_EC2_METADATA_DISABLED: "true" });
    // A worker then has 5 s for a task, and lost work is noticed in 8.
    await up({ port, endsWithCaller: true, context: { workerSeconds: 20, watchdogSeconds: 8 } });
    ({ cloud, services, output } = await connect("localstack"));
    sqs = new SQSClient(localstackSettings());
  }, 1_200_000);

  afterAll(async () => {
    await down(port);
  });

  // These mostly wait for deliveries and deadlines, and so run side by side.
  describe.concurrent("a sweep", () => {
    test("of the paper's models and the pitfalls agrees with the local one, and the next reuses it", async () => {
      const [source, run] = [folder(), folder()];
      for (const name of ["paper", "pitfalls"])
        cpSync(inRepository(`datasets/${name}`), join(source, name), { recursive: true });
      const { status, json } = await sweep(source, run);
      expect([status, json.state, json.total]).toEqual([0, "done", 22]);
      expect(json.usage.tasks).toBeGreaterThanOrEqual(22);
      expect(json.usage.estimatedDollars).toBeGreaterThan(json.usage.gigabyteSeconds * 1e-5);
      await expectAgreement(source, run);
      expect((await sweep(source, folder())).json).toMatchObject({
        reused: 22,
        counts: json.counts,
        usage: { tasks: 0 },
      });
    });

    test("ends poison messages in the dead-letter queue, and accounts for their model", async () => {
      await services.queues.sendBatch("coordinator", [{ body: "not a message", delaySeconds: 0 }]);
      const run = folder();
      const { json } = await sweep(folder(smallModels(2, 100)), run, "--max-tasks", 1);
      expect(json).toMatchObject({ state: "budget", pending: expect.arrayContaining(["small-1"]) });
      await services.store.put(keys.spec({ run: json.cloudRun, job: 1 }), "damaged");
      const resumed = await command("sweep", "--resume", run, "--max-tasks", 100);
      expect(resumed.json).toMatchObject({ state: "done", counts: { global: 1, failed: 1 } });
      await eventually(async () => {
        const letters = await inParallel(await cloud.list("dead-letters/"), 4, (key) => cloud.read(key));
        return letters.some(({ body }) => body === "not a message");
      });
    });

    test("of an S3 prefix is detached, cancelled, resumed and followed", async () => {
      const files = { ...smallModels(3, 300), "slow.ode": endlessModel(), "notes.md": "Notes" };
      const Bucket = output("BucketName");
      for (const [name, Body] of Object.entries(files)) {
        await s3Client(localstackSettings()).send(new PutObjectCommand({ Bucket, Key: `models/${name}`, Body }));
      }
      const run = folder();
      const { json } = await sweep(`s3://${Bucket}/models`, run, "--detach", "--timeout", 6, "--fresh");
      expect(json).toMatchObject({ state: "running", total: 4, skipped: ["notes.md"] });
      expect((await command("sweep", "--cancel", run)).json).toMatchObject({
        state: "cancelled",
        pending: expect.arrayContaining(["slow"]),
      });
      expect((await command("sweep", "--resume", run, "--detach")).status).toBe(0);
      expect((await command("sweep", "--follow", run)).json).toMatchObject({
        state: "done",
        counts: { global: 3, timeout: 1 },
      });
    });

    test("gives a task past its deadline to the large worker, and then the partial result", async () => {
      const run = folder();
      const { json } = await sweep(folder({ "slow.ode": endlessModel() }), run, "--timeout", 9, "--force-fan-out");
      expect(json.counts).toEqual({ timeout: 1 });
      expect(readJson(run, "results/slow.json").identifiability.parameters).toHaveProperty("a11");
      expect((await cloud.list(`scratch/${json.cloudRun}/`)).join()).toContain("-largeTasks");
    });
  });

  test("the witness method, fanned out, decomposes in separate invocations and gives the local answer", async () => {
    const words = [
      "reparam",
      inRepository("datasets/paper/ultraquadric-2.ode"),
      "--method",
      "witness",
      "--force-fan-out",
    ];
    const { json, stderr } = await command(...words, "--jobs", 2, ...ON_LOCALSTACK);
    const tasks = tasksOfSplit(stderr);
    for (const kind of ["parametric-images", "decomposition-branch", "witness-component"])
      expect(tasks[kind], kind).toBeGreaterThan(1);
    expect(json.status).toBe("global");
    expect(json).toEqual((await command(...words)).json);
  });

  test("a Gröbner basis over Q, fanned out, takes its primes in separate invocations and is the local one", async () => {
    const system = "x,y,z\n0\n123456789*x^2+y*z-7/3,\nx*y-987654321*z^2+5*x,\ny^2-x*z+1000003*y-1\n";
    const words = ["groebner", join(folder({ "system.ms": system }), "system.ms")];
    const { status, json, stderr } = await command(...words, "--force-fan-out", "--jobs", 2, ...ON_LOCALSTACK);
    expect(status).toBe(0);
    expect(tasksOfSplit(stderr)["modular-images"]).toBeGreaterThan(1);
    expect(json).toEqual((await command(...words)).json);
  });

  test("a sweep survives a killed client, killed workers, and repeated and lost messages", async () => {
    const [source, run] = [folder(smallModels(80, 200)), folder()];
    const client = start("sweep", source, "--out", run, ...ON_LOCALSTACK);
    await eventually(() => resultFiles(run).length > 0);
    client.child.kill("SIGKILL");
    const { cloudRun } = readJson(run, "run.json");
    const { status, hop } = await readState(cloud, cloudRun);
    expect(status).toBe("running");

    expect(inspect(port, "len([p.kill() for p in tree[1:]])")).toBeGreaterThan(2);
    const QueueUrl = output("TaskQueueUrl");
    await sqs.send(new PurgeQueueCommand({ QueueUrl }));
    const repeats = [70, 40, 3, 2, 1, 0].map((job) => ({ type: "job", run: cloudRun, job }));
    await cloud.send("tasks", repeats, [0, 0, 2]);
    await cloud.send(
      "coordinator",
      [hop, hop + 1, 0].map((hop) => ({ type: "tick", run: cloudRun, hop })),
      [0, 0],
    );

    const { json } = await sweep(source, run);
    expect(json).toMatchObject({ cloudRun, state: "done", counts: { global: 80 }, reused: 0 });
    const records = await inParallel(await cloud.list(`runs/${cloudRun}/results/`), 8, (key) => cloud.read(key));
    expect(json.usage.tasks).toBe(records.reduce((sum, { tasks }) => sum + 1 + tasks.length, 0));
    await expectAgreement(source, run);
  });

  test("an outage of S3 that outlasts a message's deliveries fails no model, and the client waits for its end", async () => {
    const run = folder();
    const client = start("sweep", folder(smallModels(80, 500)), "--out", run, ...ON_LOCALSTACK);
    await eventually(() => resultFiles(run).length > 0);
    const { QueueUrls } = await sqs.send(new ListQueuesCommand({}));
    const QueueUrl = QueueUrls.find((url) => url.includes("DeadTasks"));
    const hasDeadLetter = async () => {
      const AttributeNames = ["ApproximateNumberOfMessagesNotVisible"];
      const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames }));
      return Attributes.ApproximateNumberOfMessagesNotVisible > 0;
    };
    await withS3Outage(port, () => Promise.all([sleep(40_000), eventually(hasDeadLetter)]));
    expect(await client.ended).toMatchObject({ status: 0, json: { state: "done", counts: { global: 80 } } });
  });

  test("a single command stops at its --timeout with what was found, and its run stops too", async () => {
    const model = join(folder({ "slow.ode": endlessModel() }), "slow.ode");
    const { status, json } = await command("reparam", model, "--timeout", 20, ...ON_LOCALSTACK);
    expect([status, json.status]).toEqual([3, "timeout"]);
    expect(json.identifiability.parameters).toHaveProperty("a11");
    const states = (await cloud.list("runs/")).filter((key) => key.endsWith("state.json"));
    await eventually(async () => (await cloud.read(states.at(-1))).status !== "running");
  });

  test("the scheduled handler computes afresh, finds a planted regression and notifies", async () => {
    const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: "notices" }));
    const subscription = {
      TopicArn: output("TopicArn"),
      Protocol: "sqs",
      Endpoint: "arn:aws:sqs:us-east-1:000000000000:notices",
    };
    await new SNSClient(localstackSettings()).send(new SubscribeCommand(subscription));
    const notices = async () => {
      const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
      return Messages.map(({ Body }) => JSON.parse(Body)).filter(({ Subject }) => Subject?.startsWith("Hypercircle:"));
    };
    async function fire(id) {
      const url = `${localstackSettings().endpoint}/2015-03-31/functions/${output("RegressionFunction")}/invocations`;
      const event = { id, time: "2026-01-05T03:00:00Z", source: "aws.events", "detail-type": "Scheduled Event" };
      const { run } = await (await fetch(url, { method: "POST", body: JSON.stringify(event) })).json();
      if (run) await eventually(() => cloud.read(keys.reported(run)));
      return run;
    }
    expect(await fire("00000000")).toBeNull();

    const suite = folder();
    const { cloudRun } = (await sweep(folder(smallModels(2, 400)), suite)).json;
    expect((await command("baseline", suite)).json).toEqual({ baseline: cloudRun, total: 2 });
    const clean = await fire("11111111");
    expect(await cloud.read(keys.difference(clean))).toMatchObject({ worse: [], unchanged: 2 });
    expect((await readState(cloud, clean)).usage.tasks).toBe(2);
    expect(await notices()).toEqual([]);

    const key = keys.spec({ run: cloudRun, job: 1 });
    const spec = await cloud.read(key);
    spec.input.packed[0].base64 = Buffer.from(`${smallModel(401)}z' = (`).toString("base64");
    await cloud.write(key, spec);
    const planted = await fire("22222222");
    expect(await cloud.read(keys.difference(planted))).toMatchObject({ worse: [{ id: "small-1" }], unchanged: 1 });
    const [notice] = await eventually(async () => {
      const received = await notices();
      return received.length > 0 && received;
    });
    expect(notice).toMatchObject({
      Subject: "Hypercircle: 1 of 2 models got worse",
      Message: expect.stringContaining("small-1"),
    });
    expect((await command("baseline", planted, ...ON_LOCALSTACK)).json.baseline).toBe(planted);

    // This baseline reuses two results, so its budget is enough for it and not for a run that computes all four.
    const thrifty = folder();
    expect((await sweep(folder(smallModels(4, 400)), thrifty, "--max-tasks", 2)).json).toMatchObject({
      state: "done",
      reused: 2,
    });
    await command("baseline", thrifty);
    const stopped = await fire("33333333");
    expect(await cloud.read(keys.difference(stopped))).toMatchObject({
      state: "budget",
      worse: [],
      unchanged: 2,
      notRun: 2,
    });
    expect(await notices()).toContainEqual(
      expect.objectContaining({ Subject: "Hypercircle: the regression run stopped after 2 of 4 models" }),
    );
  });

  test("one of many conditional writers wins, and a listing of more than 1,000 keys is whole", async () => {
    const writers = Array.from({ length: 1010 }, (_, writer) => writer);
    const standing = await Promise.all(
      writers.slice(0, 20).map((writer) => cloud.writeOnce("scratch/once", { writer })),
    );
    expect(new Set(standing.map(({ writer }) => writer)).size).toBe(1);
    expect(await cloud.write("scratch/once", {}, { ifVersion: '"stale"' })).toBe(false);
    await inParallel(writers, 8, (writer) => cloud.write(`scratch/many/${writer}`, {}));
    const listed = await cloud.list("scratch/many/");
    expect(listed).toHaveLength(1010);
    await cloud.remove(listed);
    expect(await cloud.list("scratch/many/")).toEqual([]);
  });

  test("it ran several workers at once, and has no socket beyond loopback", () => {
    const sandboxes = readFileSync(logOf(port), "utf8").match(/handlers\.worker runs in process/g);
    expect(sandboxes.length).toBeGreaterThanOrEqual(4);
    const addresses = inspect(
      port,
      "[a.ip for p in tree for c in p.net_connections() for a in (c.laddr, c.raddr) if a]",
    );
    expect(new Set(addresses)).toEqual(new Set(["127.0.0.1"]));
  });
});
