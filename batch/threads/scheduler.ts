import { endOfRace, isWin, joinAll, type Reply, type Settled, stoppedBy } from "../outcome.ts";
import { debug } from "./debug.ts";
import type { Call, CallOf, Pool, Runner } from "./protocol.ts";

/** Long beside the millisecond that it takes to pause a thread, and short beside a task that is worth one. */
const TURN_MILLISECONDS = 50;
/** The likeliest winners mostly need less than this. Then no thread has to be started for the other contenders. */
const HEAD_START_MILLISECONDS = 400;
/** A long shot takes this many turns like any contender, and then one of each `LONG_SHOT_PERIOD`. */
const LONG_SHOT_TURNS = 6;
const LONG_SHOT_PERIOD = 4;

interface Work {
  readonly kind: string;
  readonly input: unknown;
  readonly isLongShot?: boolean;
}

/** The tasks of one call. They are stopped together once its answer is known. */
interface Group {
  readonly threads: Set<Runner>;
  closed: boolean;
}

/**
 * Runs one job's tasks in threads, of which at most `width` compute at once. A map's tasks wait for a free place. A
 * race's contenders take turns after a head start for the likeliest, so with k of them on one core it lasts at most
 * about k times its winner's time.
 * The job's own thread is never paused: the end of a slice would be lost if it came during the pause.
 */
export class Scheduler<R extends Runner> {
  /** The threads of the calls' tasks. The first ones have their turn. */
  readonly #queue: R[] = [];
  /** The thread of a task that runs beside the job. */
  #aside: R | undefined;
  #isAsidesTurn = true;
  #isStopped = false;
  /** Each starts a task. Those that can wait get a place only when no other wants it. */
  readonly #waiting: (() => void)[] = [];
  readonly #patient: (() => void)[] = [];
  /** How often each long shot's turn has come. */
  readonly #longShots = new Map<R, number>();
  #turns: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly pool: Pool<R>,
    private readonly width: number,
    private readonly limitMegabytes: number,
  ) {}

  /** The threads that hold a task, in the order of their turns. */
  get working(): R[] {
    if (!this.#aside) return this.#queue;
    return this.#isAsidesTurn || this.width > 1 ? [this.#aside, ...this.#queue] : [...this.#queue, this.#aside];
  }

  /** Runs one task beside the job. It has a place of its own, or every other turn if there is just one place. */
  async runAside(kind: string, input: unknown): Promise<Settled> {
    if (this.#isStopped) return stoppedBy("cancelled");
    const thread = this.pool.take(this.limitMegabytes);
    const running = thread.run({ type: "task", kind, input });
    this.#aside = thread;
    this.#arrange();
    const end = await running;
    this.#aside = undefined;
    this.pool.giveBack(thread);
    this.#arrange();
    return end;
  }

  stop(): void {
    this.#isStopped = true;
    clearInterval(this.#turns);
    for (const thread of this.working) thread.kill(stoppedBy("cancelled"));
  }

  answer(call: Call, signal: AbortSignal): Promise<Reply> {
    return new Promise((resolve) => {
      const group: Group = { threads: new Set(), closed: false };
      const close = (reply: Reply) => {
        group.closed = true;
        for (const thread of group.threads) thread.kill(stoppedBy("cancelled"));
        resolve(reply);
      };
      signal.addEventListener("abort", () => close(stoppedBy("cancelled")));
      if (call.type === "race") this.#race(call, group, close);
      else this.#map(call, group, close);
      this.#arrange();
    });
  }

  #map({ kind, inputs, canWait }: CallOf<"map">, group: Group, close: (reply: Reply) => void): void {
    const ends: Settled[] = [];
    let open = inputs.length;
    if (open === 0) close(joinAll(ends));
    for (const [index, input] of inputs.entries()) {
      const onEnd = (end: Settled) => {
        ends[index] = end;
        if ("failure" in end) close(end);
        else if (--open === 0) close(joinAll(ends));
      };
      (canWait ? this.#patient : this.#waiting).push(() => this.#start(group, { kind, input }, onEnd));
    }
  }

  #race({ kinds, input, longShots = [] }: CallOf<"race">, group: Group, close: (reply: Reply) => void): void {
    const contenders = kinds.map((kind, index) => ({ kind, input, index, isLongShot: longShots.includes(kind) }));
    const unstarted = contenders.toSorted((a, b) => Number(a.isLongShot) - Number(b.isLongShot));
    const ends: Settled[] = [];
    let open = kinds.length;
    const startNext = (count = unstarted.length) => {
      for (const contender of unstarted.splice(0, count)) {
        this.#start(group, contender, (end) => {
          debug("%s ended its race: %j", contender.kind, isWin(end) ? "won" : end);
          clearTimeout(headStart);
          ends[contender.index] = end;
          if (isWin(end) || --open === 0) close(endOfRace(kinds, ends));
          else startNext();
        });
      }
    };
    const headStart = setTimeout(() => {
      startNext();
      this.#arrange();
    }, HEAD_START_MILLISECONDS);
    startNext(this.width);
  }

  #start(group: Group, { kind, input, isLongShot }: Work, onEnd: (end: Settled) => void): void {
    if (group.closed || this.#isStopped) return;
    const thread = this.pool.take(this.limitMegabytes);
    group.threads.add(thread);
    this.#queue.push(thread);
    if (isLongShot) this.#longShots.set(thread, 0);
    void thread.run({ type: "task", kind, input }).then((end) => {
      group.threads.delete(thread);
      this.#longShots.delete(thread);
      this.#queue.splice(this.#queue.indexOf(thread), 1);
      this.pool.giveBack(thread);
      if (!group.closed) onEnd(end);
      this.#arrange();
    });
  }

  #arrange(): void {
    if (this.#isStopped) return;
    for (const starts of [this.#waiting, this.#patient]) {
      while (this.#queue.length < this.width && starts.length > 0) starts.shift()?.();
    }
    const { working } = this;
    for (const thread of working.slice(this.width)) thread.pause();
    for (const thread of working.slice(0, this.width)) thread.resume();
    if (working.length > this.width) this.#turns ??= setInterval(() => this.#nextTurn(), TURN_MILLISECONDS);
    else {
      clearInterval(this.#turns);
      this.#turns = undefined;
    }
  }

  /** The first in the queue goes to its end, unless it had to wait for the task beside the job. */
  #nextTurn(): void {
    if (this.working.indexOf(this.#queue[0]) < this.width) this.#queue.push(...this.#queue.splice(0, 1));
    this.#isAsidesTurn = !this.#isAsidesTurn;
    const entrant = this.working[this.width - 1];
    if (this.#missesTurn(entrant)) this.#queue.push(...this.#queue.splice(this.#queue.indexOf(entrant), 1));
    this.#arrange();
  }

  #missesTurn(thread: R): boolean {
    const turns = this.#longShots.get(thread);
    if (turns === undefined) return false;
    this.#longShots.set(thread, turns + 1);
    return turns >= LONG_SHOT_TURNS && turns % LONG_SHOT_PERIOD !== 0;
  }
}
