import { WorkLimitExceeded } from "../../errors.ts";

/** Rebuilding and measuring one node of a formula takes about as long as this many multiplications. */
export const NODE_WORK = 400;
/** The same for one term of a substitution or a quotient, with its share of the gcds. */
export const TERM_WORK = 3000;

/** What a search may still spend, in multiplications modulo a prime or their equal in time. */
export class Work {
  constructor(private left: number) {}

  spend(amount: number): void {
    this.left -= amount;
    if (this.left < 0) throw new WorkLimitExceeded("the search for a locally identifiable model");
  }
}

/** Runs a search that keeps its own findings, until it ends or its work is spent. */
export function untilSpent(search: () => void): void {
  try {
    search();
  } catch (error) {
    if (!(error instanceof WorkLimitExceeded)) throw error;
  }
}
