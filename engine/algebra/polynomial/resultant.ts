import { Polynomial } from "./polynomial.ts";

/** Expansion by minors takes 2^n * n products, but none larger than the answer, and no division. */
const MAX_MINOR_EXPANSION = 8;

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
  if (bDegree === 0) return b.pow(aDegree);
  if (bDegree === 1) return resultantWithLinear(a, b, name);
  if (aDegree > MAX_MINOR_EXPANSION) return subresultants(a, b, name).resultant;
  return determinantByMinors(bezoutMatrix(a, b, name));
}

/** For b = u * name + v: the value of a at -v / u times (-u)^deg a, by Horner's rule. */
function resultantWithLinear<T>(a: Polynomial<T>, b: Polynomial<T>, name: string): Polynomial<T> {
  const [constant, slope] = b.coefficientsIn(name);
  const negatedSlope = slope.neg();
  let power = Polynomial.one(a.field);
  return a.coefficientsIn(name).reduceRight((sum, coefficient) => {
    power = power.mul(negatedSlope);
    return sum.mul(constant).add(coefficient.mul(power));
  });
}

/** For deg a >= deg b >= 1: the hybrid Bézout matrix, of size deg a, whose determinant is the resultant. */
function bezoutMatrix<T>(a: Polynomial<T>, b: Polynomial<T>, name: string): Polynomial<T>[][] {
  const zero = Polynomial.zero(a.field);
  const high = a.coefficientsIn(name);
  const low = b.coefficientsIn(name);
  const size = high.length - 1;
  const gap = high.length - low.length;
  const shifted = (shift: number) => Array.from({ length: size }, (_, power) => low[power - shift] ?? zero);
  const rows = Array.from({ length: gap }, (_, shift) => shifted(shift));
  // Each further row is the one before times the variable, plus multiples of a and b that cancel its top.
  const aligned = shifted(gap);
  let previous: Polynomial<T>[] = [];
  for (let top = size; top > gap; top--) {
    previous = aligned.map((entry, power) =>
      (previous[power - 1] ?? zero).add(high[top].mul(entry)).sub(low[top - gap].mul(high[power])),
    );
    rows.push(previous);
  }
  return rows;
}

/** Of a square matrix with at least one row and at most about ten. */
function determinantByMinors<T>(matrix: readonly (readonly Polynomial<T>[])[]): Polynomial<T> {
  const { field } = matrix[0][0];
  // By the set of its columns, each minor of the rows so far.
  let minors = new Map([[0, Polynomial.one(field)]]);
  for (const row of matrix) {
    const next = new Map<number, Polynomial<T>>();
    for (const [columns, minor] of minors) {
      let isNegated = false;
      for (let column = row.length - 1; column >= 0; column--) {
        const larger = columns | (1 << column);
        if (larger === columns) isNegated = !isNegated;
        else if (!row[column].isZero()) {
          const product = minor.mul(isNegated ? row[column].neg() : row[column]);
          next.set(larger, next.get(larger)?.add(product) ?? product);
        }
      }
    }
    minors = next;
  }
  return minors.get(2 ** matrix.length - 1) ?? Polynomial.zero(field);
}
