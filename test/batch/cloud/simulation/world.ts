// S3, SQS and Lambda in virtual time, with seeded faults. The executor's own code runs against it unchanged.
import { Cloud } from "../../../../batch/cloud/cloud.ts";
import { handleDeadLetter } from "../../../../batch/cloud/dead-letters.ts";
import { handleMessage } from "../../../../batch/cloud/handle.ts";
import { parseMessage } from "../../../../batch/cloud/messages.ts";
import { TransientError } from "../../../../batch/cloud/services.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { Timeline } from "./timeline.ts";
import { simulatedCompute } from "./works.ts";

const FUNCTIONS = {
  tasks: { megabytes: 1769, seconds: 300 },
  largeTasks: { megabytes: 3008, seconds: 900 },
  coordinator: { megabytes: 3008, seconds: 900 },
};
const DELIVERIES = 5;
const WRITTEN_ONCE = /\/results\/|\/answer\.json$/;
const never = () => new Promise(() => {});

export class World {
  timeline = new Timeline();
  objects = new Map();
  /** How often each fault, or other event of note, has happened. */
  seen = new Map();
  violations = [];
  winners = new Map();
  invocations = [];
  requests = 0;
  /** Messages for which this holds fail on every delivery. */
  isPoison = () => false;
  #ids = 0;
  #busy = new Map();

  /** `rates` gives each fault's probability. Past `deaths`, a stack is broken, and `failed` is the right result. */
  constructor(seed, { rates = {}, deaths = 4, window = 4, pageSize = 1000 } = {}) {
    Object.assign(this, { random: new Random(seed), rates, deaths, window, pageSize });
  }

  between(least, most) {
    return least + ((most - least) * this.random.below(1e6)) / 1e6;
  }

  note(event) {
    this.seen.set(event, (this.seen.get(event) ?? 0) + 1);
  }

  happens(fault) {
    if (!this.rates[fault] || this.between(0, 1) >= this.rates[fault]) return false;
    this.note(fault);
    return true;
  }

  noteWinner(job, kind) {
    if (this.winners.has(job) && this.winners.get(job) !== kind) this.violations.push(`two winners in job ${job}`);
    this.winners.set(job, kind);
  }

  read(key) {
    return this.objects.has(key) ? JSON.parse(this.objects.get(key).body) : null;
  }

  /** A process with its own connection. One that has died does nothing more. */
  actor(onDeath, isMortal = true) {
    const { timeline } = this;
    const actor = { isDead: false, isCutOff: false };
    actor.die = () => {
      if (!actor.isDead) onDeath();
      actor.isDead = true;
      return never();
    };
    const suffers = (fault) => isMortal && this.deaths > 0 && this.happens(fault) && this.deaths-- > 0;
    let refusals = 0;
    const refuses = (fault) => refusals < 3 && this.happens(fault) && ++refusals;
    const request = async (effect, isWrite = false) => {
      await timeline.sleep(this.happens("slow request") ? this.between(0, 8) : this.between(0.01, 0.05));
      if (actor.isDead || (isWrite && suffers("killed before a write"))) return actor.die();
      actor.isCutOff ||= suffers("outage");
      if (actor.isCutOff || refuses("503") || (isWrite && refuses("409"))) throw new TransientError();
      this.requests++;
      const outcome = effect(refuses);
      if (isWrite && suffers("killed after a write")) return actor.die();
      if (isWrite && refuses("503 after the write")) throw new TransientError();
      return outcome;
    };
    actor.cloud = new Cloud({
      clock: { now: () => timeline.now, sleep: (seconds) => timeline.sleep(seconds) },
      store: {
        get: (key) => request(() => this.objects.get(key) ?? null),
        put: (key, body, condition) => request(() => this.#put(key, body, condition), true),
        listPage: (prefix, after) => request(() => this.#listPage(prefix, after)),
        remove: (keys) => request(() => keys.map((key) => this.objects.delete(key)), true),
      },
      queues: {
        sendBatch: (queue, envelopes) => request((refuses) => this.#sendBatch(queue, envelopes, refuses), true),
      },
    });
    return actor;
  }

  #put(key, body, condition) {
    const old = this.objects.get(key);
    if (condition && (condition.ifAbsent ? old : old?.version !== condition.ifVersion)) {
      this.note("412");
      return false;
    }
    if (old && WRITTEN_ONCE.test(key)) this.violations.push(`${key} was overwritten`);
    // As in S3, the version is a function of the content.
    this.objects.set(key, { body, version: body });
    return true;
  }

  #listPage(prefix, after = "") {
    const rest = [...this.objects.keys()].filter((key) => key.startsWith(prefix) && key > after).sort();
    const keys = rest.slice(0, this.pageSize);
    if (keys.length === rest.length) return { keys };
    this.note("paged listing");
    return { keys, next: keys.at(-1) };
  }

  #sendBatch(queue, envelopes, refuses) {
    if (envelopes.length > 10) this.violations.push("a batch of more than 10 messages");
    const failed = envelopes.filter(() => refuses("partly failed batch"));
    for (const { body, delaySeconds } of envelopes.filter((envelope) => !failed.includes(envelope))) {
      if (this.happens("lost message")) continue;
      const id = `message-${this.#ids++}`;
      this.deliver(queue, body, delaySeconds, id);
      if (this.happens("duplicated message")) this.deliver(queue, body, delaySeconds, id);
    }
    return failed;
  }

