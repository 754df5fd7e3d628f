import type { Random } from "../../algebra/arithmetic/random.ts";
import { symbol } from "../../model/expression.ts";
import { type Coefficients, TaylorExpansion } from "../../model/series/expansion.ts";
import { noTerms } from "../../model/series/start.ts";
import type { Model } from "../../model/types.ts";
import { mapParts, partsOf } from "./input-parts.ts";
import { underAllInputs, underRandomInputs } from "./reference.ts";
import type { Equation, FibreSystem } from "./system.ts";

/** A factor is given an unknown of its own where a product would have more terms than this. */
const MAX_PRODUCT_TERMS = 600;

/** How the outputs of an unknown point are compared with those of the given one. */
export interface Comparison {
  /** For each output, how many Taylor coefficients must agree. */
  readonly orders: readonly number[];
  /** States that the outputs are known to determine. */
  readonly observed?: ReadonlySet<string>;
  /** Unobservable states whose initial values stay as they are. */
  readonly heldStates?: ReadonlySet<string>;
  /** Whether the unknown initial values go by the states' names, which only one experiment's can. */
  readonly named?: boolean;
  /** Whether the outputs must agree under all inputs, and not only under a random one. */
  readonly allInputs?: boolean;
  /** Whether every state starts at 0, as in a model that has been shifted to a stated start. */
  readonly startsAtZero?: boolean;
}

/** The states that are outputs as they stand. */
export function directlyObserved(model: Model): Set<string> {
  const names = [...model.outputs.values()].flatMap((output) => (output.kind === "symbol" ? output.name : []));
  return new Set(names.filter((name) => model.states.has(name)));
}

/** Requires that the unknown point gives the same outputs as the system's point. */
export function requireSameJets(system: FibreSystem, model: Model, comparison: Comparison, random: Random): void {
  const { orders, observed, heldStates, named, allInputs, startsAtZero } = comparison;
  const zeros = startsAtZero ? [...model.states.keys()] : [];
  const reference = allInputs ? underAllInputs(system, model, random) : underRandomInputs(system, model, zeros, random);
  const requireEqual = (a: Equation, b: Equation) => {
    for (const part of partsOf(a.sub(b))) system.require(part);
  };
  const ring: Coefficients<Equation> = {
    zero: system.constant(system.tape.zero),
    constant: (value) => system.constant(system.tape.fromRational(value)),
    add: (a, b) => a.add(b),
    sub: (a, b) => a.sub(b),
    mul: abbreviatingProduct(system),
    inverse: (a) => system.inverse(a),
    divide: (a, divisor, order) =>
      mapParts(a, (part) => {
        if (divisor.isConstant() && part.totalDegree() < 2) return part.mul(system.inverse(divisor));
        const quotient = system.auxiliary(order);
        system.require(quotient.mul(divisor).sub(part));
        return quotient;
      }),
    state(name, order, integral) {
      if (!observed?.has(name)) return abbreviated(system, integral, order);
      const value = reference(symbol(name), order);
      requireEqual(value, integral);
      return value;
    },
  };
  const unknown = new TaylorExpansion(model, ring, {
    value(name) {
      if (!model.states.has(name)) return system.coordinate(name);
      if (startsAtZero || observed?.has(name) || heldStates?.has(name)) return reference(symbol(name), 0);
      return named ? system.coordinate(name, 0) : system.auxiliary(0);
    },
    input: (name, order) => reference(symbol(name), order),
    term: noTerms,
  });
  const outputs = [...model.outputs.values()];
  for (let order = 0; order < Math.max(...orders); order++) {
    for (const output of outputs.filter((_, index) => order < orders[index])) {
      requireEqual(unknown.coefficient(output, order), reference(output, order));
    }
  }
}

/** With an unknown of its own for each part that is more than a multiple of one. */
function abbreviated(system: FibreSystem, long: Equation, depth: number): Equation {
  return mapParts(long, (part) => {
    if (part.termCount <= 1 && part.totalDegree() <= 1) return part;
    const name = system.auxiliary(depth);
    system.require(name.sub(part));
    return name;
  });
}

function abbreviatingProduct(system: FibreSystem): (a: Equation, b: Equation) => Equation {
  const names = new Map<Equation, Equation>();
  const short = (long: Equation) => {
    if (!names.has(long)) names.set(long, abbreviated(system, long, Number.MAX_SAFE_INTEGER));
    return names.get(long) as Equation;
  };
  return (a, b) => {
    if (a.termCount * b.termCount <= MAX_PRODUCT_TERMS || a.isConstant() || b.isConstant()) return a.mul(b);
    return a.termCount > b.termCount ? short(a).mul(b) : a.mul(short(b));
  };
}
