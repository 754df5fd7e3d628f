/** A field as an object of operations over plain immutable values. */
export interface Field<T> {
  readonly zero: T;
  readonly one: T;
  /** 0 for the rationals and their extensions. */
  readonly characteristic: number;
  fromInteger(value: number | bigint): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  neg(a: T): T;
  mul(a: T, b: T): T;
  /** Throws DivisionByZero. */
  div(a: T, b: T): T;
  /** Throws DivisionByZero. */
  inv(a: T): T;
  /** The exponent may be negative. */
  pow(a: T, exponent: number): T;
  isZero(a: T): boolean;
  equals(a: T, b: T): boolean;
  format(a: T): string;
}

export class DivisionByZero extends Error {
  constructor() {
    super("division by zero");
    this.name = "DivisionByZero";
  }
}
