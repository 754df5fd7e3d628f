import type { PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import { Polynomial } from "../polynomial.ts";
import { UnivariateRing } from "../univariate.ts";
import { type Bivariate, henselBivariate } from "./bivariate-hensel.ts";

/**
 * Sparse Hensel lifting modulo a prime (Chen and Monagan): from the factors of the image in `main` at the point,
 * brings back one variable at a time. The polynomial must be primitive in `main`. Null if a choice was unlucky.
 */
export function henselSparse(
  field: PrimeField,
  polynomial: Polynomial<number>,
  main: string,
  point: ReadonlyMap<string, number>,
  images: readonly Polynomial<number>[],
  random: Random,
): readonly Polynomial<number>[] | null {
  const stages = [polynomial];
  const coordinates = [...point];
  for (const coordinate of coordinates.slice(1).reverse()) stages.unshift(stages[0].specialize(new Map([coordinate])));
  let factors: readonly Polynomial<number>[] | null = images;
  for (let k = 0; k < coordinates.length && factors !== null; k++) {
    const [name, origin] = coordinates[k];
    const restored = coordinates.slice(0, k).map(([earlier]) => earlier);
    factors = henselVariable(field, stages[k], { main, restored, name, origin }, factors, random);
  }
  return factors;
}

interface Step {
  readonly main: string;
  readonly restored: readonly string[];
  readonly name: string;
  readonly origin: number;
}

/** At a random origin the factors already show all their monomials in the earlier variables: Zippel's assumption. */
function henselVariable(
  field: PrimeField,
  polynomial: Polynomial<number>,
  { main, restored, name, origin }: Step,
  factors: readonly Polynomial<number>[],
  random: Random,
): Polynomial<number>[] | null {
  const ring = new UnivariateRing(field);
  const ratios = new Map(restored.map((variable) => [variable, field.random(random)]));
  const supports = factors.map((factor) =>
    factor.coefficientsIn(main).map((coefficient) => new GeometricValues(field, coefficient, ratios)),
  );
  if (supports.flat().some(({ nodes }) => new Set(nodes).size < nodes.length)) return null;
  const whole = polynomial
    .coefficientsIn(main)
    .map((row) => row.coefficientsIn(name).map((coefficient) => new GeometricValues(field, coefficient, ratios)));

  const samples: Bivariate[][] = [];
  for (let needed = Math.max(...supports.flat().map(({ nodes }) => nodes.length)); needed > 0; needed--) {
    const image = whole.map((row) => ring.trim(row.map((values) => values.next())));
    const known = supports.map((row) => row.map((values) => values.next()));
    const sample = henselBivariate(ring, image, origin, known);
    if (sample === null) return null;
    samples.push(sample);
  }

  return supports.map((support, index) => {
    const terms = support.flatMap((values, power) => {
      const sequences = samples.map((sample) => sample[index][power]);
      const monomials = values.polynomial.terms(restored);
      return solveVandermonde(ring, values.nodes, sequences).flatMap((coefficients, term) =>
        coefficients.map((coefficient, k) => ({ exponents: [power, k, ...monomials[term].exponents], coefficient })),
      );
    });
    return Polynomial.fromTerms(field, [main, name, ...restored], terms);
  });
}

/** The values of a polynomial at the first, second, ... power of a point, at one product for each term. */
class GeometricValues {
  readonly polynomial: Polynomial<number>;
  /** The value of each monomial at the point. */
  readonly nodes: readonly number[];
  private readonly field: PrimeField;
  private readonly terms: number[];

  constructor(field: PrimeField, polynomial: Polynomial<number>, point: ReadonlyMap<string, number>) {
    this.field = field;
    this.polynomial = polynomial;
    this.nodes = polynomial.mapCoefficients(field, () => 1).termValues(point);
    this.terms = [...polynomial.coefficients];
  }

  next(): number {
    const { field, terms, nodes } = this;
    let sum = 0;
    for (let k = 0; k < terms.length; k++) {
      terms[k] = field.mul(terms[k], nodes[k]);
      sum = field.add(sum, terms[k]);
    }
    return sum;
  }
}

/** The polynomials c_j with sum_j c_j * nodes[j]^(k + 1) = values[k]. */
function solveVandermonde(ring: UnivariateRing<number>, nodes: readonly number[], values: Bivariate): Bivariate {
  const { field } = ring;
  const master = ring.fromRoots(nodes);
  return nodes.map((node) => {
    const { quotient } = ring.divide(master, [field.neg(node), 1]);
    const sum = quotient.reduce((total, weight, k) => ring.add(total, ring.scale(values[k], weight)), ring.zero);
    return ring.scale(sum, field.inv(field.mul(node, ring.evaluate(quotient, node))));
  });
}
