import type { Recorded, Tape } from "../../algebra/arithmetic/tape.ts";
import type { Subroutine } from "../../algebra/arithmetic/tape-program.ts";
import { flattenSupport, unflatten } from "../../algebra/groebner/flatten.ts";
import { learnBasis, type Trace } from "../../algebra/groebner/trace.ts";
import type { FlatSystem } from "../../algebra/kernel/system.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Slice } from "../slice/slice.ts";

export type Equation = Polynomial<Recorded>;

/** The degree that the Gröbner basis gives each kind of unknown. It changes the work, often tenfold, but not the fibre. */
export interface Weighting {
  readonly parameter: number;
  readonly initialValue: number;
  readonly laterCoefficient: number;
}

export const EVEN: Weighting = { parameter: 1, initialValue: 1, laterCoefficient: 1 };

/** The equations of a fibre while they are being written. */
export class FibreSystem {
  readonly tape: Tape;
  /** The point whose fibre this is. */
  readonly point: ReadonlyMap<string, Recorded>;
  /** The coordinates that are not unknown. */
  readonly constants = new Map<string, Recorded>();
  equations: Equation[] = [];
  private readonly depths = new Map<string, number>();
  private readonly inverses = new Map<string, Equation>();

  constructor(
    tape: Tape,
    point: ReadonlyMap<string, Recorded>,
    private readonly weighting = EVEN,
  ) {
    this.tape = tape;
    this.point = point;
  }

  /** The deepest come first, so that the basis eliminates high Taylor coefficients and keeps parameters. */
  get unknowns(): string[] {
    return [...this.depths].sort((a, b) => b[1] - a[1]).map(([name]) => name);
  }

  /** Of the unknowns, in their order. */
  get weights(): number[] {
    const { parameter, initialValue, laterCoefficient } = this.weighting;
    const depths = this.unknowns.map((name) => this.depths.get(name) as number);
    return depths.map((depth) => (depth > 0 ? laterCoefficient : depth === 0 ? initialValue : parameter));
  }

  /** These coordinates keep the point's values. */
  hold(names: Iterable<string>): void {
    for (const name of names) this.constants.set(name, this.point.get(name) as Recorded);
  }

  fix(slice: Slice): void {
    for (const [name, value] of slice) this.constants.set(name, this.tape.fromRational(value));
  }

  constant(value: Recorded): Equation {
    return Polynomial.constant(this.tape, value);
  }

  /** A coordinate: its value if it has one, or else an unknown. Parameters lie at depth -1. */
  coordinate(name: string, depth = -1): Equation {
    const value = this.constants.get(name);
    if (value) return this.constant(value);
    if (!this.depths.has(name)) this.depths.set(name, depth);
    return Polynomial.variable(this.tape, name);
  }

  auxiliary(depth: number): Equation {
    return this.coordinate(`#${this.depths.size}`, depth);
  }

  require(equation: Equation): void {
    if (!equation.isZero()) this.equations.push(equation);
  }

  /** Solves the equations once, for the point of recording. */
  learn(maxWork?: number): { trace: Trace; coefficients: Recorded[] } {
    const coefficients = this.equations.flatMap((equation) => equation.coefficients);
    const values = Int32Array.from(coefficients, ({ value }) => value);
    const system = { ...flattenSupport(this.equations, this.unknowns), coefficients: values };
    return { trace: learnBasis(system, this.tape.field.prime, { maxWork, weights: this.weights }), coefficients };
  }

  /**
   * Puts their Gröbner basis in the equations' place. F4 goes by degree, and would mix them with all that follow first.
   * Returns that basis at the point of recording, or null if there was nothing to solve.
   */
  solveSoFar(maxWork?: number): FlatSystem | null {
    if (this.equations.length === 0 || this.depths.size === 0) return null;
    const { tape } = this;
    const { trace, coefficients } = this.learn(maxWork);
    const replay: Subroutine = (field, values) => trace.replay(field.prime, [values])[0];
    const solved = tape.call(replay, coefficients, [...trace.result.coefficients]);
    this.equations = unflatten(trace.result, solved, tape, this.unknowns);
    return trace.result;
  }

  /** An unknown for 1/value, which also keeps the value away from zero. */
  inverse(value: Equation): Equation {
    if (value.isConstant()) return this.constant(this.tape.inv(value.leadingCoefficient()));
    const key = value.toString();
    let inverse = this.inverses.get(key);
    if (!inverse) {
      inverse = this.auxiliary(0);
      this.require(inverse.mul(value).sub(Polynomial.one(this.tape)));
      this.inverses.set(key, inverse);
    }
    return inverse;
  }

  /** The function takes the given value, or else the one that it has at the point. */
  requireLevel(f: RationalFunction, level?: Recorded): void {
    const { tape, point } = this;
    const parts = [f.numerator, f.denominator].map((part) => part.mapCoefficients(tape, (c) => tape.fromRational(c)));
    const value = level ?? tape.div(parts[0].evaluate(point), parts[1].evaluate(point));
    const [numerator, denominator] = parts.map((part) => part.specialize(this.constants));
    for (const name of f.variables) this.coordinate(name);
    if (denominator.termCount === 1) for (const name of denominator.variables) this.inverse(this.coordinate(name));
    else this.inverse(denominator.monic());
    this.require(numerator.sub(denominator.scale(value)));
  }
}
