import { Polynomial } from "./polynomial.ts";

/** The remainder of lc(b)^(deg a - deg b + 1) * a on division by b, as polynomials in `name`. */
export function pseudoRemainder<T>(a: Polynomial<T>, b: Polynomial<T>, name: string): Polynomial<T> {
  const tail = b.coefficientsIn(name);
  const leading = tail.pop() as Polynomial<T>;
  let rest = a.coefficientsIn(name);
  while (rest.length > tail.length) {
    const factor = (rest.pop() as Polynomial<T>).neg();
    const shift = rest.length - tail.length;
    rest = rest.map((value, k) =>
      k < shift ? value.mul(leading) : value.mul(leading).add(factor.mul(tail[k - shift])),
    );
  }
  return Polynomial.fromCoefficients(a.field, name, rest);
}

export function leadingCoefficientIn<T>(polynomial: Polynomial<T>, name: string): Polynomial<T> {
  return polynomial.coefficientsIn(name)[polynomial.degreeIn(name)];
}

/**
 * Collins's subresultant sequence, for deg a >= deg b >= 1 in `name`: the resultant, and the last
 * member of positive degree, which is a multiple of the gcd if the resultant is zero.
 */
export function subresultants<T>(
  first: Polynomial<T>,
  second: Polynomial<T>,
  name: string,
): { resultant: Polynomial<T>; last: Polynomial<T> } {
  let [a, b] = [first, second];
  let leading = Polynomial.one(a.field);
  let scale = leading;
  let isNegated = false;
  while (b.degreeIn(name) > 0) {
    const gap = a.degreeIn(name) - b.degreeIn(name);
    if (a.degreeIn(name) % 2 === 1 && b.degreeIn(name) % 2 === 1) isNegated = !isNegated;
    [a, b] = [b, pseudoRemainder(a, b, name).quotient(leading.mul(scale.pow(gap)))];
    leading = leadingCoefficientIn(a, name);
    if (gap > 0) scale = leading.pow(gap).quotient(scale.pow(gap - 1));
  }
  const degree = a.degreeIn(name);
  const value = b.pow(degree).quotient(scale.pow(degree - 1));
  return { resultant: isNegated ? value.neg() : value, last: a };
}

/** The determinant of the Sylvester matrix of a and b as polynomials in `name`. */
export function resultant<T>(a: Polynomial<T>, b: Polynomial<T>, name: string): Polynomial<T> {
  if (a.isZero() || b.isZero()) return Polynomial.zero(a.field);
  const aDegree = a.degreeIn(name);
  const bDegree = b.degreeIn(name);
  if (aDegree < bDegree) {
    const swapped = resultant(b, a, name);
    return (aDegree * bDegree) % 2 === 1 ? swapped.neg() : swapped;
  }
  return bDegree === 0 ? b.pow(aDegree) : subresultants(a, b, name).resultant;
}
