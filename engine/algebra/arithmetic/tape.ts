import { WorkLimitExceeded } from "../../errors.ts";
import { DivisionByZero, type Field } from "./field.ts";
import type { PrimeField } from "./prime-field.ts";
import type { Rational } from "./rational.ts";
import {
  ADD,
  CALL,
  CALL_RESULT,
  type Call,
  INPUT,
  INTEGER,
  INVERT,
  MULTIPLY,
  SUBTRACT,
  type Subroutine,
  TapeProgram,
} from "./tape-program.ts";

/** About 400 MB. */
const MAX_STEPS = 2 ** 24;

/** A value on a tape: its slot, and what it came to at the point of recording. */
export interface Recorded {
  readonly slot: number;
  readonly value: number;
}

/**
 * A prime field that records its arithmetic. What is computed over it once can be evaluated at other points and
 * primes at the cost of the arithmetic alone. The point of recording is random, so what vanishes there is taken for zero.
 */
export class Tape implements Field<Recorded> {
  readonly zero: Recorded;
  readonly one: Recorded;
  readonly characteristic: number;
  readonly field: PrimeField;
  private readonly steps: number[] = [];
  private readonly integers: bigint[] = [];
  private readonly calls: Call[] = [];
  private readonly integerSlots = new Map<number | bigint, Recorded>();
  private readonly inverses = new Map<Recorded, Recorded>();
  private inputCount = 0;

  constructor(field: PrimeField) {
    this.field = field;
    this.characteristic = field.prime;
    this.zero = this.fromInteger(0);
    this.one = this.fromInteger(1);
  }

  /** Whether the prime divides an integer that was asked for, which the recording then took for zero. */
  get isUnlucky(): boolean {
    const prime = BigInt(this.field.prime);
    return this.integers.some((value) => value !== 0n && value % prime === 0n);
  }

  /** The next input of the programs, with its value for now. */
  input(value: number): Recorded {
    return this.record(INPUT, this.inputCount++, 0, value);
  }

  /** Records a subroutine as one step. `results` are what it gives at the point of recording. */
  call(subroutine: Subroutine, inputs: readonly Recorded[], results: readonly number[]): Recorded[] {
    const index = this.calls.push({ subroutine, inputs: inputs.map(({ slot }) => slot) }) - 1;
    const { slot } = this.record(CALL, index, 0, 0);
    return results.map((value, place) => this.record(CALL_RESULT, slot, place, value));
  }

  /** Computes these values for other inputs and primes, and skips all that they do not need. */
  program(wanted: readonly Recorded[]): TapeProgram {
    const { steps, integers, calls } = this;
    return new TapeProgram(
      { steps, integers, calls },
      wanted.map(({ slot }) => slot),
    );
  }

  fromInteger(value: number | bigint): Recorded {
    const key = Number.isSafeInteger(Number(value)) ? Number(value) : value;
    let recorded = this.integerSlots.get(key);
    if (!recorded) {
      recorded = this.record(INTEGER, this.integers.push(BigInt(value)) - 1, 0, this.field.fromInteger(value));
      this.integerSlots.set(key, recorded);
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
    if (this.steps.length >= 3 * MAX_STEPS) throw new WorkLimitExceeded("a recorded computation");
    return { slot: this.steps.push(operation, a, b) / 3 - 1, value };
  }
}
