import type { DeployedQueue } from "./deployment.ts";
import type { Timeline } from "./timeline.ts";

/** From AWS's "Configuring scaling behavior for SQS event source mappings": five at once, then 300 more a minute. */
const FIRST_POLLERS = 5;
const SECONDS_PER_POLLER = 60 / 300;
/** Assumed: the idle time after which Lambda is back at its first pollers, and the start of a new sandbox. */
const IDLE_SECONDS = 60;
const COLD_START_SECONDS = 1;

export interface QueuedMessage {
  readonly id: string;
  readonly body: string;
  readonly sentAt: number;
  deliveries: number;
}

export interface Delivery {
  readonly message: QueuedMessage;
  /** When the message comes back unless it is handled. */
  visibleAt: number;
}

/** What the queues of an account share. */
export interface Account {
  readonly timeline: Timeline;
  /** How many more functions may run. */
  freeConcurrency: number;
  /** The end of an outage of SQS. */
  readonly downUntil: { readonly sqs: number };
  note(event: string): void;
  enqueue(queueId: string, message: QueuedMessage): void;
  /** Ends, with whether the message was handled, when the function returns or is killed. */
  invoke(queueId: string, delivery: Delivery): Promise<boolean>;
}

/** A queue with its event source mapping. */
export class Poller {
  readonly #ready: QueuedMessage[] = [];
  #running = 0;
  #pollers = FIRST_POLLERS;
  #sandboxes = 0;
  #lastBusyAt = 0;
  #isWaiting = false;

  constructor(
    private readonly account: Account,
    private readonly id: string,
    private readonly queue: () => DeployedQueue,
  ) {}

  add(message: QueuedMessage): void {
    if (this.#running === 0 && this.account.timeline.now - this.#lastBusyAt > IDLE_SECONDS)
      this.#pollers = FIRST_POLLERS;
    this.#ready.push(message);
    this.#poll();
  }

  #poll(): void {
    const { timeline, downUntil } = this.account;
    while (this.#ready.length > 0 && this.#running < this.queue().concurrency) {
      const isDown = timeline.now < downUntil.sqs;
      if (isDown) this.account.note("sqs outage");
      if (isDown || this.#running >= this.#pollers) {
        if (!this.#isWaiting)
          this.#pollAfter(isDown ? downUntil.sqs - timeline.now + 0.001 : SECONDS_PER_POLLER, Number(!isDown));
        return;
      }
      void this.#receive(this.#ready.shift() as QueuedMessage);
    }
  }

  #pollAfter(seconds: number, morePollers: number): void {
    this.#isWaiting = true;
    this.account.timeline.after(seconds, () => {
      this.#isWaiting = false;
      this.#pollers += morePollers;
      this.#poll();
    });
  }

  async #receive(message: QueuedMessage): Promise<void> {
    const { account } = this;
    const { timeline } = account;
    const { retentionSeconds, redrive, visibilitySeconds } = this.queue();
    if (timeline.now - message.sentAt > retentionSeconds) return;
    if (redrive && message.deliveries >= redrive.deliveries) {
      account.note("dead letter");
      return account.enqueue(redrive.to, { ...message, deliveries: 0 });
    }
    message.deliveries++;
    const delivery = { message, visibleAt: timeline.now + visibilitySeconds };
    let isHandled = false;
    // The worst case: a throttled delivery counts as one, and its message waits out its whole visibility timeout.
    if (account.freeConcurrency <= 0) account.note("throttled");
    else {
      account.freeConcurrency--;
      if (++this.#running > this.#sandboxes) {
        this.#sandboxes++;
        await timeline.sleep(COLD_START_SECONDS);
      }
      isHandled = (await account.invoke(this.id, delivery)) && timeline.now >= account.downUntil.sqs;
      account.freeConcurrency++;
      this.#running--;
      this.#lastBusyAt = timeline.now;
      this.#poll();
    }
    if (!isHandled) timeline.after(Math.max(delivery.visibleAt - timeline.now, 0), () => this.add(message));
  }
}
