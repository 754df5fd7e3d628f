import type { PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import type { Queries } from "./black-box.ts";

/** Black boxes cost least for each point in batches of this size or more. */
export const BATCH_SIZE = 8;
/** This many unlucky points for one purpose mean an unlucky prime. */
export const UNLUCKY_LIMIT = 16;

/** A point that is evaluated at most once, however many outputs need it. */
export interface Site {
  point: number[];
  values?: Int32Array | null;
}

/** The work on one output. It yields sites, and resumes once they are evaluated. */
export type Probe<Result> = Generator<Site[], Result, void>;

export interface Budget {
  evaluations: number;
}

/** Runs the probes of many outputs side by side modulo one prime, sharing their evaluations. */
export class ProbeRunner {
  readonly field: PrimeField;
  private readonly variableCount: number;
  private readonly random: Random;
  private readonly budget: Budget;

  constructor(field: PrimeField, variableCount: number, random: Random, budget: Budget) {
    this.field = field;
    this.variableCount = variableCount;
    this.random = random;
    this.budget = budget;
  }

  randomPoint(): number[] {
    return Array.from({ length: this.variableCount }, () => this.field.random(this.random));
  }

  /** Evaluated random sites; null if the prime seems unlucky or the budget is spent. */
  *luckySites(count: number): Queries<Site[] | null> {
    const lucky: Site[] = [];
    for (let round = 0; round < UNLUCKY_LIMIT && lucky.length < count; round++) {
      if (count - lucky.length > this.budget.evaluations) return null;
      const sites = Array.from({ length: count - lucky.length }, () => ({
        point: this.randomPoint(),
      }));
      yield* this.evaluate(sites);
      lucky.push(...sites.filter((site: Site) => site.values));
    }
    return lucky.length === count ? lucky : null;
  }

  /** The probes' results. Those that would leave less than `reserve` of the budget are left out. */
  *together<Key, Result>(probes: ReadonlyMap<Key, Probe<Result>>, reserve = 0): Queries<Map<Key, Result>> {
    const results = new Map<Key, Result>();
    let running = [...probes];
    while (running.length > 0) {
      const requests = [];
      for (const [key, probe] of running) {
        const step = probe.next();
        if (step.done) results.set(key, step.value);
        else requests.push({ key, probe, sites: step.value.filter((s) => s.values === undefined) });
      }
      const batch = new Set<Site>();
      running = [];
      for (const { key, probe, sites } of requests.sort((a, b) => a.sites.length - b.sites.length)) {
        const added = sites.filter((site) => !batch.has(site));
        const left = this.budget.evaluations - batch.size - added.length;
        if (added.length > 0 && left < reserve) continue;
        for (const site of added) batch.add(site);
        running.push([key, probe]);
      }
      if (batch.size > 0) yield* this.evaluate([...batch]);
    }
    return results;
  }

  private *evaluate(sites: Site[]): Queries<void> {
    this.budget.evaluations -= sites.length;
    const evaluations = yield { field: this.field, points: sites.map((site) => site.point) };
    for (const [index, site] of sites.entries()) {
      const values = evaluations[index];
      site.values = values ? Int32Array.from(values) : null;
    }
  }
}
