import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import { type PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { randomPoint } from "../../../algebra/polynomial/modular.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { Eliminator, UnluckyChoice } from "./elimination.ts";
import { randomJet } from "./jet.ts";
import type { PolynomialSystem, Projections } from "./system.ts";
import { vanishingFactor } from "./vanishing-factor.ts";

const ATTEMPTS = 3;

/** The system with numbers modulo a prime for its parameters. Its equations have a tiny share of the terms. */
export class ModularSystem {
  readonly system: PolynomialSystem;
  readonly field: PrimeField;
  readonly equations: Projections<number>;
  readonly parameterValues: ReadonlyMap<string, number>;
  private readonly random: Random;
  private knownJet: ReadonlyMap<string, number> | undefined;

  /** Throws DivisionByZero if the prime is unlucky. */
  constructor(
    system: PolynomialSystem,
    field: PrimeField,
    parameterValues: ReadonlyMap<string, number>,
    random: Random,
  ) {
    this.system = system;
    this.field = field;
    this.equations = system.at(field, parameterValues);
    this.parameterValues = parameterValues;
    this.random = random;
  }

  /** A generic zero of every equation that the elimination can meet. */
  get jet(): ReadonlyMap<string, number> {
    const { model } = this.system;
    this.knownJet ??= randomJet(model, this.field, this.parameterValues, model.states.size + 1, this.random);
    return this.knownJet;
  }

  vanishingFactor(polynomial: Polynomial<number>, leader: string, degree?: number): Polynomial<number> {
    return vanishingFactor(this.field, polynomial, leader, this.jet, this.random, degree);
  }

  eliminator(): Eliminator<number> {
    return new Eliminator(this.system.signals, (...question) => this.vanishingFactor(...question));
  }
}

export function nullIfUnlucky<T>(compute: () => T): T | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof UnluckyChoice || error instanceof DivisionByZero) return null;
    throw error;
  }
}

/** Computes with a random prime and point, and with another if that one is unlucky. */
export function withModularSystem<T>(
  system: PolynomialSystem,
  random: Random,
  compute: (modular: ModularSystem) => T,
): T {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const field = randomPrimeField(random);
    const values = randomPoint(field, system.parameters, random);
    const result = nullIfUnlucky(() => compute(new ModularSystem(system, field, values, random)));
    if (result !== null) return result;
  }
  throw new UnluckyChoice();
}
