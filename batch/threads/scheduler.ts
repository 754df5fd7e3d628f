import { debuglog } from "node:util";
import { isWin, joinAll, lostRace, type Settled, stoppedBy } from "../outcome.ts";
import type { ThreadPool } from "./pool.ts";
import type { Call } from "./protocol.ts";
import type { Thread } from "./thread.ts";

const TURN_MILLISECONDS = 50;

const debug = debuglog("hypercircle");

/** The tasks of one call. They are stopped together once its answer is known. */
interface Group {
  readonly threads: Set<Thread>;
  closed: boolean;
}

/**
 * Runs one job's tasks in threads, of which at most `width` compute at once. A map's tasks wait for a free place.
 * A race's contenders all start and take turns, so with k of them on one core it lasts k times its winner's time.
 */
export class Scheduler {
  /** The threads that hold a task. The first `width` have their turn. */
  readonly threads: Thread[] = [];
  readonly #pool: ThreadPool;
  readonly #width: number;
  readonly #limitMegabytes: number;
  readonly #waiting: (() => void)[] = [];
  #turns: NodeJS.Timeout | undefined;

  constructor(pool: ThreadPool, width: number, limitMegabytes: number) {
    this.#pool = pool;
    this.#width = width;
    this.#limitMegabytes = limitMegabytes;
  }

  answer(call: Call): Promise<Settled> {
    return new Promise((resolve) => {
      const group: Group = { threads: new Set(), closed: false };
      const isRace = call.type === "race";
      const tasks = isRace
        ? call.kinds.map((kind) => ({ kind, input: call.input }))
        : call.inputs.map((input) => ({ kind: call.kind, input }));
      const ends: Settled[] = [];
      let open = tasks.length;
      const close = (settled: Settled) => {
        group.closed = true;
        for (const thread of group.threads) thread.kill(stoppedBy("cancelled"));
        resolve(settled);
      };
      for (const [index, { kind, input }] of tasks.entries()) {
        const start = () =>
          this.#start(group, kind, input, (end) => {
            ends[index] = end;
            if (isRace) debug("%s ended its race: %j", kind, isWin(end) ? "won" : end);
            if (isRace ? isWin(end) : "failure" in end) close(end);
            else if (--open === 0) close(isRace ? lostRace(ends) : joinAll(ends));
          });
        if (isRace) start();
        else this.#waiting.push(start);
      }
      this.#arrange();
    });
  }

  stop(): void {
    this.#waiting.length = 0;
    for (const thread of this.threads) thread.kill(stoppedBy("cancelled"));
  }

  #start(group: Group, kind: string, input: unknown, onEnd: (end: Settled) => void): void {
    if (group.closed) return;
    const thread = this.#pool.take(this.#limitMegabytes);
    group.threads.add(thread);
    this.threads.push(thread);
    void thread.run({ type: "task", kind, input }).then((end) => {
      group.threads.delete(thread);
      this.threads.splice(this.threads.indexOf(thread), 1);
      this.#pool.giveBack(thread);
      if (!group.closed) onEnd(end);
      this.#arrange();
    });
  }

  #arrange(): void {
    while (this.threads.length < this.#width && this.#waiting.length > 0) this.#waiting.shift()?.();
    for (const thread of this.threads.slice(this.#width)) thread.pause();
    for (const thread of this.threads.slice(0, this.#width)) thread.resume();
    if (this.threads.length > this.#width) {
      this.#turns ??= setInterval(() => {
        this.threads.push(...this.threads.splice(0, 1));
        this.#arrange();
      }, TURN_MILLISECONDS);
    } else {
      clearInterval(this.#turns);
      this.#turns = undefined;
    }
  }
}
