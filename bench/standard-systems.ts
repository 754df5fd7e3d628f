// The families of polynomial systems that Gröbner engines are compared on.
import type { Field } from "../engine/algebra/arithmetic/field.ts";
import { Random } from "../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../engine/algebra/arithmetic/rational.ts";
import { Polynomial } from "../engine/algebra/polynomial/polynomial.ts";

export const names = (count: number) => Array.from({ length: count }, (_, index) => `x${index + 1}`);

const unknowns = (count: number) => names(count).map((name) => Polynomial.variable(QQ, name));
const whole = (value: number) => Polynomial.constant(QQ, rational(value));
const sum = (terms: Polynomial[]) => Polynomial.sum(QQ, terms);
const product = (factors: Polynomial[]) => factors.reduce((left, right) => left.mul(right));

/** Katsura's system, with 2^(size - 1) solutions. */
export function katsura<Element>(field: Field<Element>, size: number): Polynomial<Element>[] {
  const variables = names(size);
  const u = (index: number) =>
    Math.abs(index) < size ? Polynomial.variable(field, variables[Math.abs(index)]) : Polynomial.zero(field);
  const range = Array.from({ length: 2 * size - 1 }, (_, index) => index - size + 1);
  const total = (term: (index: number) => Polynomial<Element>) => Polynomial.sum(field, range.map(term));
  const quadrics = variables.slice(1).map((_, m) => total((l) => u(l).mul(u(m - l))).sub(u(m)));
  return [total(u).sub(Polynomial.one(field)), ...quadrics];
}

/** The cyclic roots. */
function cyclic(size: number): Polynomial[] {
  const x = unknowns(size);
  const runs = (length: number) => x.map((_, start) => product([...x, ...x].slice(start, start + length)));
  return [...x.slice(1).map((_, index) => sum(runs(index + 1))), product(x).sub(whole(1))];
}

/** Morgan's system from economics. */
function eco(size: number): Polynomial[] {
  const x = unknowns(size);
  const [rest, last] = [x.slice(0, -1), x[size - 1]];
  const pairsApart = (gap: number) => rest.slice(gap).map((right, index) => right.mul(rest[index]));
  const cubics = rest.map((first, k) =>
    sum([first, ...pairsApart(k + 1)])
      .mul(last)
      .sub(whole(k + 1)),
  );
  return [...cubics, sum([...rest, whole(1)])];
}

/** Noonburg's neural network. */
function noon(size: number): Polynomial[] {
  const x = unknowns(size);
  const otherSquares = (own: Polynomial) => sum(x.filter((other) => other !== own).map((other) => other.mul(other)));
  return x.map((own) => otherSquares(own).mul(whole(10)).sub(whole(11)).mul(own).add(whole(10)));
}

/** Quadrics with every monomial. */
function quadrics(size: number, count: number, coefficient: () => Polynomial): Polynomial[] {
  const factors = [whole(1), ...unknowns(size)];
  const monomials = factors.flatMap((left, index) => factors.slice(index).map((right) => left.mul(right)));
  return Array.from({ length: count }, () => sum(monomials.map((monomial) => monomial.mul(coefficient()))));
}

/** With seeded coefficients from -100 to 100. */
function dense(size: number): Polynomial[] {
  const random = new Random(1);
  return quadrics(size, size, () => whole(random.below(201) - 100));
}

/** With coefficients of about 40 digits, so that a small basis takes thousands of primes. */
function long(size: number): Polynomial[] {
  const random = new Random(1);
  const digits = () => Array.from({ length: 40 }, () => random.below(10)).join("");
  return quadrics(size, size, () => Polynomial.constant(QQ, rational(BigInt(digits()))));
}

/** Shifts the polynomials so that they have a common root, with coordinates of six digits. */
function withRoot(size: number, polynomials: (random: Random) => Polynomial[]): Polynomial[] {
  const random = new Random(1);
  const root = new Map(names(size).map((name) => [name, rational(random.below(1_000_000))]));
  return polynomials(random).map((polynomial) => polynomial.sub(Polynomial.constant(QQ, polynomial.evaluate(root))));
}

/** One quadric too many. The basis is hard to find, but takes only two primes. */
export function planted(size: number): Polynomial[] {
  return withRoot(size, (random) => quadrics(size, size + 1, () => whole(1 + random.below(9))));
}

/** The same for sparse equations: Morgan's, and one more. */
function plantedEco(size: number): Polynomial[] {
  const x = unknowns(size);
  return withRoot(size, () => [...eco(size), sum([x[0].mul(x[5]), x[3].mul(x[7]), x[2].mul(x[2])])]);
}

/** The orthogonal matrices. The basis has tiny coefficients, and nearly all rows reduce to zero. */
function orthogonal(size: number): Polynomial[] {
  const order = Math.sqrt(size);
  const x = unknowns(size);
  const rows = Array.from({ length: order }, (_, row) => x.slice(row * order, (row + 1) * order));
  const dot = (left: Polynomial[], right: Polynomial[]) => sum(left.map((entry, column) => entry.mul(right[column])));
  return rows.flatMap((left, first) =>
    rows.slice(first).map((right) => dot(left, right).sub(whole(+(left === right)))),
  );
}

const FAMILIES = {
  cyclic,
  dense,
  eco,
  katsura: (size: number) => katsura(QQ, size),
  long,
  noon,
  orthogonal,
  planted,
  "planted-eco": plantedEco,
};
const PRIME = 2 ** 31 - 1;

function file(family: keyof typeof FAMILIES, size: number, characteristic: number): [string, string] {
  const text = `${names(size)}\n${characteristic}\n${FAMILIES[family](size).join(",\n").replaceAll(" ", "")}\n`;
  return [`${family}-${size}${characteristic === 0 ? "-over-q" : ""}.ms`, text];
}

/** File names, and texts in msolve's format. */
export function standardSystems(): [string, string][] {
  return [
    file("cyclic", 8, PRIME),
    file("eco", 13, PRIME),
    file("katsura", 12, PRIME),
    file("noon", 8, PRIME),
    file("cyclic", 8, 0),
    file("dense", 8, 0),
    file("eco", 12, 0),
    file("eco", 13, 0),
    file("katsura", 11, 0),
    file("long", 6, 0),
    file("noon", 8, 0),
    file("noon", 9, 0),
    file("orthogonal", 25, 0),
    file("planted", 12, 0),
    file("planted-eco", 14, 0),
  ];
}
