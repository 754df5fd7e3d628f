import { childrenOf, topologicalOrder } from "../expression.ts";
import type { Expression } from "../types.ts";
import { toDouble } from "./floating.ts";

const [ADD, MULTIPLY, POWER, EXP, LOG, SIN, COS] = [0, 1, 2, 3, 4, 5, 6];
const CALLS = { exp: EXP, log: LOG, sin: SIN, cos: COS };

/** Expressions as a straight-line program over doubles. It is interpreted: no text of a model is ever run as code. */
export class FloatProgram {
  /** The first registers hold the arguments, in the order of their names. */
  readonly registers: Float64Array;
  /** Four numbers to an instruction: the operation, and the registers of its result and its two operands. */
  private readonly code: Int32Array;
  private readonly results: Int32Array;

  constructor(roots: readonly Expression[], names: readonly string[]) {
    const registers = names.map(() => Number.NaN);
    const argumentRegisters = new Map(names.map((name, index) => [name, index]));
    const code: number[] = [];
    const constant = (value: number) => registers.push(value) - 1;
    const emit = (operation: number, left: number, right = left) => {
      code.push(operation, registers.length, left, right);
      return constant(0);
    };
    const compile = (node: Expression, operands: number[]): number => {
      switch (node.kind) {
        case "number":
          return constant(toDouble(node.value));
        case "symbol":
          return argumentRegisters.get(node.name) ?? constant(Number.NaN);
        case "sum":
          return operands.reduce((left, right) => emit(ADD, left, right));
        case "product":
          return operands.reduce((left, right) => emit(MULTIPLY, left, right));
        case "power":
          return emit(POWER, operands[0], constant(node.exponent));
        case "realPower":
          return emit(POWER, operands[0], operands[1]);
        case "call":
          return emit(CALLS[node.name], operands[0]);
      }
    };
    const placed = new Map<Expression, number>();
    const registerOf = (node: Expression) => placed.get(node) as number;
    for (const node of topologicalOrder(roots)) placed.set(node, compile(node, childrenOf(node).map(registerOf)));
    this.registers = Float64Array.from(registers);
    this.code = Int32Array.from(code);
    this.results = Int32Array.from(roots, registerOf);
  }

  /** Writes the value of each root. A root that uses a name which is not an argument is NaN. */
  run(values: Float64Array): void {
    const { code, registers, results } = this;
    for (let at = 0; at < code.length; at += 4) {
      registers[code[at + 1]] = apply(code[at], registers[code[at + 2]], registers[code[at + 3]]);
    }
    for (let index = 0; index < results.length; index++) values[index] = registers[results[index]];
  }
}

function apply(operation: number, left: number, right: number): number {
  if (operation === MULTIPLY) return left * right;
  if (operation === ADD) return left + right;
  if (operation === POWER) return right === -1 ? 1 / left : left ** right;
  if (operation === EXP) return Math.exp(left);
  if (operation === LOG) return Math.log(left);
  return operation === SIN ? Math.sin(left) : Math.cos(left);
}

/** An expression that uses a name without a value is NaN. */
export function evaluateNumerically(roots: readonly Expression[], values: ReadonlyMap<string, number>): number[] {
  const program = new FloatProgram(roots, [...values.keys()]);
  program.registers.set([...values.values()]);
  const results = new Float64Array(roots.length);
  program.run(results);
  return [...results];
}
