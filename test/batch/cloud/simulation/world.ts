// S3, SQS and Lambda in virtual time, with seeded faults. The executor's own code runs against it unchanged.
import { setImmediate as realWork } from "node:timers/promises";
import { Cloud } from "../../../../batch/cloud/cloud.ts";
import { handleDelivery } from "../../../../batch/cloud/delivery.ts";
import type { Compute, Invocation } from "../../../../batch/cloud/invocation.ts";
import { type Condition, type Envelope, RefusedError, TransientError } from "../../../../batch/cloud/services.ts";
import { NO_USAGE } from "../../../../batch/usage.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { Bucket } from "./bucket.ts";
import type { DeployedQueue, Deployment, Policy } from "./deployment.ts";
import { type Account, type Delivery, Poller, type QueuedMessage } from "./poller.ts";
import { Timeline } from "./timeline.ts";

export const DAY = 86_400;
/** Assumed, like the 10 to 50 ms that a request takes. */
export const BYTES_PER_SECOND = 75e6;
const WRITTEN_ONCE = /^scratch.*(\/results\/|\/answer\.json$)/;
const never = () => new Promise<never>(() => {});

/** One for all, since taking a stack trace would be much of a schedule's time. */
const UNAVAILABLE = new TransientError("503");

class PoisonError extends Error {}

/** A process with its own connection. One that has died does nothing more. */
export interface Actor {
  readonly cloud: Cloud;
  isDead: boolean;
  /** The bytes that it has read and listed, which bound what it can hold in memory. */
  bytesRead: number;
  die(): Promise<never>;
  request<Output>(action: string, resources: readonly string[], effect: () => Output, bytes?: number): Promise<Output>;
}

export interface WorldOptions {
  readonly compute: (actor: Actor, world: World) => Compute;
  /** The concurrency that the account has left for the stack. */
  readonly accountLimit?: number;
  /** In place of the template's, so that a few jobs are enough to fill it. */
  readonly window?: number;
}

export class World implements Account {
  readonly timeline = new Timeline();
  readonly bucket = new Bucket();
  readonly random: Random;
  /** How often each fault, or other event of note, has happened. */
  readonly seen = new Map<string, number>();
  readonly violations: string[] = [];
  readonly notices: { subject: string; text: string }[] = [];
  /** The queue of each invocation, by its number. */
  readonly invocations: string[] = [];
  readonly largest = { objectBytes: 0, invocationBytes: 0, workersAtOnce: 0 };
  readonly downUntil = { s3: 0, sqs: 0 };
  /** What AWS would charge for, invocations that died included. */
  readonly bill = { ...NO_USAGE };
  freeConcurrency: number;
  /** Each fault's probability. */
  readonly rates = new Map<string, number>();
  /** How many functions may still be killed. With more, the stack is broken, and `failed` is the right result. */
  deaths = 4;
  pageSize = 1000;
  /** Messages for which this holds meet an error of the program's on every delivery. */
  isPoison: (message: { type: string; job?: number }) => boolean = () => false;
  readonly #pollers = new Map<string, Poller>();
  #messages = 0;
  readonly #running = { coordinator: 0, tasks: 0, largeTasks: 0, deadLetters: 0 };

  constructor(
    seed: number,
    public deployment: Deployment,
    private readonly options: WorldOptions,
  ) {
    this.random = new Random(seed);
    this.freeConcurrency = options.accountLimit ?? Infinity;
    for (const id of deployment.queues.keys()) this.#pollers.set(id, new Poller(this, id, () => this.#queue(id)));
  }

  between(least: number, most: number): number {
    return least + ((most - least) * this.random.seed()) / 2 ** 32;
  }

  note(event: string): void {
    this.seen.set(event, (this.seen.get(event) ?? 0) + 1);
  }

  read<Document>(key: string): Document {
    return JSON.parse(this.bucket.objects.get(key)?.body ?? "null");
  }

  outage(service: "s3" | "sqs", after: number, seconds: number): void {
    this.timeline.after(after, () => {
      this.downUntil[service] = Math.max(this.downUntil[service], this.timeline.now + seconds);
    });
  }

  /** S3 removes the objects that are due one by one, in no order. Here half go at once, and the rest over `seconds`. */
  expire(seconds: number): void {
    const { timeline, bucket } = this;
    for (const [key, object] of bucket.objects) {
      const rule = this.deployment.expiry.find(({ prefix }) => key.startsWith(prefix));
      if (!rule || timeline.now - object.writtenAt < rule.days * DAY) continue;
      this.note("expired object");
      timeline.after(Math.max(this.between(-seconds, seconds), 0), () => {
        if (bucket.objects.get(key) === object) bucket.remove(key);
      });
    }
  }

