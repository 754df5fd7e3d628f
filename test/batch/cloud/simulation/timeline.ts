interface Event {
  readonly at: number;
  readonly order: number;
  action: (() => void) | null;
}

const isBefore = (a: Event, b: Event) => a.at < b.at || (a.at === b.at && a.order < b.order);

/** A tick runs once no promise has anything left to do. */
const settle = () => new Promise((resolve) => process.nextTick(resolve));

/** Virtual time. One event fires at a time, so a seed fixes the whole interleaving. */
export class Timeline {
  now = 0;
  readonly #heap: Event[] = [];
  #order = 0;
  readonly #holds: Promise<unknown>[] = [];

  /** Returns a function that cancels the action. */
  after(seconds: number, action: () => void): () => void {
    const event: Event = { at: this.now + seconds, order: this.#order++, action };
    const heap = this.#heap;
    let place = heap.length;
    for (; place > 0 && isBefore(event, heap[(place - 1) >> 1]); place = (place - 1) >> 1)
      heap[place] = heap[(place - 1) >> 1];
    heap[place] = event;
    return () => {
      event.action = null;
    };
  }

  sleep(seconds: number): Promise<void> {
    return new Promise((resolve) => this.after(seconds, resolve));
  }

  /** Time stands still until this real work has ended. */
  holdFor<Output>(work: Promise<Output>): Promise<Output> {
    this.#holds.push(work);
    return work;
  }

  /** Runs until nothing is left to happen. */
  async run(deadline: number): Promise<void> {
    await settle();
    for (let event = this.#pop(); event; event = this.#pop()) {
      if (!event.action) continue;
      if (event.at > deadline) throw new Error(`still busy after ${deadline} simulated seconds`);
      this.now = event.at;
      event.action();
      await settle();
      while (this.#holds.length > 0) await Promise.allSettled(this.#holds.splice(0)).then(settle);
    }
  }

  #pop(): Event | undefined {
    const heap = this.#heap;
    const [first, last] = [heap[0], heap.pop()];
    if (last === undefined || last === first) return first;
    let place = 0;
    for (let child = 1; child < heap.length; place = child, child = 2 * place + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
      if (!isBefore(heap[child], last)) break;
      heap[place] = heap[child];
    }
    heap[place] = last;
    return first;
  }
}
