import { DivisionByZero, type Field } from "../../arithmetic/field.ts";
import type { PrimeField } from "../../arithmetic/prime-field.ts";
import type { Rational } from "../../arithmetic/rational.ts";

/** A value on a tape: its slot, and what it came to at the point of recording. */
export interface Recorded {
  readonly slot: number;
  readonly value: number;
}

const [ADD, SUBTRACT, MULTIPLY, INVERT, INTEGER, INPUT] = [0, 1, 2, 3, 4, 5];

/**
 * A prime field that records its arithmetic. A polynomial system built over it once can be evaluated at other points
 * and primes without building it again. The point of recording is random, so what vanishes there is taken for zero.
 */
export class Tape implements Field<Recorded> {
  readonly zero: Recorded;
  readonly one: Recorded;
  readonly characteristic: number;
  readonly field: PrimeField;
  /** Three numbers for each slot: the operation and its operands. */
  private readonly steps: number[] = [];
  private readonly integers: bigint[] = [];
  private readonly integerSlots = new Map<bigint, Recorded>();
  private inputCount = 0;

  constructor(field: PrimeField) {
    this.field = field;
    this.characteristic = field.prime;
    this.zero = this.fromInteger(0);
    this.one = this.fromInteger(1);
  }

  /** The next input of `run`, with its value for now. */
  input(value: number): Recorded {
    return this.record(INPUT, this.inputCount++, 0, value);
  }

  /** Every slot's value, or null if a divisor vanishes. */
  run(field: PrimeField, inputs: ArrayLike<number>): Int32Array | null {
    const { steps } = this;
    const values = new Int32Array(steps.length / 3);
    for (let slot = 0; slot < values.length; slot++) {
      const operation = steps[3 * slot];
      const a = steps[3 * slot + 1];
      const b = steps[3 * slot + 2];
      if (operation === MULTIPLY) values[slot] = field.mul(values[a], values[b]);
      else if (operation === ADD) values[slot] = field.add(values[a], values[b]);
      else if (operation === SUBTRACT) values[slot] = field.sub(values[a], values[b]);
      else if (operation === INPUT) values[slot] = inputs[a];
      else if (operation === INTEGER) values[slot] = field.fromInteger(this.integers[a]);
      else if (values[a] === 0) return null;
      else values[slot] = field.inv(values[a]);
    }
    return values;
  }

  fromInteger(value: number | bigint): Recorded {
    const integer = BigInt(value);
    let recorded = this.integerSlots.get(integer);
    if (!recorded) {
      recorded = this.record(INTEGER, this.integers.push(integer) - 1, 0, this.field.fromInteger(integer));
      this.integerSlots.set(integer, recorded);
    }
    return recorded;
  }

  fromRational({ num, den }: Rational): Recorded {
    return this.div(this.fromInteger(num), this.fromInteger(den));
  }

  add(a: Recorded, b: Recorded): Recorded {
    if (a.value === 0) return b;
    return b.value === 0 ? a : this.record(ADD, a.slot, b.slot, this.field.add(a.value, b.value));
  }

  sub(a: Recorded, b: Recorded): Recorded {
    return b.value === 0 ? a : this.record(SUBTRACT, a.slot, b.slot, this.field.sub(a.value, b.value));
  }

  neg(a: Recorded): Recorded {
    return this.sub(this.zero, a);
  }

  mul(a: Recorded, b: Recorded): Recorded {
    if (a.value === 0 || b === this.one) return a;
    if (b.value === 0 || a === this.one) return b;
    return this.record(MULTIPLY, a.slot, b.slot, this.field.mul(a.value, b.value));
  }

  div(a: Recorded, b: Recorded): Recorded {
    return this.mul(a, this.inv(b));
  }

  inv(a: Recorded): Recorded {
    if (a.value === 0) throw new DivisionByZero();
    if (a === this.one) return a;
    let inverse = this.inverses.get(a);
    if (!inverse) {
      inverse = this.record(INVERT, a.slot, 0, this.field.inv(a.value));
      this.inverses.set(a, inverse);
    }
    return inverse;
  }

  private readonly inverses = new Map<Recorded, Recorded>();

  pow(a: Recorded, exponent: number): Recorded {
    if (exponent < 0) return this.pow(this.inv(a), -exponent);
    if (exponent <= 1) return exponent === 0 ? this.one : a;
    const half = this.pow(a, exponent >> 1);
    return this.mul(this.mul(half, half), exponent % 2 ? a : this.one);
  }

  isZero(a: Recorded): boolean {
    return a.value === 0;
  }

  equals(a: Recorded, b: Recorded): boolean {
    return a.value === b.value;
  }

  format(a: Recorded): string {
    return String(a.value);
  }

  private record(operation: number, a: number, b: number, value: number): Recorded {
    return { slot: this.steps.push(operation, a, b) / 3 - 1, value };
  }
}
