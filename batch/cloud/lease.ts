import { limitOf, type Settled } from "../outcome.ts";
import type { JobLimits } from "../reuse.ts";
import type { Invocation } from "./invocation.ts";
import { writeDeath } from "./ledger.ts";
import type { MessageOf } from "./messages.ts";
import { TransientError } from "./services.ts";

/** Work that has killed this many workers needs a larger function. */
const DEATHS_BEFORE_HANDING_ON = 2;
/** Work that has killed this many large workers is given up. Fewer could be bad luck. */
export const MOST_DEATHS = 5;
/** The share of its life after which a lease is renewed. Two renewals in a row may then fail. */
const RENEWAL_SHARE = 1 / 3;
/** An invocation that has waited longer than this for AWS did not give its work the time that it should have. */
const TOLERATED_PAUSE_SECONDS = 10;

interface LeaseDocument {
  readonly messageId: string;
  /** One more than the holders that died. */
  readonly attempt: number;
  /** Release 0.1.0 did not store it. */
  readonly takenAt?: number;
  readonly expiresAt: number;
  readonly isHandedOn: boolean;
}

type Work = MessageOf<"job" | "replay" | "task" | "compare">;

/**
 * A claim on work, which spares duplicates from computing it again and counts the holders that died. No result depends
 * on who holds it, since results are written once.
 */
export class Lease {
  readonly #invocation: Invocation;
  readonly #key: string;
  readonly #takenAt: number;
  readonly #deaths: number;
  #expiresAt = 0;

  private constructor(invocation: Invocation, key: string, deaths: number) {
    this.#invocation = invocation;
    this.#key = key;
    this.#deaths = deaths;
    this.#takenAt = invocation.cloud.clock.now();
  }

  /** "handed-on": the work is too large for this function, as an earlier holder found or showed by dying. */
  static async take(invocation: Invocation, work: Work, key: string): Promise<Lease | "busy" | "handed-on"> {
    const { cloud, queue, watchdogSeconds } = invocation;
    const first = new Lease(invocation, key, 0);
    const lease = (await cloud.write(key, first.#extended(), { ifAbsent: true }))
      ? first
      : await Lease.#takeOver(invocation, work, key);
    if (typeof lease === "string") return lease;
    // What is computed from here on is worth waiting for. Giving up would also look like a death to the next holder.
    cloud.insist(watchdogSeconds);
    if (queue === "largeTasks" || lease.#deaths < DEATHS_BEFORE_HANDING_ON) return lease;
    await lease.handOn();
    return "handed-on";
  }

  static async #takeOver(invocation: Invocation, work: Work, key: string): Promise<Lease | "busy" | "handed-on"> {
    const { cloud, messageId, watchdogSeconds } = invocation;
    const found = await cloud.readVersioned<LeaseDocument>(key);
    if (found === null) return "busy";
    const { attempt, expiresAt, takenAt = expiresAt, isHandedOn, messageId: holder } = found.document;
    if (isHandedOn) return "handed-on";
    const hasExpired = expiresAt <= cloud.clock.now();
    // A message that is back before its own lease expires was given back by its handler, which therefore lived.
    if (!hasExpired && holder !== messageId) return "busy";
    const next = new Lease(invocation, key, hasExpired ? attempt : attempt - 1);
    if (!(await cloud.write(key, next.#extended(), { ifVersion: found.version }))) return "busy";
    const latestDeath = expiresAt - watchdogSeconds * (1 - RENEWAL_SHARE);
    if (hasExpired) await writeDeath(invocation, work, Math.max(latestDeath - takenAt, 0));
    return next;
  }

  get hadDeaths(): boolean {
    return this.#deaths > 0;
  }

  get isHopeless(): boolean {
    return this.#deaths >= MOST_DEATHS;
  }

  async renew(): Promise<void> {
    const { cloud, watchdogSeconds } = this.#invocation;
    const isDue = this.#expiresAt - cloud.clock.now() < watchdogSeconds * (1 - RENEWAL_SHARE);
    if (isDue) await cloud.write(this.#key, this.#extended());
  }

  /** Hands the work on if it stopped at a limit of this function, short of what was asked. Says whether it did. */
  async handOnIfCutShort(settled: Settled, applied: JobLimits, asked: JobLimits): Promise<boolean> {
    const { cloud, queue } = this.#invocation;
    const lacksTime = limitOf(settled) === "time" && applied.timeoutSeconds !== asked.timeoutSeconds;
    const lacksMemory = limitOf(settled) === "memory" && applied.memoryMegabytes !== asked.memoryMegabytes;
    if (queue === "largeTasks") {
      if (lacksTime && cloud.secondsPaused > TOLERATED_PAUSE_SECONDS)
        throw new TransientError("an outage took the time");
      return false;
    }
    if (lacksTime || lacksMemory) await this.handOn();
    return lacksTime || lacksMemory;
  }

  async handOn(): Promise<void> {
    await this.#invocation.cloud.write(this.#key, { ...this.#extended(), isHandedOn: true });
  }

  release(): Promise<void> {
    return this.#invocation.cloud.remove([this.#key]);
  }

  #extended(): LeaseDocument {
    const { cloud, watchdogSeconds, messageId } = this.#invocation;
    this.#expiresAt = cloud.clock.now() + watchdogSeconds;
    return {
      messageId,
      attempt: this.#deaths + 1,
      takenAt: this.#takenAt,
      expiresAt: this.#expiresAt,
      isHandedOn: false,
    };
  }
}
