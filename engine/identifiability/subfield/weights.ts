import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { topologicalOrder } from "../../model/expression.ts";
import type { Expression, Model } from "../../model/types.ts";

/** A sparse linear form, or a sparse vector, over names. */
export type Weights = ReadonlyMap<string, Rational>;

const TIME = "#time";

export function addMultiple(a: Weights, factor: Rational, b: Weights): Weights {
  const total = new Map(a);
  for (const [name, weight] of b) {
    const entry = QQ.add(total.get(name) ?? QQ.zero, QQ.mul(factor, weight));
    if (QQ.isZero(entry)) total.delete(name);
    else total.set(name, entry);
  }
  return total;
}

const difference = (a: Weights, b: Weights) => addMultiple(a, rational(-1n), b);

/** Homogeneous linear equations, kept solved for one name each. */
class SolvedEquations {
  private readonly solved = new Map<string, Weights>();

  require(form: Weights): void {
    let rest = form;
    for (const [name, weight] of form) {
      const row = this.solved.get(name);
      if (row) rest = addMultiple(rest, QQ.neg(weight), row);
    }
    for (const [pivot, weight] of rest) {
      const row = addMultiple(new Map(), QQ.inv(weight), rest);
      for (const [name, other] of this.solved) {
        const entry = other.get(pivot);
        if (entry) this.solved.set(name, addMultiple(other, QQ.neg(entry), row));
      }
      this.solved.set(pivot, row);
      return;
    }
  }

  solutions(names: Iterable<string>): Weights[] {
    const basis = new Map<string, Map<string, Rational>>();
    for (const name of names) if (!this.solved.has(name)) basis.set(name, new Map([[name, QQ.one]]));
    for (const [pivot, row] of this.solved) {
      for (const [name, weight] of row) basis.get(name)?.set(pivot, QQ.neg(weight));
    }
    return [...basis.values()];
  }
}

/**
 * A basis of the weights that make every sum of a rational model homogeneous, the names in `unscaled` having weight 0.
 * With `observationsScale`, time and the outputs may have a weight: such gradings map fibres to other fibres.
 */
function homogeneousWeights(model: Model, unscaled: ReadonlySet<string>, observationsScale: boolean): Weights[] {
  const names = new Set<string>(observationsScale ? [TIME] : []);
  const equations = new SolvedEquations();
  const none: Weights = new Map();
  const weightOfName = (name: string): Weights => {
    if (unscaled.has(name)) return none;
    names.add(name);
    return new Map([[name, QQ.one]]);
  };
  const weights = new Map<Expression, Weights>();
  const weightOf = (node: Expression) => weights.get(node) ?? none;
  for (const node of topologicalOrder([...model.states.values(), ...model.outputs.values()])) {
    if (node.kind === "symbol") weights.set(node, weightOfName(node.name));
    if (node.kind === "power") weights.set(node, addMultiple(none, QQ.fromInteger(node.exponent), weightOf(node.base)));
    if (node.kind === "product") {
      const total = node.factors.reduce((sofar, factor) => addMultiple(sofar, QQ.one, weightOf(factor)), none);
      weights.set(node, total);
    }
    if (node.kind === "sum") {
      const [first, ...others] = node.terms.map(weightOf);
      for (const other of others) equations.require(difference(first, other));
      weights.set(node, first);
    }
  }
  const isZero = (node: Expression) => node.kind === "number" && QQ.isZero(node.value);
  for (const [state, rate] of model.states) {
    const own = addMultiple(weightOfName(state), QQ.one, observationsScale ? weightOfName(TIME) : none);
    if (!isZero(rate)) equations.require(difference(weightOf(rate), own));
  }
  if (!observationsScale) for (const output of model.outputs.values()) equations.require(weightOf(output));
  return equations.solutions(names);
}

/** The scalings of states and unknown parameters that change no output (Hubert and Labahn). */
export function scalingSymmetries(model: Model): Weights[] {
  return homogeneousWeights(model, new Set([...model.inputs, ...model.known]), false);
}

/** Gradings under which the invariants of the model are spanned by homogeneous ones. */
export function gradings(model: Model, unscaled: Iterable<string>): Weights[] {
  return homogeneousWeights(model, new Set(unscaled), true);
}
