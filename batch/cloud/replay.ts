import { fault, limitOf, type Reply, stoppedBy } from "../outcome.ts";
import type { Call } from "../threads/protocol.ts";
import { type Answer, dispatch, type NamedCall, nameCall } from "./calls.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import { cacheKeyOf, endJob, type JobEnd, type JobIdentity, newsOfEnd, readSpec } from "./job-record.ts";
import { jobOf, keys } from "./keys.ts";
import { Lease, MOST_DEATHS } from "./lease.ts";
import type { JobNews } from "./ledger.ts";
import type { MessageOf } from "./messages.ts";
import { isOverBudget, type RunSettings, type RunState } from "./run-state.ts";
import { progressReporter, whileWanted } from "./watch.ts";

/** Each hop repeats all before it, so a longer chain is a fault: most likely a job whose replays differ. */
const MOST_HOPS = 500;
/** For a kind of job, the job that does its first part once and returns the input of the rest. */
const PREPARATIONS = new Map([["sweep-model", "sweep-read"]]);

type ReplayMessage = MessageOf<"replay">;

/** What every replay of a job starts from. */
interface PreparedJob extends JobIdentity {
  readonly kind: string;
  readonly input: unknown;
  readonly seconds: number;
}

/** Answers a job's calls from the bucket. The first that has no answer suspends the job. */
class Replayer {
  readonly answers: Answer[] = [];
  readonly unanswered: NamedCall[] = [];
  isSuspended = false;
  readonly #invocation: Invocation;
  readonly #message: ReplayMessage;
  readonly #lookups: Promise<unknown>[] = [];
  /** The job's own clock, which stands still while it waits for the bucket. */
  readonly #watch = { seconds: 0, since: 0, waits: 0 };

  constructor(invocation: Invocation, message: ReplayMessage) {
    this.#invocation = invocation;
    this.#message = message;
    this.#watch.since = invocation.cloud.clock.now();
  }

  ownSeconds(): number {
    const { seconds, since, waits } = this.#watch;
    return waits > 0 ? seconds : seconds + this.#invocation.cloud.clock.now() - since;
  }

  async answer(call: Call): Promise<Reply> {
    if (this.isSuspended) return stoppedBy("cancelled");
    this.#countWaits(1);
    const lookup = this.#lookUp(call);
    this.#lookups.push(lookup);
    // A failure of the bucket is not the job's to report: `finish` throws it, and the message comes back.
    const answer = await lookup.catch(() => null);
    this.#countWaits(-1);
    if (answer) this.answers.push(answer);
    else this.isSuspended = true;
    return answer?.settled ?? stoppedBy("cancelled");
  }

