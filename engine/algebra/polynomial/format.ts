import type { Field } from "../arithmetic/field.ts";

export interface Term<T> {
  exponents: number[];
  coefficient: T;
}

/** A coefficient as text. The magnitude has its own brackets if it is a sum. */
export interface SignedText {
  isNegative: boolean;
  magnitude: string;
}

export function degreeOfTerm({ exponents }: Term<unknown>): number {
  return exponents.reduce((sum, exponent) => sum + exponent, 0);
}

/** Highest total degree first, as in `3/2*a^2*b - c + 1`. */
export function formatTerms<T>(field: Field<T>, variables: readonly string[], terms: Term<T>[]): string {
  const written = terms
    .map((term) => ({ term, degree: degreeOfTerm(term) }))
    .sort((a, b) => b.degree - a.degree)
    .map(({ term: { exponents, coefficient } }) => {
      const text = field.format(coefficient);
      const isSum = /.[+-]/.test(text);
      const isNegative = !isSum && text.startsWith("-");
      return {
        exponents,
        coefficient: { isNegative, magnitude: isSum ? `(${text})` : text.slice(isNegative ? 1 : 0) },
      };
    });
  return joinTerms(variables, written);
}

export function joinTerms(variables: readonly string[], terms: readonly Term<SignedText>[]): string {
  const pieces = terms.map(({ exponents, coefficient: { isNegative, magnitude } }, index) => {
    const factors: string[] = [];
    for (let column = 0; column < variables.length; column++) {
      const exponent = exponents[column];
      if (exponent !== 0) factors.push(exponent === 1 ? variables[column] : `${variables[column]}^${exponent}`);
    }
    if (magnitude !== "1" || factors.length === 0) factors.unshift(magnitude);
    const [plus, minus] = index === 0 ? ["", "-"] : [" + ", " - "];
    return (isNegative ? minus : plus) + factors.join("*");
  });
  return pieces.join("") || "0";
}
