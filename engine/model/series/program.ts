import type { Rational } from "../../algebra/arithmetic/rational.ts";
import { call, childrenOf, negate, number, power, product } from "../expression.ts";
import type { NonRational } from "../graph.ts";
import type { Expression, Model } from "../types.ts";

/** Operands are positions of earlier steps. Only `rate` and `slope` may point forward. */
export type Step =
  | { readonly kind: "number"; readonly value: Rational }
  | { readonly kind: "parameter" | "input"; readonly name: string }
  | { readonly kind: "state"; readonly name: string; rate: number }
  | { readonly kind: "sum"; readonly operands: readonly number[] }
  | { readonly kind: "product"; readonly left: number; readonly right: number }
  /** `slope` is the derivative of the step by its operand. */
  | { readonly kind: "inverse"; readonly operand: number; slope: number }
  | { readonly kind: "term"; readonly term: NonRational; readonly operand: number; slope: number };

/** A model's rates and some watched expressions as a straight-line program, with common parts shared. */
export interface SeriesProgram {
  readonly steps: readonly Step[];
  /** For each step, whether it is constant in time. A product with such a step needs no convolution. */
  readonly steady: readonly boolean[];
  readonly watched: readonly number[];
}

/** States that nothing watched depends on are left out. */
export function compile(model: Model, watched: readonly Expression[]): SeriesProgram {
  const compiler = new Compiler(model);
  const positions = compiler.addAll(watched);
  return { steps: compiler.steps, steady: compiler.steady, watched: positions };
}

class Compiler {
  readonly steps: Step[] = [];
  readonly steady: boolean[] = [];
  private readonly positions = new Map<Expression, number>();
  private readonly products = new Map<string, number>();
  private readonly inverses = new Map<number, number>();
  /** Rates and slopes, which are compiled after the step that needs them. */
  private readonly deferred: (() => void)[] = [];
  private readonly inputs: ReadonlySet<string>;

  constructor(private readonly model: Model) {
    this.inputs = new Set([...model.inputs, ...(model.unknownInputs ?? [])]);
  }

  addAll(roots: readonly Expression[]): number[] {
    const positions = roots.map((root) => this.add(root));
    for (const finish of this.deferred) finish();
    return positions;
  }

  /** Depth first with a stack of its own: a chain of definitions can be deeper than the call stack. */
  private add(root: Expression): number {
    const stack = [root];
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      const missing = this.positions.has(node) ? [] : operandsOf(node).filter((next) => !this.positions.has(next));
      for (const next of missing) stack.push(next);
      if (missing.length > 0) continue;
      if (!this.positions.has(node)) this.positions.set(node, this.translate(node));
      stack.pop();
    }
    return this.positions.get(root) as number;
  }

  private translate(node: Expression): number {
    const operands = operandsOf(node).map((operand) => this.positions.get(operand) as number);
    switch (node.kind) {
      case "number":
        return this.push({ kind: "number", value: node.value }, true);
      case "symbol":
        return this.symbol(node.name);
      case "sum":
        return this.push(
          { kind: "sum", operands },
          operands.every((operand) => this.steady[operand]),
        );
      case "product": {
        const groups = [operands.filter((i) => this.steady[i]), operands.filter((i) => !this.steady[i])];
        const multiplyAll = (factors: number[]) => factors.reduce((left, right) => this.multiply(left, right));
        return multiplyAll(groups.filter((group) => group.length > 0).map(multiplyAll));
      }
      case "power":
        return this.power(operands[0], node.exponent);
      default:
        return this.term(node, operands[0]);
    }
  }

  private push(step: Step, steady: boolean): number {
    this.steady.push(steady);
    return this.steps.push(step) - 1;
  }

  private symbol(name: string): number {
    const rate = this.model.states.get(name);
    if (!rate) return this.push({ kind: this.inputs.has(name) ? "input" : "parameter", name }, !this.inputs.has(name));
    const step: Step = { kind: "state", name, rate: -1 };
    this.deferred.push(() => {
      step.rate = this.add(rate);
    });
    return this.push(step, false);
  }

  private multiply(a: number, b: number): number {
    const [left, right] = a < b ? [a, b] : [b, a];
    const key = `${left}*${right}`;
    let position = this.products.get(key);
    if (position === undefined) {
      position = this.push({ kind: "product", left, right }, this.steady[left] && this.steady[right]);
      this.products.set(key, position);
    }
    return position;
  }

  private power(base: number, exponent: number): number {
    if (exponent < 0) return this.power(this.invert(base), -exponent);
    if (exponent === 1) return base;
    const half = this.power(base, Math.floor(exponent / 2));
    const square = this.multiply(half, half);
    return exponent % 2 === 0 ? square : this.multiply(square, base);
  }

  private invert(operand: number): number {
    const known = this.inverses.get(operand);
    if (known !== undefined) return known;
    const step: Step = { kind: "inverse", operand, slope: -1 };
    const position = this.push(step, this.steady[operand]);
    this.inverses.set(operand, position);
    step.slope = this.multiply(this.add(number(-1)), this.multiply(position, position));
    return position;
  }

  private term(term: NonRational, operand: number): number {
    const step: Step = { kind: "term", term, operand, slope: -1 };
    this.deferred.push(() => {
      step.slope = this.add(slopeOf(term));
    });
    return this.push(step, this.steady[operand]);
  }
}

function operandsOf(node: Expression): readonly Expression[] {
  return node.kind === "realPower" || node.kind === "call" ? [argumentOf(node)] : childrenOf(node);
}

/** Every term is a function of one argument: b^e is exp(e*log(b)). */
export function argumentOf(term: NonRational): Expression {
  return term.kind === "call" ? term.argument : product([term.exponent, call("log", term.base)]);
}

/** The derivative of a term by its argument. */
function slopeOf(term: NonRational): Expression {
  if (term.kind === "realPower" || term.name === "exp") return term;
  if (term.name === "log") return power(term.argument, -1);
  return term.name === "sin" ? call("cos", term.argument) : negate(call("sin", term.argument));
}
