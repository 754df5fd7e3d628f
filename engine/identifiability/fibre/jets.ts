import type { Random } from "../../arithmetic/random.ts";
import type { Recorded } from "../../arithmetic/tape.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Equation, FibreSystem } from "./system.ts";
import { TaylorExpansion } from "./taylor.ts";

/** A factor is given an unknown of its own where a product would have more terms than this. */
const MAX_PRODUCT_TERMS = 600;

export interface Experiment {
  /** For each output, how many Taylor coefficients must agree. */
  readonly orders: readonly number[];
  /** States that the outputs are known to determine. */
  readonly observed: ReadonlySet<string>;
  /** Unobservable states whose initial values stay as they are. */
  readonly heldStates: ReadonlySet<string>;
  /** Whether the unknown initial values go by the states' names, which only one experiment's can. */
  readonly named: boolean;
}

/** The states that are outputs as they stand. */
export function directlyObserved(model: Model): Set<string> {
  const names = [...model.outputs.values()].flatMap((output) => (output.kind === "symbol" ? output.name : []));
  return new Set(names.filter((name) => model.states.has(name)));
}

/** Requires that the unknown point gives the same outputs as the system's point, under a random input. */
export function requireSameJets(system: FibreSystem, model: Model, experiment: Experiment, random: Random): void {
  const { orders, observed, heldStates, named } = experiment;
  const truth = trueTrajectory(system, model, random);
  const unknown: TaylorExpansion<Equation> = new TaylorExpansion(model, {
    zero: system.constant(system.tape.zero),
    constant: (value) => system.constant(system.tape.fromRational(value)),
    add: (a, b) => a.add(b),
    sub: (a, b) => a.sub(b),
    mul: abbreviatingProduct(system),
    inverse: (a) => system.inverse(a),
    divide(a, divisor, order) {
      if (divisor.isConstant() && a.totalDegree() < 2) return a.mul(system.inverse(divisor));
      const quotient = system.auxiliary(order);
      system.require(quotient.mul(divisor).sub(a));
      return quotient;
    },
    leaf(name, order) {
      const known = () => system.constant(truth.leaf(name, order));
      const rate = model.states.get(name);
      if (!rate) return model.inputs.includes(name) ? known() : system.coordinate(name);
      if (order === 0) {
        if (observed.has(name) || heldStates.has(name)) return known();
        return named ? system.coordinate(name, 0) : system.auxiliary(0);
      }
      const integral = unknown.coefficient(rate, order - 1).scale(system.tape.inv(system.tape.fromInteger(order)));
      if (!observed.has(name) && integral.termCount <= 1 && integral.totalDegree() <= 1) return integral;
      const value = observed.has(name) ? known() : system.auxiliary(order);
      system.require(value.sub(integral));
      return value;
    },
  });
  const outputs = [...model.outputs.values()];
  for (let order = 0; order < Math.max(...orders); order++) {
    for (const output of outputs.filter((_, index) => order < orders[index])) {
      system.require(unknown.coefficient(output, order).sub(system.constant(truth.coefficient(output, order))));
    }
  }
}

/** Inputs, and initial values that the point lacks, are random integers. */
function trueTrajectory(system: FibreSystem, model: Model, random: Random) {
  const { tape, point } = system;
  const leaves = new Map<string, Recorded>();
  const compute = (name: string, order: number): Recorded => {
    const rate = model.states.get(name);
    if (rate && order > 0) return tape.div(expansion.coefficient(rate, order - 1), tape.fromInteger(order));
    return (order === 0 && point.get(name)) || tape.fromInteger(tape.field.random(random));
  };
  const leaf = (name: string, order: number): Recorded => {
    const key = `${order} ${name}`;
    if (!leaves.has(key)) leaves.set(key, compute(name, order));
    return leaves.get(key) as Recorded;
  };
  const expansion: TaylorExpansion<Recorded> = new TaylorExpansion(model, {
    zero: tape.zero,
    constant: (value) => tape.fromRational(value),
    add: (a, b) => tape.add(a, b),
    sub: (a, b) => tape.sub(a, b),
    mul: (a, b) => tape.mul(a, b),
    inverse: (a) => tape.inv(a),
    divide: (a, divisor) => tape.div(a, divisor),
    leaf,
  });
  return { leaf, coefficient: (node: Expression, order: number) => expansion.coefficient(node, order) };
}

function abbreviatingProduct(system: FibreSystem): (a: Equation, b: Equation) => Equation {
  const names = new Map<Equation, Equation>();
  const abbreviated = (long: Equation) => {
    let name = names.get(long);
    if (!name) {
      name = system.auxiliary(Number.MAX_SAFE_INTEGER);
      system.require(name.sub(long));
      names.set(long, name);
    }
    return name;
  };
  return (a, b) => {
    if (a.termCount * b.termCount <= MAX_PRODUCT_TERMS || a.isConstant() || b.isConstant()) return a.mul(b);
    return a.termCount > b.termCount ? abbreviated(a).mul(b) : a.mul(abbreviated(b));
  };
}
