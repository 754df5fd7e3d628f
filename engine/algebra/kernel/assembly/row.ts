import { allocate, allocateScratch } from "./heap";

const HEADER: usize = 16;

/**
 * A polynomial, whose terms index a monomial table, or a row of a matrix, whose terms are columns.
 * The multiples of a polynomial share its coefficients.
 */
@unmanaged
export class Row {
  length: i32;
  coefficients: usize;
  /** Numbers the coefficient arrays: the inputs first, then those derived from them. */
  origin: i32;
  /** Where the recorder wrote this row's columns, or -1. */
  placement: i32;

  static lasting(length: i32, coefficients: usize, origin: i32): Row {
    return changetype<Row>(allocate(HEADER + 4 * <u64>length)).initialize(length, coefficients, origin);
  }

  static inMatrix(length: i32, coefficients: usize, origin: i32): Row {
    return changetype<Row>(allocateScratch(HEADER + 4 * <u64>length)).initialize(length, coefficients, origin);
  }

  private initialize(length: i32, coefficients: usize, origin: i32): Row {
    this.length = length;
    this.coefficients = coefficients;
    this.origin = origin;
    this.placement = -1;
    return this;
  }

  @inline get terms(): usize {
    return changetype<usize>(this) + HEADER;
  }

  @inline term(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + 4 * index, HEADER);
  }

  @inline setTerm(index: i32, term: i32): void {
    store<i32>(changetype<usize>(this) + 4 * index, term, HEADER);
  }

  @inline coefficient(index: i32): u32 {
    return load<u32>(this.coefficients + 4 * index);
  }

  @inline setCoefficient(index: i32, coefficient: u32): void {
    store<u32>(this.coefficients + 4 * index, coefficient);
  }
}