  async finish(): Promise<void> {
    await Promise.allSettled(this.#lookups);
    await Promise.all(this.#lookups);
  }

  #countWaits(change: number): void {
    const since = this.#invocation.cloud.clock.now();
    Object.assign(this.#watch, { seconds: this.ownSeconds(), since, waits: this.#watch.waits + change });
  }

  async #lookUp(call: Call): Promise<Answer | null> {
    const named = nameCall(this.#invocation, jobOf(this.#message), call);
    const answer = await this.#invocation.cloud.read<Answer>(keys.answer(named.name));
    if (answer) return answer;
    if (this.#message.hop >= MOST_HOPS)
      return { settled: fault(`the job did not end in ${MOST_HOPS} replays`), seconds: 0, tasks: [] };
    this.unanswered.push(named);
    return null;
  }
}

interface Stretch extends JobEnd {
  /** The calls that the job waits for. */
  readonly unanswered: readonly NamedCall[];
  readonly answers: readonly Answer[];
}

/** Runs a job until it ends or waits. Null if it was handed on to the large worker. */
async function runStretch(
  invocation: Invocation,
  message: ReplayMessage,
  settings: RunSettings,
  lease: Lease,
  job: PreparedJob,
): Promise<Stretch | null> {
  const { cloud, compute } = invocation;
  const { timeoutSeconds, memoryMegabytes, width, forceFanOut } = settings;
  const replayer = new Replayer(invocation, message);
  const { onProgress, flush } = progressReporter(invocation, message, settings);
  // The job's time limit is kept here and not by its thread, so that a slow bucket cannot cause a timeout.
  const limits = limitsWithin(invocation, null, memoryMegabytes);
  const isOverdue = () => replayer.ownSeconds() > (timeoutSeconds ?? Infinity);
  const isStillWanted = async () => {
    await Promise.all([lease.renew(), flush()]);
    return !isOverdue() && (await newsOfEnd(cloud, message)) === null;
  };
  const { output } = await whileWanted(invocation, message.run, isStillWanted, async (signal) => {
    const answer = (call: Call) => replayer.answer(call);
    const end = await compute.job(job.kind, job.input, { ...limits, signal, width, forceFanOut, onProgress, answer });
    // Read at once: a job that has ended is not suspended by a look-up that was still open.
    return { ...end, isSuspended: replayer.isSuspended, isOverdue: isOverdue(), seconds: replayer.ownSeconds() };
  });
  await replayer.finish();
  await flush();
  const { answers } = replayer;
  let { settled } = output;
  if (output.isSuspended) settled = stoppedBy("cancelled");
  else if (output.isOverdue && limitOf(settled) === "cancelled") settled = stoppedBy("time");
  // A task that reached a limit has already been tried on the large worker.
  const isOwnEnd = !output.isOverdue && !answers.some((answer) => limitOf(answer.settled) === limitOf(settled));
  if (isOwnEnd && (await lease.handOnIfCutShort(settled, limits, settings))) return null;
  // Time in queues does not count, so that a busy stack gives the same answers as an idle one.
  const seconds = answers.reduce((sum, answer) => sum + answer.seconds, job.seconds + output.seconds);
  const tasks = answers.flatMap((answer) => answer.tasks);
  return {
    settled,
    progress: output.progress,
    seconds,
    tasks,
    answers,
    unanswered: output.isSuspended ? replayer.unanswered : [],
  };
}

/** Prepares the job if no replay has, and then runs it. */
async function advance(invocation: Invocation, message: ReplayMessage, settings: RunSettings, lease: Lease) {
  const { cloud, engine } = invocation;
  const key = keys.prepared(message, engine);
  let job = await cloud.read<PreparedJob>(key);
  const isPrepared = job !== null;
  if (job === null) {
    const spec = await readSpec(cloud, settings, message.job);
    job = { ...spec, cacheKey: cacheKeyOf(invocation, spec), seconds: 0 };
  }
  if (lease.isHopeless) {
    const settled = fault(`${MOST_DEATHS} workers died in replaying the job`);
    return { job, stretch: { settled, progress: { stage: null }, seconds: 0, tasks: [], answers: [], unanswered: [] } };
  }
  const preparation = PREPARATIONS.get(job.kind);
  if (!isPrepared && preparation !== undefined) {
    const stretch = await runStretch(invocation, message, settings, lease, { ...job, kind: preparation });
    if (stretch === null || "failure" in stretch.settled) return { job, stretch };
    job = { ...job, input: stretch.settled.value, seconds: stretch.seconds };
    await cloud.write(key, job);
  }
  return { job, stretch: await runStretch(invocation, message, settings, lease, job) };
}

/** Runs a split job from its start, and sends out the tasks that it waits for. A worker keeps nothing between replays. */
export async function replay(invocation: Invocation, message: ReplayMessage, state: RunState): Promise<JobNews | null> {
  const { cloud, queue, deliveries } = invocation;
  const { settings } = state;
  const ended = await newsOfEnd(cloud, message);
  if (ended) return ended;

  const lease = await Lease.take(invocation, message, keys.replayLease(message, queue));
  // The holder looks for new answers once it has let go, so this wake-up is not needed.
  if (lease === "busy") return null;
  const handOn = () => cloud.send("largeTasks", [message]).then(() => null);
  if (lease === "handed-on") return handOn();
  const { job, stretch } = await advance(invocation, message, settings, lease);
  if (stretch === null) return handOn();
  const { answers, unanswered, ...end } = stretch;
  if (limitOf(end.settled) !== "cancelled") {
    const replies = answers.map(({ settled }) => settled);
    return endJob(invocation, message, settings, job, end, replies);
  }

  await lease.release();
  const tasks = unanswered.reduce((sum, { kinds }) => sum + kinds.length, 1 + end.tasks.length);
  if (unanswered.length > 0 && isOverBudget(state, message.job, tasks))
    return { job: message.job, tasks, event: "over-budget" };
  const taskSeconds = answers.reduce((sum, { seconds }) => sum + seconds, 0);
  const timeoutSeconds = settings.timeoutSeconds && Math.max(settings.timeoutSeconds - taskSeconds, 0);
  const order = { hop: message.hop, resend: message.resend || deliveries > 1, timeoutSeconds };
  for (const call of unanswered) await dispatch(cloud, call, order);
  return { job: message.job, tasks, event: "none" };
}
