import { WorkLimitExceeded } from "../../errors.ts";

/** What a search may still spend, in multiplications modulo a prime or their equal in time. */
export class Work {
  constructor(private left: number) {}

  spend(amount: number): void {
    this.left -= amount;
    if (this.left < 0) throw new WorkLimitExceeded("the search for a locally identifiable model");
  }
}
