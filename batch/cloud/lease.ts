import type { Invocation } from "./invocation.ts";

interface LeaseDocument {
  readonly messageId: string;
  readonly attempt: number;
  readonly expiresAt: number;
  readonly isHandedOn: boolean;
}

/**
 * A claim on work, which spares duplicates from computing it again and counts the attempts that died. Nothing but
 * cost depends on it: results are written once whoever holds it.
 */
export class Lease {
  readonly attempt: number;
  readonly #invocation: Invocation;
  readonly #key: string;
  #expiresAt = 0;

  private constructor(invocation: Invocation, key: string, attempt: number) {
    this.#invocation = invocation;
    this.#key = key;
    this.attempt = attempt;
  }

  /** "handed-on": an earlier holder found the work too large for this function. */
  static async take(invocation: Invocation, key: string): Promise<Lease | "busy" | "handed-on"> {
    const { cloud } = invocation;
    const first = new Lease(invocation, key, 1);
    if (await cloud.write(key, first.#extended(), { ifAbsent: true })) return first;
    const found = await cloud.readVersioned<LeaseDocument>(key);
    if (found?.document.isHandedOn) return "handed-on";
    if (found === null || isHeldByOther(invocation, found.document)) return "busy";
    const next = new Lease(invocation, key, found.document.attempt + 1);
    return (await cloud.write(key, next.#extended(), { ifVersion: found.version })) ? next : "busy";
  }

  static async isHeld(invocation: Invocation, key: string): Promise<boolean> {
    const lease = await invocation.cloud.read<LeaseDocument>(key);
    return lease !== null && !lease.isHandedOn && isHeldByOther(invocation, lease);
  }

  async renew(): Promise<void> {
    const { cloud, watchdogSeconds } = this.#invocation;
    if (this.#expiresAt - cloud.clock.now() < (watchdogSeconds * 2) / 3) await cloud.write(this.#key, this.#extended());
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
    return { messageId, attempt: this.attempt, expiresAt: this.#expiresAt, isHandedOn: false };
  }
}

/** A message that comes back takes over its own lease: its last delivery has most likely failed. */
function isHeldByOther({ cloud, messageId }: Invocation, lease: LeaseDocument): boolean {
  return lease.messageId !== messageId && lease.expiresAt > cloud.clock.now();
}
