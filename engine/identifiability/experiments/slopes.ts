// Values and directional derivatives of expressions modulo a prime, for many points.
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { childrenOf, topologicalOrder } from "../../model/expression.ts";
import type { Assignments, Expression, FunctionName } from "../../model/types.ts";

/**
 * exp, log, sin and cos modulo a prime, as tables. A value that was not entered is drawn at random and kept. What
 * vanishes under such functions vanishes under the real ones, but not the other way round.
 */
export class FunctionTables {
  private readonly values = new Map([
    ["exp 0", 1],
    ["log 1", 0],
    ["sin 0", 0],
    ["cos 0", 1],
  ]);

  constructor(
    readonly field: PrimeField,
    private readonly random: Random,
  ) {}

  enter(name: FunctionName, argument: number, value: number): void {
    this.values.set(`${name} ${argument}`, value);
  }

  at(name: FunctionName, argument: number): number {
    const value = this.values.get(`${name} ${argument}`) ?? this.field.random(this.random);
    this.enter(name, argument, value);
    return value;
  }
}

/** Values of the names, and of the functions, at one point. */
export interface Values {
  readonly functions: FunctionTables;
  value(name: string): number;
}

/** A value, and its derivative in one direction. */
export type Dual = readonly [value: number, slope: number];

export interface Evaluated {
  readonly values: number[];
  readonly slopes: number[];
  /** A pole was met, and counted as 0. The results then mean nothing. */
  readonly hasPole: boolean;
  /** A real power of 0 was met, and counted as 0. Its exponent is taken to be positive. */
  readonly hasZeroBase: boolean;
}

export class Slopes {
  private readonly nodes: readonly Expression[];
  private readonly operands: readonly number[][];
  private readonly roots: readonly number[];
  private readonly values: Int32Array;
  private readonly slopes: Int32Array;
  private hasPole = false;
  private hasZeroBase = false;

  constructor(
    roots: readonly Expression[],
    private readonly functions: FunctionTables,
  ) {
    this.nodes = topologicalOrder(roots);
    const positions = new Map(this.nodes.map((node, position) => [node, position]));
    const positionOf = (node: Expression) => positions.get(node) as number;
    this.operands = this.nodes.map((node) => childrenOf(node).map(positionOf));
    this.roots = roots.map(positionOf);
    const { field } = functions;
    this.values = Int32Array.from(this.nodes, (node) => (node.kind === "number" ? field.fromRational(node.value) : 0));
    this.slopes = new Int32Array(this.nodes.length);
  }

  at(named: (name: string) => Dual): Evaluated {
    const { nodes, values, slopes, roots } = this;
    this.hasPole = false;
    this.hasZeroBase = false;
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i];
      if (node.kind === "number") continue;
      const dual = node.kind === "symbol" ? named(node.name) : this.combine(node, this.operands[i]);
      values[i] = dual[0];
      slopes[i] = dual[1];
    }
    const { hasPole, hasZeroBase } = this;
    return { values: roots.map((i) => values[i]), slopes: roots.map((i) => slopes[i]), hasPole, hasZeroBase };
  }

  private combine(node: Expression, operands: readonly number[]): Dual {
    const { values, slopes } = this;
    const { field } = this.functions;
    let value = values[operands[0]];
    let slope = slopes[operands[0]];
    if (node.kind === "call") return this.call(node.name, [value, slope]);
    if (node.kind === "realPower") return this.realPower([value, slope], [values[operands[1]], slopes[operands[1]]]);
    if (node.kind === "power") {
      if (value === 0 && node.exponent < 0) return this.pole();
      const lower = field.pow(value, node.exponent - 1);
      return [field.mul(lower, value), field.mul(field.mul(field.fromInteger(node.exponent), lower), slope)];
    }
    for (let k = 1; k < operands.length; k++) {
      const other = operands[k];
      if (node.kind === "sum") {
        slope = field.add(slope, slopes[other]);
        value = field.add(value, values[other]);
      } else {
        slope = field.add(field.mul(slope, values[other]), field.mul(value, slopes[other]));
        value = field.mul(value, values[other]);
      }
    }
    return [value, slope];
  }

  private call(name: FunctionName, [argument, slope]: Dual): Dual {
    const { functions } = this;
    const { field } = functions;
    if (name === "log" && argument === 0) return this.pole();
    const value = functions.at(name, argument);
    if (name === "exp") return [value, field.mul(value, slope)];
    if (name === "log") return [value, field.div(slope, argument)];
    const outer = name === "sin" ? functions.at("cos", argument) : field.neg(functions.at("sin", argument));
    return [value, field.mul(outer, slope)];
  }

  private realPower(base: Dual, [exponent, change]: Dual): Dual {
    const { field } = this.functions;
    if (base[0] === 0) {
      this.hasZeroBase = true;
      return base[1] === 0 ? [0, 0] : this.pole();
    }
    const [logarithm, slope] = this.call("log", base);
    const total = field.add(field.mul(exponent, slope), field.mul(change, logarithm));
    return this.call("exp", [field.mul(exponent, logarithm), total]);
  }

  private pole(): Dual {
    this.hasPole = true;
    return [0, 0];
  }
}

/** A random value for each name, the same whenever it is asked for again. */
export function randomValues(field: PrimeField, random: Random): (name: string) => Dual {
  const drawn = new Map<string, Dual>();
  return (name) => {
    const dual = drawn.get(name) ?? [field.random(random), 0];
    drawn.set(name, dual);
    return dual;
  };
}

/** Whether the expressions are analytic at almost all values of their names, where some names have the given formulas. */
export function isRegular(roots: readonly Expression[], random: Random, given: Assignments = new Map()): boolean {
  // A second prime is asked before the answer is no.
  return [0, 1].some(() => {
    const functions = new FunctionTables(randomPrimeField(random), random);
    const free = randomValues(functions.field, random);
    const inner = new Slopes([...given.values()], functions).at(free);
    const values = new Map([...given.keys()].map((name, index): [string, Dual] => [name, [inner.values[index], 0]]));
    const outer = new Slopes(roots, functions).at((name) => values.get(name) ?? free(name));
    return [inner, outer].every(({ hasPole, hasZeroBase }) => !hasPole && !hasZeroBase);
  });
}
