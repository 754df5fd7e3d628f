import { type PackedSupport, unpackSupport, unpackWords } from "./packing.ts";

/** A basis as JSON. Its text is several times as large, so that is made only while it is written. */
export interface PackedBasis {
  readonly variables: readonly string[];
  readonly characteristic: number;
  readonly support: PackedSupport;
  /** Packed residues, or over Q a line such as "1 -2/3 5" for each polynomial. */
  readonly coefficients: string | readonly string[];
}

/** Each polynomial, as in `x^2 - 2/3*x*y + 5`. Residues are between 0 and the characteristic. */
export function* basisTexts({ variables, support, coefficients }: PackedBasis): Generator<string> {
  const { starts, monomials, exponents } = unpackSupport(support);
  const residues = typeof coefficients === "string" ? unpackWords(coefficients) : null;
  // Each starts with "*", or is empty.
  const factors = Array.from({ length: exponents.length / variables.length }, (_, monomial) =>
    variables
      .map((name, column) => {
        const exponent = exponents[monomial * variables.length + column];
        if (exponent === 0) return "";
        return exponent === 1 ? `*${name}` : `*${name}^${exponent}`;
      })
      .join(""),
  );
  for (let index = 0; index + 1 < starts.length; index++) {
    const start = starts[index];
    const fractions = residues ? [] : coefficients[index].split(" ");
    let text = factors[monomials[start]].slice(1) || "1";
    for (let term = start + 1; term < starts[index + 1]; term++) {
      const value = residues ? `${residues[term]}` : fractions[term - start];
      const isNegative = value[0] === "-";
      const magnitude = isNegative ? value.slice(1) : value;
      const factor = factors[monomials[term]];
      text += (isNegative ? " - " : " + ") + (magnitude === "1" && factor ? factor.slice(1) : magnitude + factor);
    }
    yield text;
  }
}
