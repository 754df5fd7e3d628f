// K = Q(c) as the simple extension F(alpha) of the identifiable field F = Q(h).

import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, rational } from "../../algebra/arithmetic/rational.ts";
import { groebnerBasis } from "../../algebra/ideal/basis.ts";
import type { Computation } from "../../algebra/ideal/computation.ts";
import type { Search } from "../../algebra/ideal/ideal.ts";
import { fibreDegree } from "../../algebra/ideal/solve.ts";
import { AlgebraicExtension } from "../../algebra/polynomial/algebraic-extension.ts";
import { type Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Univariate } from "../../algebra/polynomial/univariate.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { formatRationalFunction, fromFormulas, parseRationalFunction } from "../../model/rational.ts";
import { type Functions, variable } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import type { PrimitiveElement } from "../../result.ts";
import { dot, FRACTIONS, formatEquation, sumOf, toFormulas } from "./functions.ts";

type Element = Univariate<RationalFunction>;

export class ParameterField {
  readonly generators: Functions;
  readonly element: PrimitiveElement;
  /** The powers of alpha below the degree, in the old parameters. */
  readonly basis: readonly RationalFunction[];
  /** The old parameters that are not among the generators. */
  readonly replaced: readonly string[];
  readonly minimalPolynomial: Polynomial;
  private readonly identifiable: GeneratedField;
  private readonly algebra: AlgebraicExtension<RationalFunction>;
  private readonly images: ReadonlyMap<string, Element>;

  constructor(generators: Functions, element: PrimitiveElement, random: Random) {
    const inPowers = ({ numerator, denominator }: RationalFunction) =>
      numerator.coefficientsIn(element.name).map((coefficient) => RationalFunction.of(coefficient, denominator));
    const modulus = parseRationalFunction(element.minimalPolynomial);
    const alpha = parseRationalFunction(element.value);
    this.generators = generators;
    this.element = element;
    this.identifiable = new GeneratedField(generators, random);
    this.basis = Array.from({ length: element.degree }, (_, power) => alpha.pow(power));
    this.replaced = Object.keys(element.parameters);
    this.minimalPolynomial = modulus.numerator;
    this.algebra = new AlgebraicExtension(FRACTIONS, inPowers(modulus), element.name);
    this.images = new Map([...fromFormulas(element.parameters)].map(([name, f]) => [name, inPowers(f)]));
  }

  /** The coefficients of the powers of alpha, over F. `expansions` gives those of variables that do not stay whole. */
  coordinates(
    polynomial: Polynomial,
    expansions: ReadonlyMap<string, Element> = new Map(),
    maxTerms = Infinity,
  ): RationalFunction[] {
    const { algebra } = this;
    const values = new Map([...this.images, ...expansions]);
    const horner = (part: Polynomial): Element => {
      const name = part.variables.find((candidate) => values.has(candidate));
      if (name === undefined) return algebra.embed(RationalFunction.of(part));
      const value = values.get(name) as Element;
      return part.coefficientsIn(name).reduceRight((sum, coefficient) => {
        const next = algebra.add(algebra.mul(sum, value), horner(coefficient));
        if (next.some((entry) => termCount(entry) > maxTerms)) throw new WorkLimitExceeded("the witness ideal");
        return next;
      }, algebra.zero);
    };
    return algebra.coordinates(horner(polynomial));
  }

  /** The same functions in the generators, or null if a coefficient is outside F or too large to interpolate. */
  descend(functions: readonly RationalFunction[]): RationalFunction[] | null {
    const others = variablesOf(functions).filter((name) => !this.images.has(name) && !this.generators.has(name));
    return this.identifiable.rewrite(functions, others);
  }

  descendAll(functions: Functions): Functions | null {
    const found = this.descend([...functions.values()]);
    return found && new Map([...functions.keys()].map((name, index) => [name, found[index]]));
  }

  /** The same function in the old parameters. */
  ascend(f: RationalFunction): RationalFunction {
    return f.substitute(this.generators);
  }

  /** Tr(weight * alpha^j) for each j below the degree, in the old parameters. */
  traces(weight: Polynomial): RationalFunction[] {
    const { algebra } = this;
    const powers = this.basis.map((_, power) => algebra.pow(algebra.generator, power));
    const traceOfPowers = powers.map((a) => sumOf(powers.map((b, k) => algebra.coordinates(algebra.mul(a, b))[k])));
    const element = algebra.reduce(this.coordinates(weight));
    return powers.map((power) => this.ascend(dot(algebra.coordinates(algebra.mul(element, power)), traceOfPowers)));
  }
}

/** The parameters themselves, then sums of two, then points of a moment curve, all but finitely many of which do. */
function* candidates(parameters: readonly string[]): Generator<RationalFunction> {
  const singles = parameters.map(variable);
  yield* singles;
  for (const [index, first] of singles.entries()) yield* singles.slice(index + 1).map((second) => first.add(second));
  for (let base = 1; ; base++) yield sumOf(singles.map((single, k) => single.scale(QQ.pow(rational(base), k))));
}

function choosePrimitiveElement(generators: Functions, replaced: readonly string[], search: Search): RationalFunction {
  if (replaced.length === 0) return FRACTIONS.one;
  if (!Number.isFinite(fibreDegree([...generators.values()], replaced, search))) {
    throw new RangeError("the parameters are not algebraic over the generators");
  }
  const elements = candidates(replaced);
  for (;;) {
    const element: RationalFunction = elements.next().value;
    if (fibreDegree([...generators.values(), element], replaced, search) === 1) return element;
  }
}

/** `name` is for the primitive element. A generator that has the name of a parameter is that parameter. */
export function* parameterField(
  generators: Functions,
  parameters: readonly string[],
  name: string,
  search: Search,
): Computation<ParameterField> {
  const replaced = variablesOf([{ variables: parameters }, ...generators.values()]).filter((c) => !generators.has(c));
  const alpha = choosePrimitiveElement(generators, replaced, search);
  const relations = [...generators, [name, alpha] as const].map(([h, f]) => variable(h).sub(f));
  // With alpha last, the reduced basis is its minimal polynomial and each parameter as a polynomial in it.
  const basis = yield* groebnerBasis(
    { variables: [...replaced, name], generators: relations.map((f) => f.numerator) },
    search,
    { blocks: [replaced.length, 1], nonzero: relations.map((f) => f.denominator) },
  );
  const minimal = basis.generators.find((g) => replaced.every((c) => g.degreeIn(c) === 0)) as Polynomial;
  const images = replaced.map((c) => {
    const [rest, lead] = (basis.generators.find((g) => g.degreeIn(c) > 0) as Polynomial).coefficientsIn(c);
    return [c, RationalFunction.of(rest.neg(), lead)] as const;
  });
  return new ParameterField(
    generators,
    {
      name,
      value: formatRationalFunction(alpha),
      degree: minimal.degreeIn(name),
      minimalPolynomial: formatEquation(minimal, [name]),
      parameters: toFormulas(new Map(images), [name]),
    },
    search.random,
  );
}
