import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { type Recorded, Tape } from "../../../algebra/arithmetic/tape.ts";
import { type FieldWithGcd, gcd } from "../../../algebra/polynomial/gcd.ts";
import { gcdWithTerms } from "../../../algebra/polynomial/gcd-with-terms.ts";
import { Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import { Eliminator } from "./elimination.ts";
import { ModularSystem, nullIfUnlucky } from "./modular-system.ts";
import type { Projections } from "./system.ts";

/** A search for a gcd takes as long as some hundred multiplications for each term of the two polynomials. */
const GCD_COST_PER_TERM = 200;

/** Finds a divisor of the polynomials, at a point where the parameters have these values. */
type DivisorSearch = (field: PrimeField, polynomials: Polynomial<number>[], parameters: number[]) => Polynomial<number>;

/** Records the elimination for a modular system. Factors and costly gcds are searches, so each of those is a subroutine. */
export class EliminationTape extends Tape implements FieldWithGcd<Recorded> {
  readonly equations: Projections<Recorded>;
  private readonly modular: ModularSystem;
  private readonly random: Random;
  private readonly parameters: readonly Recorded[];

  constructor(modular: ModularSystem, random: Random) {
    super(modular.field);
    const { system, parameterValues } = modular;
    const inputs = new Map(system.parameters.map((name) => [name, this.input(parameterValues.get(name) as number)]));
    this.modular = modular;
    this.random = random;
    this.parameters = [...inputs.values()];
    this.equations = system.at(this, inputs);
  }

  eliminator(knownDegrees: readonly number[]): Eliminator<Recorded> {
    const { system } = this.modular;
    const chooseFactor = (polynomial: Polynomial<Recorded>, leader: string, degree?: number) => {
      const found = this.modular.vanishingFactor(this.valuesOf(polynomial), leader, degree).monic();
      return this.divisor(found, [polynomial], (field, [image], values) => {
        const point = new Map(system.parameters.map((name, index) => [name, values[index]]));
        return new ModularSystem(system, field, point, this.random)
          .vanishingFactor(image, leader, found.degreeIn(leader))
          .monic();
      });
    };
    return new Eliminator(system.signals, chooseFactor, knownDegrees);
  }

  polynomialGcd(a: Polynomial<Recorded>, b: Polynomial<Recorded>): Polynomial<Recorded> {
    const found = gcd(this.valuesOf(a), this.valuesOf(b));
    if (found.isConstant()) return Polynomial.one(this);
    // Numbers for the variables that the gcd lacks make each later search small. They can only make it too large.
    const absent = variablesOf([a, b]).filter((name) => !found.variables.includes(name));
    const numbers = new Map(absent.map((name) => [name, this.fromInteger(this.field.random(this.random))]));
    const multiples = [a, b].map((multiple) => multiple.specialize(numbers));
    const [first, second] = multiples;
    const maxCost = GCD_COST_PER_TERM * (first.termCount + second.termCount);
    const recorded = associateAmong(multiples, found) ?? gcdWithTerms(first, second, found, this.random, maxCost);
    if (recorded && this.valuesOf(recorded).monic().equals(found.monic())) return recorded;
    return this.divisor(found, multiples, (_, [left, right]) => gcd(left, right));
  }

  /** `found` is what the search gives at the point of recording. */
  private divisor(
    found: Polynomial<number>,
    multiples: readonly Polynomial<Recorded>[],
    search: DivisorSearch,
  ): Polynomial<Recorded> {
    if (found.isConstant()) return Polynomial.one(this);
    const associate = associateAmong(multiples, found);
    if (associate) return associate;
    const subroutine = (field: PrimeField, values: number[]) => {
      const images = multiples.map((multiple) =>
        multiple.withCoefficients(field, values.splice(0, multiple.termCount)),
      );
      const divisor = nullIfUnlucky(() => search(field, images, values));
      const hasSameTerms =
        divisor?.termCount === found.termCount && found.withCoefficients(field, divisor.coefficients).equals(divisor);
      return hasSameTerms ? divisor.coefficients : null;
    };
    const inputs = [...multiples.flatMap(({ coefficients }) => coefficients), ...this.parameters];
    return found.withCoefficients(this, this.call(subroutine, inputs, found.coefficients));
  }

  private valuesOf(polynomial: Polynomial<Recorded>): Polynomial<number> {
    return polynomial.mapCoefficients(this.field, ({ value }) => value);
  }
}

/** The multiple, if any, that is the divisor times a constant. */
function associateAmong(multiples: readonly Polynomial<Recorded>[], divisor: Polynomial<number>) {
  return multiples.find((multiple) => multiple.totalDegree() === divisor.totalDegree());
}