  /** Runs a client, and all that it sets off. Throws if a call was denied or another rule of the world was broken. */
  async play<Output>(client: (cloud: Cloud) => Promise<Output>, mostSeconds = DAY): Promise<Output> {
    const deadline = this.timeline.now + mostSeconds;
    let hasEnded = false;
    const outcome = client(this.client().cloud).finally(() => {
      hasEnded = true;
    });
    outcome.catch(() => {});
    // A client may be waiting for a real disk.
    for (await this.timeline.run(deadline); !hasEnded; await this.timeline.run(deadline)) await realWork();
    if (this.violations.length > 0) throw new Error([...new Set(this.violations)].join("\n"));
    return outcome;
  }

  client(policy = this.deployment.clientPolicy): Actor {
    const actor = this.#actor(policy, null);
    actor.cloud.insist(Infinity);
    return actor;
  }

  enqueue(queueId: string, message: QueuedMessage): void {
    this.#pollers.get(queueId)?.add(message);
  }

  send(queueId: string, { body, delaySeconds }: Envelope): void {
    const message = { id: `message-${this.#messages++}`, body, sentAt: this.timeline.now, deliveries: 0 };
    const copies = this.#happens("lost message") ? 0 : this.#happens("duplicated message") ? 2 : 1;
    for (let copy = 0; copy < copies; copy++) {
      const lag = this.#happens("delayed message") ? this.between(0, 90) : this.between(0.01, 0.1);
      this.timeline.after(delaySeconds + lag, () => this.enqueue(queueId, { ...message }));
    }
  }

  invoke(queueId: string, delivery: Delivery): Promise<boolean> {
    const { timeline } = this;
    const { role, consumer } = this.#queue(queueId);
    const { body } = delivery.message;
    const started = timeline.now;
    if (++this.#running[role] > 1 && role === "coordinator") this.note("two coordinators at once");
    this.largest.workersAtOnce = Math.max(this.largest.workersAtOnce, this.#running.tasks);
    return new Promise((resolve) => {
      const end = (isHandled: boolean) => {
        cancelTimeout();
        actor.isDead = true;
        this.#running[role]--;
        this.bill.invocations++;
        this.bill.gigabyteSeconds += ((timeline.now - started) * consumer.megabytes) / 1024;
        for (const kind of ["reads", "writes", "messages"] as const) this.bill[kind] += actor.cloud.requests[kind];
        this.largest.invocationBytes = Math.max(this.largest.invocationBytes, actor.bytesRead);
        resolve(isHandled);
      };
      const isPoisoned = role !== "deadLetters" && body.startsWith("{") && this.isPoison(JSON.parse(body));
      const actor = this.#actor(consumer.policy, () => end(false), isPoisoned);
      const cancelTimeout = timeline.after(consumer.seconds, actor.die);
      handleDelivery(this.#invocation(actor, queueId, delivery), body).then(
        () => actor.isDead || end(true),
        (error) => {
          const isExpected = [TransientError, RefusedError, PoisonError, SyntaxError].some(
            (type) => error instanceof type,
          );
          if (!isExpected) this.violations.push(error.stack);
          if (!actor.isDead) end(false);
        },
      );
    });
  }

  #queue(id: string): DeployedQueue {
    return this.deployment.queues.get(id) as DeployedQueue;
  }

  #happens(fault: string): boolean {
    const rate = this.rates.get(fault);
    if (!rate || this.between(0, 1) >= rate) return false;
    this.note(fault);
    return true;
  }

