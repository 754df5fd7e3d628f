// A hypercircle is a rational normal curve over F that x parametrizes over K. Conjugation acts on x by Möbius maps,
// and transvectants commute with those. So ratios of transvectants of the curve's coordinates are again functions
// over F, and they reach degree 1 in x (a parameter) if the curve's degree is odd, and degree 2 (a conic) if it is even.
import { rank, solve } from "../../algebra/arithmetic/linear-algebra.ts";
import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { lcm } from "../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { ParameterField } from "./extension.ts";
import { FRACTIONS } from "./functions.ts";
import { projectQuadric } from "./quadric.ts";

/** Polynomials in x, read as binary forms of one degree. */
interface Forms {
  readonly members: readonly Polynomial[];
  readonly degree: number;
}

function binomial(n: number, k: number): bigint {
  return k === 0 ? 1n : (binomial(n, k - 1) * BigInt(n - k + 1)) / BigInt(k);
}

function derivative(f: Polynomial, x: string, order: number): Polynomial {
  return order === 0 ? f : derivative(f.derivative(x), x, order - 1);
}

/** The k-th transvectants of all pairs (Olver's formula for forms in one affine variable). */
function transvectants(left: Forms, right: Forms, k: number, x: string): Forms {
  const transvect = (f: Polynomial, g: Polynomial) => {
    const parts = Array.from({ length: k + 1 }, (_, i) => {
      const weight = (-1n) ** BigInt(i) * binomial(left.degree - i, k - i) * binomial(right.degree - k + i, i);
      return derivative(f, x, i)
        .mul(derivative(g, x, k - i))
        .scale(rational(weight));
    });
    return Polynomial.sum(QQ, parts);
  };
  const members = left.members.flatMap((f) => right.members.map((g) => transvect(f, g)));
  return { members, degree: left.degree + right.degree - 2 * k };
}

function coefficients(form: Polynomial, degree: number, x: string): RationalFunction[] {
  const known = form.coefficientsIn(x);
  return Array.from({ length: degree + 1 }, (_, power) => RationalFunction.of(known[power] ?? Polynomial.zero(QQ)));
}

/** Linearly independent members, the shortest first. */
function independent({ members, degree }: Forms, x: string): Polynomial[] {
  const chosen: Polynomial[] = [];
  for (const form of members.toSorted((a, b) => a.termCount - b.termCount)) {
    if (chosen.length > degree) break;
    const rows = [...chosen, form].map((member) => coefficients(member, degree, x));
    if (rank(FRACTIONS, rows) === rows.length) chosen.push(form);
  }
  return chosen;
}

/** Parameters of the conic that three independent quadratic forms describe. */
function conicParameters(forms: readonly Polynomial[], x: string, field: ParameterField): RationalFunction[] {
  const rows = forms.map((form) => coefficients(form, 2, x));
  const columns = rows.map((_, power) => rows.map((row) => row[power]));
  const units = rows.map((_, k) => rows.map((_, power) => FRACTIONS.fromInteger(Number(power === k))));
  // 1, x and x^2 as combinations of the forms; the conic says that 1 * x^2 = x * x.
  const [one, linear, square] = units.map((unit) => solve(FRACTIONS, columns, unit) as RationalFunction[]);
  const relation = one.map((_, i) =>
    one.map((_, j) =>
      one[i]
        .mul(square[j])
        .add(one[j].mul(square[i]))
        .sub(linear[i].mul(linear[j]).scale(rational(2))),
    ),
  );
  const unit = relation.flat().find((entry) => !entry.isZero()) as RationalFunction;
  const entries = field.descend(relation.flat().map((entry) => entry.div(unit)));
  if (!entries) return [];
  const gram = relation.map((_, i) => entries.slice(3 * i, 3 * i + 3));
  const position = forms.map((form) => RationalFunction.of(form));
  return projectQuadric(gram, position, (f) => field.ascend(f));
}

/** Functions over F of degree 1 in x, on the curve with these coordinates. Empty if it has no point over F. */
export function hypercircleParameters(
  curve: readonly RationalFunction[],
  x: string,
  field: ParameterField,
): RationalFunction[] {
  const common = curve.reduce((all, f) => lcm(all, f.denominator), Polynomial.one(QQ));
  const members = [common, ...curve.map((f) => f.numerator.mul(common.quotient(f.denominator)))];
  let forms: Forms = { members, degree: Math.max(...members.map((member) => member.degreeIn(x))) };
  if (forms.degree < 2) return [];
  const quadratics = independent(transvectants(forms, forms, forms.degree - 1, x), x);
  if (forms.degree % 2 === 0) return quadratics.length === 3 ? conicParameters(quadratics, x, field) : [];
  while (forms.degree > 1) forms = transvectants(forms, { members: quadratics.slice(0, 1), degree: 2 }, 2, x);
  const [first, second] = independent(forms, x);
  return second ? [RationalFunction.of(first, second), RationalFunction.of(second, first)] : [];
}
