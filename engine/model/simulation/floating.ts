import type { Rational } from "../../algebra/arithmetic/rational.ts";
import { parseDecimal } from "../parse.ts";

const bitLength = (value: bigint) => value.toString(16).length * 4;

/** A double within rounding of the fraction, even if its numerator or denominator alone would overflow. */
export function toDouble({ num, den }: Rational): number {
  const [top, bottom] = [Number(num), Number(den)];
  if (Number.isSafeInteger(top) && Number.isSafeInteger(bottom)) return top / bottom;
  const shift = 25 + Math.ceil((bitLength(den) - bitLength(num)) * Math.log10(2));
  const digits = shift >= 0 ? (num * 10n ** BigInt(shift)) / den : num / (den * 10n ** BigInt(-shift));
  return Number(`${digits}e${-shift}`);
}

/** The shortest decimal that rounds to a finite double. */
export function fromDouble(value: number): Rational {
  return parseDecimal(String(value));
}
