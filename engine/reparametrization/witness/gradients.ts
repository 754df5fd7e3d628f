import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { gradientAt } from "../../identifiability/points.ts";

/** Gradients in the states at one random point modulo a prime, which can only make a rank too small. */
export class Gradients {
  private readonly field: PrimeField;
  private readonly point = new Map<string, number>();
  private readonly states: readonly string[];
  private readonly random: Random;

  constructor(states: readonly string[], random: Random) {
    this.states = states;
    this.random = random;
    this.field = randomPrimeField(random);
  }

  of(f: RationalFunction): number[] {
    const { field, point } = this;
    for (const name of f.variables) if (!point.has(name)) point.set(name, field.random(this.random));
    return gradientAt(f, field, point, this.states);
  }

  span(rows: readonly number[][] = []): RowSpace {
    const space = new RowSpace(this.field, this.states.length);
    for (const row of rows) space.add(row);
    return space;
  }
}
