/** A tick runs once no promise has anything left to do. */
const settle = () => new Promise((resolve) => process.nextTick(resolve));

/** Virtual time. One event fires at a time, so a seed fixes the whole interleaving. */
export class Timeline {
  now = 0;
  /** Latest first. */
  #events = [];

  after(seconds, action) {
    const event = { at: this.now + seconds, action };
    this.#events.splice(this.#events.findLastIndex(({ at }) => at > event.at) + 1, 0, event);
    return () => {
      event.action = null;
    };
  }

  sleep(seconds) {
    return new Promise((resolve) => this.after(seconds, resolve));
  }

  /** Runs until nothing is left to happen. */
  async run(mostSeconds) {
    await settle();
    for (let event = this.#events.pop(); event; event = this.#events.pop()) {
      if (!event.action) continue;
      if (event.at > mostSeconds) throw new Error(`still busy after ${mostSeconds} simulated seconds`);
      this.now = event.at;
      event.action();
      await settle();
    }
  }
}