  /** Only a function, which has an `onDeath`, is killed or cut off by chance. */
  #actor(policy: Policy, onDeath: (() => void) | null, isPoisoned = false): Actor {
    const { timeline, bucket, deployment } = this;
    const suffers = (fault: string) => onDeath !== null && this.deaths > 0 && this.#happens(fault) && this.deaths-- > 0;
    let isCutOff = false;
    const request: Actor["request"] = async (action, resources, effect, bytes = 0) => {
      const latency = this.#happens("slow request") ? this.between(0, 8) : this.between(0.01, 0.05);
      await timeline.sleep(latency + bytes / BYTES_PER_SECOND);
      const isWrite = action !== "s3:GetObject" && action !== "s3:ListBucket";
      if (actor.isDead || (isWrite && suffers("killed before a write"))) return actor.die();
      const denied = resources.find((resource) => !policy(action, resource));
      if (denied !== undefined) {
        this.violations.push(`${action} on ${denied} was denied`);
        throw new RefusedError("AccessDenied");
      }
      const service = action.startsWith("s3") ? "s3" : "sqs";
      if (timeline.now < this.downUntil[service]) this.note(`${service} outage`);
      isCutOff ||= suffers("cut off");
      const isDown = isCutOff || timeline.now < this.downUntil[service];
      if (isDown || this.#happens("503") || (isWrite && this.#happens("409"))) throw UNAVAILABLE;
      if (isPoisoned && !isWrite) throw new PoisonError("poison");
      const outcome = effect();
      if (isWrite && suffers("killed after a write")) return actor.die();
      if (isWrite && this.#happens("503 after the write")) throw UNAVAILABLE;
      return outcome;
    };
    const arn = (key: string) => `${deployment.bucket}/${key}`;
    const get = (key: string) => {
      const object = bucket.objects.get(key) ?? null;
      actor.bytesRead += object?.body.length ?? 0;
      return object;
    };
    const listPage = (prefix: string, after = "") => {
      const page = bucket.listPage(prefix, after, this.pageSize);
      if (page.next) this.note("paged listing");
      for (const key of page.keys) actor.bytesRead += key.length;
      return page;
    };
    const cloud = new Cloud({
      clock: { now: () => timeline.now, sleep: (seconds) => timeline.sleep(seconds) },
      store: {
        get: (key) => request("s3:GetObject", [arn(key)], () => get(key), bucket.objects.get(key)?.body.length),
        put: (key, body, condition) =>
          request("s3:PutObject", [arn(key)], () => this.#put(key, body, condition), body.length),
        listPage: (prefix, after) => request("s3:ListBucket", [deployment.bucket], () => listPage(prefix, after)),
        remove: (keys) => request("s3:DeleteObject", keys.map(arn), () => void keys.map((key) => bucket.remove(key))),
      },
      queues: {
        sendBatch: (name, envelopes) => {
          const queueId = deployment.queueIds[name];
          return request("sqs:SendMessage", [queueId], () => this.#sendBatch(queueId, envelopes));
        },
      },
    });
    const die = () => {
      if (!actor.isDead) onDeath?.();
      actor.isDead = true;
      return never();
    };
    const actor: Actor = { cloud, request, die, isDead: false, bytesRead: 0 };
    return actor;
  }

  #put(key: string, body: string, condition?: Condition): boolean {
    const isOverwrite = this.bucket.objects.has(key);
    const isWritten = this.bucket.put(key, body, this.timeline.now, condition);
    if (!isWritten) this.note("412");
    else if (isOverwrite && (WRITTEN_ONCE.test(key) || (key.includes("/results/") && !condition)))
      this.violations.push(`${key} was overwritten`);
    this.largest.objectBytes = Math.max(this.largest.objectBytes, body.length);
    return isWritten;
  }

  #sendBatch(queueId: string, envelopes: readonly Envelope[]): Envelope[] {
    if (envelopes.length > 10) this.violations.push("a batch of more than 10 messages");
    if (envelopes.some(({ delaySeconds }) => delaySeconds > 900)) this.violations.push("a delay of more than 900 s");
    const failed = envelopes.filter(() => this.#happens("partly failed batch"));
    for (const envelope of envelopes) if (!failed.includes(envelope)) this.send(queueId, envelope);
    return failed;
  }

  #invocation(actor: Actor, queueId: string, delivery: Delivery): Invocation {
    const { timeline, deployment, options } = this;
    const { role, consumer } = this.#queue(queueId);
    const deadline = timeline.now + consumer.seconds;
    const every: Invocation["every"] = (period, beat) => {
      let beating: Promise<unknown> = Promise.resolve();
      let isStopped = false;
      const next = (): unknown =>
        timeline.after(period, () => {
          if (!isStopped && !actor.isDead) beating = beat().then(next, next);
        });
      next();
      return async () => {
        isStopped = true;
        await beating;
      };
    };
    return {
      engine: "simulated",
      window: options.window ?? deployment.settings.window,
      watchdogSeconds: deployment.settings.watchdogSeconds,
      largeMegabytes: deployment.settings.largeMegabytes,
      id: String(this.invocations.push(role) - 1),
      queue: role,
      messageId: delivery.message.id,
      deliveries: delivery.message.deliveries,
      megabytes: consumer.megabytes,
      cloud: actor.cloud,
      compute: options.compute(actor, this),
      every,
      secondsLeft: () => deadline - timeline.now,
      redeliver: (seconds) =>
        actor.request("sqs:ChangeMessageVisibility", [queueId], () => {
          delivery.visibleAt = timeline.now + seconds;
        }),
      notify: (subject, text) =>
        actor.request("sns:Publish", [deployment.topic], () => void this.notices.push({ subject, text })),
    };
  }
}
