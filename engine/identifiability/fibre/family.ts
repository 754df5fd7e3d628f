import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { type Recorded, Tape } from "../../algebra/arithmetic/tape.ts";
import type { TapeProgram } from "../../algebra/arithmetic/tape-program.ts";
import { type QuotientAlgebra, QuotientShape } from "../../algebra/groebner/quotient.ts";
import { isZeroDimensional } from "../../algebra/groebner/staircase.ts";
import type { Trace } from "../../algebra/groebner/trace.ts";
import { leadingExponents } from "../../algebra/kernel/system.ts";
import { reduceModulo } from "../../algebra/polynomial/modular.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { Fibre, type FibreLayout, spelledOut } from "./fibre.ts";
import { FibreSystem, type Weighting } from "./system.ts";

/** Linear algebra in the quotient is cubic in this. */
const MAX_DEGREE = 20_000;
const MAX_UNLUCKY_ROUNDS = 4;

/** The equations of a fibre have no solution, or infinitely many. */
export class DegenerateFibre extends Error {
  constructor() {
    super("a fibre is empty or infinite");
    this.name = "DegenerateFibre";
  }
}

/** Null if a fibre on the way is degenerate, or the work runs out. */
export function nullIfUnsolved<T>(compute: () => T): T | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof WorkLimitExceeded || error instanceof DegenerateFibre) return null;
    throw error;
  }
}

interface FamilyOptions {
  readonly maxWork?: number;
  readonly weighting?: Weighting;
  /** Moves a random point onto a subvariety, for a family over that alone. */
  readonly adjust?: (tape: Tape, point: ReadonlyMap<string, Recorded>) => ReadonlyMap<string, Recorded>;
}

const ONE_POINT: QuotientAlgebra = { one: Int32Array.of(1), multiplyByVariable: (vector) => Int32Array.from(vector) };

/** A prime that divides a coefficient would record the equations of another model, so another prime takes its place. */
function writtenSystem(
  coordinates: readonly string[],
  random: Random,
  { adjust, weighting }: FamilyOptions,
  write: (system: FibreSystem) => void,
): FibreSystem {
  for (;;) {
    const tape = new Tape(randomPrimeField(random));
    const point = new Map(coordinates.map((name) => [name, tape.input(tape.field.random(random))]));
    try {
      const system = new FibreSystem(tape, adjust?.(tape, point) ?? point, weighting);
      write(system);
      if (!tape.isUnlucky) return system;
    } catch (error) {
      if (!tape.isUnlucky) throw error;
    }
  }
}

/** The fibres over all points of a space. One is solved in full, and the others by replaying that computation. */
export class FibreFamily {
  readonly coordinates: readonly string[];
  /** The fibre over a random point. */
  readonly sample: Fibre;
  private readonly system: FibreSystem;
  private readonly unknowns: ReadonlyMap<string, number>;
  private readonly standardMonomials: readonly (readonly string[])[];
  private readonly recorded: readonly Recorded[] = [];
  private program: TapeProgram | undefined;
  private readonly solved: { readonly trace: Trace; readonly shape: QuotientShape } | null = null;
  private readonly layouts = new Map<number, FibreLayout>();

  /** `write` is given the point and adds the equations. Throws DegenerateFibre and WorkLimitExceeded. */
  constructor(
    coordinates: readonly string[],
    random: Random,
    options: FamilyOptions,
    write: (system: FibreSystem) => void,
  ) {
    const system = writtenSystem(coordinates, random, options, write);
    const { field } = system.tape;
    const { unknowns, equations, weights } = system;
    this.coordinates = coordinates;
    this.system = system;
    this.unknowns = new Map(unknowns.map((name, index) => [name, index]));
    if (unknowns.length > 0 || equations.length > 0) {
      if (unknowns.length === 0 || equations.length === 0) throw new DegenerateFibre();
      const { trace, coefficients } = system.learn(options.maxWork);
      this.recorded = coefficients;
      if (!isZeroDimensional(leadingExponents(trace.result), unknowns.length)) throw new DegenerateFibre();
      this.solved = { trace, shape: new QuotientShape(trace.result, { weights, maxDegree: MAX_DEGREE }) };
      if (this.solved.shape.degree === 0) throw new DegenerateFibre();
    }
    this.standardMonomials = (this.solved?.shape.standardMonomials ?? [[]]).map((exponents) =>
      spelledOut(unknowns, exponents),
    );
    const constants = new Map([...system.constants].map(([name, { value }]) => [name, value]));
    this.sample = this.fibre(field, constants, this.solved?.trace.result.coefficients ?? []);
  }

  /** Whether a function on the whole space is constant on fibres: the point itself need not lie on the slice. */
  isInvariant(f: RationalFunction): boolean {
    const { field } = this.sample;
    const point = new Map([...this.system.point].map(([name, { value }]) => [name, value]));
    const [above, below] = [f.numerator, f.denominator].map((part) => reduceModulo(part, field).evaluate(point));
    return this.sample.value(f) === field.div(above, below);
  }

  /** Tells whether a coordinate has one value on the sample, and again at a fresh prime and point. */
  pinnedTest(random: Random): (name: string) => boolean {
    const both = [this.sample, ...this.randomFibres(randomPrimeField(random), 1, random)];
    return (name) => both.every((fibre) => fibre.isPinned(name));
  }

  /** Null marks an unlucky point. */
  at(field: PrimeField, points: readonly ArrayLike<number>[]): (Fibre | null)[] {
    const { tape, constants: held } = this.system;
    this.program ??= tape.program([...held.values(), ...this.recorded]);
    const { program } = this;
    const runs = points.map((point) => {
      const values = program.run(field, point);
      if (!values) return null;
      const constants = new Map<string, number>();
      for (const name of held.keys()) constants.set(name, values[constants.size]);
      return { constants, coefficients: values.subarray(held.size) };
    });
    const sets = runs.flatMap((run) => (run ? [run.coefficients] : []));
    const bases = this.solved?.trace.replay(field.prime, sets) ?? sets;
    let next = 0;
    return runs.map((run) => {
      const basis = run && bases[next++];
      return run && basis && this.fibre(field, run.constants, basis);
    });
  }

  randomFibres(field: PrimeField, count: number, random: Random): Fibre[] {
    const fibres: Fibre[] = [];
    for (let round = 0; fibres.length < count; round++) {
      if (round === MAX_UNLUCKY_ROUNDS) throw new Error("the first point of a fibre was not generic: try another seed");
      const points = Array.from({ length: count - fibres.length }, () =>
        this.coordinates.map(() => field.random(random)),
      );
      fibres.push(...this.at(field, points).filter((fibre) => fibre !== null));
    }
    return fibres;
  }

  private fibre(field: PrimeField, constants: Map<string, number>, basis: ArrayLike<number>): Fibre {
    const { unknowns, standardMonomials } = this;
    const layout = this.layouts.get(field.prime) ?? { field, unknowns, standardMonomials, prepared: new Map() };
    this.layouts.set(field.prime, layout);
    return new Fibre(layout, constants, this.solved?.shape.algebra(field, basis) ?? ONE_POINT);
  }
}
