/** Square and multiply, for an exponent that is not negative. */
export function repeatedProduct<T>(base: T, exponent: number, one: T, mul: (a: T, b: T) => T): T {
  if (!Number.isInteger(exponent) || exponent < 0) {
    throw new RangeError(`the exponent ${exponent} is not a natural number`);
  }
  let result = one;
  let square = base;
  for (let rest = exponent; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = mul(result, square);
    if (rest > 1) square = mul(square, square);
  }
  return result;
}
