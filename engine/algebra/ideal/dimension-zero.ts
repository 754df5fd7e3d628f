import { QQ, rational } from "../arithmetic/rational.ts";
import { leadingTerm } from "../groebner/order.ts";
import { standardMonomials } from "../groebner/staircase.ts";
import { overFractions } from "../polynomial/factor/fractions.ts";
import { Polynomial } from "../polynomial/polynomial.ts";
import { eliminate, groebnerBasis } from "./basis.ts";
import type { Computation } from "./computation.ts";
import { type Ideal, irreducibleFactors, leadingMonomials, parametersOfIdeal, type Search } from "./ideal.ts";

const ELEMENT = "#element";
/** Small numbers keep the specialized polynomial short. A bad choice only costs the shortcut. */
const SMALL_RANGE = 30;

/** An ideal over Q(h, U), for a largest set U of variables that are independent modulo it. */
export interface Extension {
  /** A Gröbner basis in the other variables, with coefficients in Q[h, U]. */
  readonly basis: Ideal;
  /** The dimension of the quotient as a vector space. */
  readonly degree: number;
  readonly leadingCoefficients: readonly Polynomial[];
  /** Their irreducible factors in Q(h)[U]. Saturating the basis by them gives the contraction. */
  readonly denominators: readonly Polynomial[];
}

/** Of the ideal saturated by `nonzero`, for which `free` is such a set U. */
export function* extendToDimensionZero(
  ideal: Ideal,
  free: readonly string[],
  nonzero: readonly Polynomial[],
  search: Search,
): Computation<Extension> {
  const variables = ideal.variables.filter((name) => !free.includes(name));
  const basis = yield* groebnerBasis({ variables, generators: ideal.generators }, search, { nonzero });
  const leads = basis.generators.map((generator) => leadingTerm(overFractions(generator, variables), { variables }));
  const leadingCoefficients = leads.map((lead) => lead.coefficient.numerator);
  const factors = leadingCoefficients.flatMap((coefficient) => irreducibleFactors(coefficient, free));
  return {
    basis,
    degree: standardMonomials(leadingMonomials(basis), variables.length).length,
    leadingCoefficients,
    denominators: [...new Map(factors.map((factor) => [factor.toString(), factor])).values()],
  };
}

function* minimalPolynomial({ variables, generators }: Ideal, element: Polynomial, search: Search) {
  const definition = Polynomial.variable(QQ, ELEMENT).sub(element);
  const tagged = { variables: [...variables, ELEMENT], generators: [...generators, definition] };
  const [minimal] = (yield* eliminate(tagged, variables, search)).generators;
  return { degree: minimal.degreeIn(ELEMENT), factors: irreducibleFactors(minimal, [ELEMENT]) };
}

function randomForm(variables: readonly string[], range: number, { random }: Search): Polynomial {
  const terms = variables.map((name) => Polynomial.variable(QQ, name).scale(rational(1 + random.below(range))));
  return Polynomial.sum(QQ, terms);
}

/**
 * Where no leading coefficient vanishes, characteristic polynomials specialize. If one is irreducible there, it is
 * irreducible over Q(h, U), and by Hilbert's theorem most points show this when the quotient is a field.
 */
function* isFieldAtSomePoint({ basis, degree, leadingCoefficients }: Extension, search: Search): Computation<boolean> {
  const point = new Map(parametersOfIdeal(basis).map((name) => [name, rational(2 + search.random.below(SMALL_RANGE))]));
  if (point.size === 0 || leadingCoefficients.some((lead) => QQ.isZero(lead.evaluate(point)))) return false;
  const special = { ...basis, generators: basis.generators.map((generator) => generator.specialize(point)) };
  const { factors } = yield* minimalPolynomial(special, randomForm(basis.variables, SMALL_RANGE, search), search);
  return factors[0].degreeIn(ELEMENT) === degree;
}

/**
 * Null if the quotient is a field. Otherwise polynomials outside the ideal whose product lies in its radical.
 * Unless the ideal is radical, the minimal polynomial of some variable has a repeated factor (Seidenberg).
 * If it is, almost every linear form generates the quotient. So the loop ends.
 */
export function* splitExtension(extension: Extension, search: Search): Computation<Polynomial[] | null> {
  if (extension.degree === 1 || (yield* isFieldAtSomePoint(extension, search))) return null;
  const { variables } = extension.basis;
  for (let attempt = 0; ; attempt++) {
    const name = variables.at(-1 - attempt);
    const element = name ? Polynomial.variable(QQ, name) : randomForm(variables, 3 * attempt, search);
    const { degree, factors } = yield* minimalPolynomial(extension.basis, element, search);
    if (factors[0].degreeIn(ELEMENT) < degree) return factors.map((f) => f.substitute(new Map([[ELEMENT, element]])));
    if (degree === extension.degree) return null;
  }
}