  deliver(queue, body, delaySeconds = 0, messageId = `message-${this.#ids++}`, deliveries = 1) {
    const lag = this.happens("delayed message") ? this.between(0, 90) : this.between(0, 0.2);
    this.timeline.after(delaySeconds + lag, () => this.#invoke(queue, body, messageId, deliveries));
  }

  async #invoke(queue, body, messageId, deliveries) {
    const again = (seconds) => this.deliver(queue, body, seconds, messageId, deliveries + 1);
    const isDeadLetter = deliveries > DELIVERIES;
    const subject = `${queue} ${body.replace(/,"hop".*/, "")}`;
    const count = (change) => this.#busy.set(subject, (this.#busy.get(subject) ?? 0) + change);
    if (this.#busy.get(subject) > 0 && queue === "coordinator") this.note("two coordinators at once");
    count(1);
    const actor = this.actor(() => {
      count(-1);
      again(200);
    });
    const invocation = this.#invocation(actor, queue, messageId, deliveries);
    this.invocations.push({ id: invocation.id, queue });
    try {
      if (isDeadLetter) {
        this.note("dead letter");
        await handleDeadLetter(invocation, body);
      } else {
        const message = parseMessage(body);
        if (this.isPoison(message)) throw new TransientError();
        await handleMessage(invocation, message);
      }
    } catch (error) {
      if (!(error instanceof TransientError || error instanceof SyntaxError)) this.violations.push(error.stack);
      else again(2 ** (deliveries - 1));
    }
    count(-1);
  }

  #invocation(actor, queue, messageId, deliveries) {
    const { timeline } = this;
    const { megabytes, seconds } = FUNCTIONS[queue];
    const deadline = timeline.now + seconds;
    const every = (period, beat) => {
      let beating = Promise.resolve();
      let isStopped = false;
      const next = () =>
        timeline.after(period, () => {
          if (!isStopped && !actor.isDead) beating = beat().then(next, next);
        });
      next();
      return () => {
        isStopped = true;
        return beating;
      };
    };
    return {
      ...{ engine: "simulated", window: this.window, watchdogSeconds: 20, id: `invocation-${this.#ids++}` },
      ...{ queue, messageId, megabytes, every, isRedelivery: deliveries > 1 },
      cloud: actor.cloud,
      compute: simulatedCompute(actor, this),
      secondsLeft: () => deadline - timeline.now,
    };
  }
}
