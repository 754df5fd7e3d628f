// The last variable, of weight 1 and in the last block, is the one that makes polynomials homogeneous.
// Setting it to 1 keeps the terms of a homogeneous polynomial in order, and turns a basis into a basis.

import { basisMonomials } from "./basis";
import { Monomial, variableCount } from "./monomial";
import { Row } from "./row";
import { spend } from "./work";

let scratch = changetype<Monomial>(0);

export function startHomogenization(): void {
  scratch = Monomial.create();
}

function lastExponent(polynomial: Row, term: i32): i32 {
  return basisMonomials.at(polynomial.term(term)).exponent(variableCount - 1);
}

function setLastExponent(polynomial: Row, term: i32, exponent: i32): void {
  if (exponent === lastExponent(polynomial, term)) return;
  scratch.copyFrom(basisMonomials.at(polynomial.term(term)));
  scratch.setCheckedExponent(variableCount - 1, exponent);
  scratch.complete();
  polynomial.setTerm(term, basisMonomials.insert(scratch));
  spend(16);
}

export function homogenize(polynomial: Row): void {
  let degree = 0;
  for (let term = 0; term < polynomial.length; term++) {
    degree = max(degree, basisMonomials.at(polynomial.term(term)).degree);
  }
  for (let term = 0; term < polynomial.length; term++) {
    setLastExponent(polynomial, term, degree - basisMonomials.at(polynomial.term(term)).degree);
  }
}

/** Divides by the highest power of the last variable that it can. */
export function saturate(polynomial: Row): void {
  let power = i32.MAX_VALUE;
  for (let term = 0; term < polynomial.length; term++) power = min(power, lastExponent(polynomial, term));
  if (!power) return;
  for (let term = 0; term < polynomial.length; term++) {
    setLastExponent(polynomial, term, lastExponent(polynomial, term) - power);
  }
}

export function dehomogenize(polynomial: Row): void {
  for (let term = 0; term < polynomial.length; term++) setLastExponent(polynomial, term, 0);
}
