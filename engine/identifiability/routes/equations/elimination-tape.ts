import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { type Recorded, Tape } from "../../../algebra/arithmetic/tape.ts";
import { type FieldWithGcd, gcd } from "../../../algebra/polynomial/gcd.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { Eliminator } from "./elimination.ts";
import { nullIfUnlucky, Specimen } from "./specimen.ts";
import type { Projections } from "./system.ts";

/** Finds a divisor of the polynomials, at a point where the parameters have these values. */
type DivisorSearch = (field: PrimeField, polynomials: Polynomial<number>[], parameters: number[]) => Polynomial<number>;

/** Records the elimination for a specimen. Gcds and factors are searches, so each that is not trivial is a subroutine. */
export class EliminationTape extends Tape implements FieldWithGcd<Recorded> {
  readonly equations: Projections<Recorded>;
  private readonly specimen: Specimen;
  private readonly random: Random;
  private readonly parameters: readonly Recorded[];

  constructor(specimen: Specimen, random: Random) {
    super(specimen.field);
    const { system, parameterValues } = specimen;
    const inputs = new Map(system.parameters.map((name) => [name, this.input(parameterValues.get(name) as number)]));
    this.specimen = specimen;
    this.random = random;
    this.parameters = [...inputs.values()];
    this.equations = system.at(this, inputs);
  }

  eliminator(knownDegrees: readonly number[]): Eliminator<Recorded> {
    const { system } = this.specimen;
    const chooseFactor = (polynomial: Polynomial<Recorded>, leader: string, degree?: number) => {
      const found = this.specimen.vanishingFactor(this.valuesOf(polynomial), leader, degree).monic();
      return this.divisor(found, [polynomial], (field, [image], values) => {
        const point = new Map(system.parameters.map((name, index) => [name, values[index]]));
        return new Specimen(system, field, point, this.random)
          .vanishingFactor(image, leader, found.degreeIn(leader))
          .monic();
      });
    };
    return new Eliminator(system.signals, chooseFactor, knownDegrees);
  }

  polynomialGcd(a: Polynomial<Recorded>, b: Polynomial<Recorded>): Polynomial<Recorded> {
    return this.divisor(gcd(this.valuesOf(a), this.valuesOf(b)), [a, b], (_, [left, right]) => gcd(left, right));
  }

  /** `found` is what the search gives at the point of recording. */
  private divisor(
    found: Polynomial<number>,
    multiples: readonly Polynomial<Recorded>[],
    search: DivisorSearch,
  ): Polynomial<Recorded> {
    if (found.isConstant()) return Polynomial.one(this);
    const associate = multiples.find((multiple) => multiple.totalDegree() === found.totalDegree());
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
