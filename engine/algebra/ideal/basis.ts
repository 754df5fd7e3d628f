import { WorkLimitExceeded } from "../../errors.ts";
import { QQ } from "../arithmetic/rational.ts";
import { unflatten } from "../groebner/flatten.ts";
import { leadingTerm } from "../groebner/order.ts";
import { polynomialCount, selectPolynomials } from "../kernel/system.ts";
import { clearDenominators, overFractions } from "../polynomial/factor/fractions.ts";
import { contentIn } from "../polynomial/gcd.ts";
import { interpolationQueries } from "../polynomial/interpolation/interpolate.ts";
import { reduceModulo } from "../polynomial/modular.ts";
import { normalize } from "../polynomial/normalize.ts";
import { Polynomial } from "../polynomial/polynomial.ts";
import { fractionField } from "../polynomial/rational-function.ts";
import { type Computation, perform } from "./computation.ts";
import { degreeIn, type Ideal, type Search } from "./ideal.ts";
import { Images } from "./images.ts";

/** Far beyond what finishes; the interpolation wants bounds. */
const MAX_DEGREE = 1000;
const MAX_EVALUATIONS = 1e8;

export interface BasisOptions {
  /** Sizes of consecutive blocks of the variables, each in graded reverse lexicographic order. Default: one block. */
  readonly blocks?: readonly number[];
  /** The ideal is saturated by these. */
  readonly nonzero?: readonly Polynomial[];
  /** The ideal is intersected with the ring without these variables, which `blocks` does not count. */
  readonly eliminate?: readonly string[];
}

/** The ideal at a random point, with the variables to eliminate and those of Rabinowitsch's trick in a first block. */
export function genericImage(ideal: Ideal, { random, limits }: Search, options: BasisOptions = {}) {
  const { eliminate = [], nonzero = [] } = options;
  const kept = ideal.variables.filter((name) => !eliminate.includes(name));
  const units = nonzero.filter((polynomial) => degreeIn(polynomial, ideal.variables) !== 0);
  const inverses = units.map((_, index) => `#inverse ${index}`);
  const inversions = units.map((unit, index) =>
    unit.mul(Polynomial.variable(QQ, inverses[index])).sub(Polynomial.one(QQ)),
  );
  const hidden = [...inverses, ...eliminate];
  const variables = [...hidden, ...kept];
  const generators = [...ideal.generators, ...inversions].filter((generator) => !generator.isZero()).map(normalize);
  const blocks = [hidden.length, ...(options.blocks ?? [kept.length])].filter((size) => size > 0);
  const images = new Images({ variables, generators }, { blocks, maxWork: limits?.work ?? null, seed: random.seed() });
  const { leads } = images;
  const visible = [...leads.keys()].filter((index) => !leads[index].subarray(0, hidden.length).some(Boolean));
  return {
    images,
    order: { variables, blocks },
    generators,
    kept,
    /** The places in the basis of the elements that are left after the elimination. */
    visible,
    /** Their leading monomials, in the kept variables. */
    leads: visible.map((index) => leads[index].subarray(hidden.length)),
  };
}

export type GenericImage = ReturnType<typeof genericImage>;

function* interpolateElements(
  images: Images,
  elements: readonly number[],
  variables: readonly string[],
  { random, limits }: Search,
): Computation<Polynomial[]> {
  if (elements.length === 0) return [];
  const support = selectPolynomials(images.learned, elements);
  if (limits && support.coefficients.length > limits.terms) throw new WorkLimitExceeded("a Gröbner basis");
  const evaluate = images.evaluator(elements);
  const queries = interpolationQueries({ variables: images.parameters, count: support.coefficients.length }, random, {
    maxDegree: limits?.degree ?? MAX_DEGREE,
    maxEvaluations: limits?.evaluations ?? MAX_EVALUATIONS,
  });
  let state = queries.next();
  while (!state.done) state = queries.next(yield* perform(evaluate(state.value)));
  const coefficients = state.value.filter((coefficient) => coefficient !== null);
  if (coefficients.length < state.value.length) throw new WorkLimitExceeded("interpolating a Gröbner basis");
  return unflatten(support, coefficients, fractionField(QQ), variables).map(clearDenominators);
}

/** The basis over Q(h) of which this is the image. */
export function* reconstructImage(image: GenericImage, search: Search): Computation<Ideal> {
  const { images, order, generators, kept, visible } = image;
  const { field, point, learned } = images;
  const elements = unflatten(learned, learned.coefficients, field, order.variables).map((element) => element.monic());
  const given = generators.map((generator) => reduceModulo(generator, field).specialize(point).monic());
  // A monomial, or a generator that is its own reduction, needs no interpolation.
  const known = Array.from({ length: polynomialCount(learned) }, (_, index): Polynomial | undefined => {
    if (elements[index].termCount === 1) return elements[index].mapCoefficients(QQ, () => QQ.one);
    const same = generators.find((_, place) => given[place].equals(elements[index]));
    return same?.quotient(contentIn(same, order.variables));
  });
  const open = visible.filter((index) => !known[index]);
  const found = yield* interpolateElements(images, open, order.variables, search);
  const basis = visible.map((index) => {
    const element = normalize(known[index] ?? found[open.indexOf(index)]);
    const { numerator } = leadingTerm(overFractions(element, order.variables), order).coefficient;
    return numerator.leadingCoefficient().num < 0n ? element.neg() : element;
  });
  return { variables: kept, generators: basis };
}

/**
 * The reduced Gröbner basis over Q(h), by ascending leading monomial. Each element is cleared of denominators and
 * of its content in Z[h]. One trace is replayed at many points and primes, and the coefficients are interpolated
 * and confirmed at a fresh prime.
 */
export function groebnerBasis(ideal: Ideal, search: Search, options: BasisOptions = {}): Computation<Ideal> {
  return reconstructImage(genericImage(ideal, search, options), search);
}

/** The basis of the ideal's intersection with the ring without these variables. */
export function eliminate(ideal: Ideal, names: readonly string[], search: Search): Computation<Ideal> {
  return groebnerBasis(ideal, search, { eliminate: names });
}

/** The basis of the ideal without its components on which one of the polynomials vanishes. */
export function saturate(ideal: Ideal, nonzero: readonly Polynomial[], search: Search): Computation<Ideal> {
  return groebnerBasis(ideal, search, { nonzero });
}
