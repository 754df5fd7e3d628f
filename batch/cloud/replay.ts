import { contentKey } from "../content-key.ts";
import { fault, limitOf, type Settled, stoppedBy } from "../outcome.ts";
import type { Call } from "../threads/protocol.ts";
import { type Answer, assemble, finishedTasks, kindsOf, type StoredCall, storeCall } from "./calls.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import { endJob, newsOfEnd, readSpec } from "./job-record.ts";
import { keys } from "./keys.ts";
import type { JobNews } from "./ledger.ts";
import type { MessageOf } from "./messages.ts";
import { type RunState, stopRun, tasksSpent } from "./run-state.ts";
import { progressReporter, whileWanted } from "./watch.ts";

/** Each hop repeats all before it, so a longer chain is a fault: most likely a job whose replays differ. */
const MOST_HOPS = 500;

/** Answers a job's calls from the bucket. The first that has no answer is sent out, and suspends the job. */
class Replayer {
  readonly answers: Answer[] = [];
  isSuspended = false;
  /** The job itself, and the tasks of its calls so far. */
  tasks = 1;
  readonly #invocation: Invocation;
  readonly #message: MessageOf<"replay">;
  readonly #state: RunState;
  readonly #lookups: Promise<Answer | null>[] = [];

  constructor(invocation: Invocation, message: MessageOf<"replay">, state: RunState) {
    this.#invocation = invocation;
    this.#message = message;
    this.#state = state;
  }

  /** Time in queues does not count, so that a busy stack gives the same answers as an idle one. */
  get taskSeconds(): number {
    return this.answers.reduce((sum, { seconds }) => sum + seconds, 0);
  }

  async answer(call: Call): Promise<Settled> {
    if (this.isSuspended) return stoppedBy("cancelled");
    const lookup = this.#lookUp(call);
    this.#lookups.push(lookup);
    // A failure of the bucket is not the job's to report: `finish` throws it, and the message comes back.
    const answer = await lookup.catch(() => null);
    if (answer) this.answers.push(answer);
    else this.isSuspended = true;
    return answer?.settled ?? stoppedBy("cancelled");
  }

  async finish(): Promise<void> {
    await Promise.allSettled(this.#lookups);
    await Promise.all(this.#lookups);
  }

  async #lookUp(call: Call): Promise<Answer | null> {
    const { cloud, engine, isRedelivery } = this.#invocation;
    const { run, job, hop, resend } = this.#message;
    const name = { run, job, call: contentKey(engine, call) };
    const count = kindsOf(call).length;
    this.tasks += count;
    const answer = await cloud.read<Answer>(keys.answer(name));
    if (answer) return answer;

    let stored = await cloud.read<StoredCall>(keys.call(name));
    let finished: readonly number[] = [];
    if (stored) {
      if (!resend && !isRedelivery) return null;
      finished = await finishedTasks(cloud, name);
      const assembled = await assemble(cloud, name, stored, finished);
      if (assembled) return assembled;
    } else {
      if (hop >= MOST_HOPS)
        return { settled: fault(`the job did not end in ${MOST_HOPS} replays`), seconds: 0, tasks: [] };
      if (this.#isOverBudget()) {
        this.tasks -= count;
        await stopRun(cloud, run, "budget");
        return null;
      }
      const { timeoutSeconds } = this.#state.settings;
      stored = await storeCall(cloud, name, call, timeoutSeconds && Math.max(timeoutSeconds - this.taskSeconds, 0));
    }
    const done = new Set(finished);
    const missing = [...stored.kinds.keys()].filter((index) => !done.has(index));
    await cloud.send(
      "tasks",
      missing.map((index) => ({ type: "task", ...name, index, hop })),
    );
    return null;
  }

  #isOverBudget(): boolean {
    const { usage, open, ceilings } = this.#state;
    const others = open.filter(({ job }) => job !== this.#message.job);
    return tasksSpent({ usage, open: others }) + this.tasks > ceilings.tasks;
  }
}

/** Runs a split job from its start. The coordinator keeps nothing between two replays. */
export async function replay(
  invocation: Invocation,
  message: MessageOf<"replay">,
  state: RunState,
): Promise<JobNews | null> {
  const { cloud, compute } = invocation;
  const { settings } = state;
  const ended = await newsOfEnd(cloud, message);
  if (ended) return ended;

  const spec = await readSpec(cloud, settings, message.job);
  const replayer = new Replayer(invocation, message, state);
  const { onProgress, flush } = progressReporter(invocation, message, settings);
  const isUnfinished = async () => {
    await flush();
    return (await newsOfEnd(cloud, message)) === null;
  };
  const started = cloud.clock.now();
  const { settled, progress } = await whileWanted(invocation, message.run, isUnfinished, (signal) =>
    compute.job(spec.kind, spec.input, {
      ...limitsWithin(invocation, settings.timeoutSeconds, settings.memoryMegabytes),
      signal,
      width: settings.width,
      forceFanOut: settings.forceFanOut,
      onProgress,
      answer: (call) => replayer.answer(call),
    }),
  );
  // Read before waiting: a job that has ended, by a limit too, is not suspended by a look-up that was still open.
  const { isSuspended } = replayer;
  await replayer.finish();
  if (isSuspended || limitOf(settled) === "cancelled") {
    await flush();
    return { job: message.job, tasks: replayer.tasks, hasEnded: false };
  }
  const seconds = replayer.taskSeconds + cloud.clock.now() - started;
  const tasks = replayer.answers.flatMap((answer) => answer.tasks);
  return endJob(invocation, message, settings, spec, { settled, progress, seconds, tasks });
}
