import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";

/** A point and directions modulo a prime. */
export class AffineSpace {
  readonly directions: RowSpace;
  private readonly basis: (readonly number[])[] = [];

  constructor(
    private readonly field: PrimeField,
    readonly origin: readonly number[],
    private readonly random: Random,
  ) {
    this.directions = new RowSpace(field, origin.length);
  }

  /**
   * Adds the directions that `directionAt` gives at points of the space, until it gives no new one at a random point.
   * For a vector field, this makes the smallest affine space that no solution leaves. The last call is at that random
   * point. Returns false at once if a call gives null.
   */
  close(directionAt: (point: readonly number[]) => readonly number[] | null): boolean {
    let point = this.randomPoint();
    for (let isRandom = true; ; ) {
      const direction = directionAt(point);
      if (!direction) return false;
      const grew = this.add(direction);
      if (!grew && isRandom) return true;
      // A step along the new direction mostly finds the next one, and costs far less than a random point.
      if (grew) this.move(point, direction);
      else point = this.randomPoint();
      isRandom = !grew;
    }
  }

  /** The smallest affine space that holds the image of this one, or null if the map gives null. */
  image(map: (point: readonly number[]) => readonly number[] | null): AffineSpace | null {
    const origin = map(this.randomPoint());
    if (!origin) return null;
    const image = new AffineSpace(this.field, origin, this.random);
    for (;;) {
      const other = map(this.randomPoint());
      if (!other) return null;
      if (!image.add(other.map((value, index) => this.field.sub(value, origin[index])))) return image;
    }
  }

  private add(direction: readonly number[]): boolean {
    const isNew = this.directions.add(direction);
    if (isNew) this.basis.push(direction);
    return isNew;
  }

  private randomPoint(): number[] {
    const point = [...this.origin];
    for (const direction of this.basis) this.move(point, direction);
    return point;
  }

  private move(point: number[], direction: readonly number[]): void {
    const { field } = this;
    const distance = field.random(this.random);
    for (let i = 0; i < point.length; i++) point[i] = field.add(point[i], field.mul(distance, direction[i]));
  }
}
