// Two smooth models that enclose a switched one: the first shows no more than it does, and the second no less.
import { ONE, product, substitute, subtract, sum, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { claimName, namesOf, rightSidesOf } from "../../model/model.ts";
import { expressionsOfRegimes } from "../../model/regimes.ts";
import type { Assignments, Expression, Model } from "../../model/types.ts";
import type { Regime, SwitchedModel } from "./sample.ts";

export interface Separated {
  readonly model: Model;
  /** For each state, its name in each copy. */
  readonly copies: ReadonlyMap<string, readonly string[]>;
}

/** One copy of the model for each regime, with shared parameters. No event fires, and no switch changes. */
export function separateRegimes(model: SwitchedModel, regimes: readonly Regime[]): Separated {
  const taken = namesOf(model);
  const states = new Map<string, Expression>();
  const outputs = new Map<string, Expression>();
  const copies = new Map([...model.states.keys()].map((name): [string, string[]] => [name, []]));
  const [inputs, unknownInputs]: string[][] = [[], []];
  const sides = rightSidesOf(model);
  const used = new Set(symbolsOf(sides));
  for (const [index, { values, changed }] of regimes.entries()) {
    const hidden = changed.filter((name) => used.has(name) && !staysKnown(model, name));
    // The first copy keeps the user's names, since a refusal of one of its terms shows them.
    const copy = (name: string) =>
      index === 0 && !hidden.includes(name) ? name : claimName(`${name}_in_${index + 1}`, taken);
    const signals = [...model.inputs, ...(model.unknownInputs ?? [])];
    const names = new Map([...model.states.keys(), ...hidden, ...signals].map((name) => [name, copy(name)]));
    const own = (name: string) => names.get(name) as string;
    const images = substitute(
      sides,
      new Map([...values, ...[...names].map(([name, chosen]) => [name, symbol(chosen)] as const)]),
    );
    for (const [at, name] of [...model.states.keys()].entries()) {
      states.set(own(name), images[at]);
      copies.get(name)?.push(own(name));
    }
    for (const [at, name] of [...model.outputs.keys()].entries())
      outputs.set(copy(name), images[model.states.size + at]);
    for (const name of hidden) states.set(own(name), ZERO);
    inputs.push(...model.inputs.map(own));
    unknownInputs.push(...(model.unknownInputs ?? []).map(own));
  }
  return {
    model: withUsedKnown({
      states,
      outputs,
      inputs,
      known: model.known,
      ...(model.unknownInputs && { unknownInputs }),
    }),
    copies,
  };
}

/** Whether the parameter is known, and events only ever give it known values. */
function staysKnown({ known, regimes }: SwitchedModel, name: string): boolean {
  const values = regimes.events.flatMap(({ set }) => set.get(name) ?? []);
  const isAssigned = (used: string) => used !== name && regimes.events.some(({ set }) => set.has(used));
  return known.includes(name) && symbolsOf(values).every((used) => known.includes(used) && !isAssigned(used));
}

function withUsedKnown(model: Model): Model {
  const used = new Set(symbolsOf(rightSidesOf(model)));
  return { ...model, known: model.known.filter((name) => used.has(name)) };
}

/** The equations alone, with the switches that they use as inputs. */
export function withSwitchesAsInputs({ regimes, cancelled, ...model }: SwitchedModel): Model {
  const switches = symbolsOf(rightSidesOf(model)).filter((name) => regimes.switches.has(name));
  return withUsedKnown({ ...model, inputs: [...model.inputs, ...switches] });
}

/**
 * A model whose symmetries also keep the switches and the events. Each switch is an input, and what it switches on is
 * an output. Each event is a flow that an input of its own drives, and whose end is the event's jump.
 *
 * A comparison keeps its outcome if the difference of its sides is multiplied by a positive number. A symmetry near the
 * identity can do only that if the difference is observed up to an unknown factor, but any other might flip the sign.
 */
export function withEverythingSeen(model: SwitchedModel, comparisons: "up to a factor" | "exactly"): Model {
  const taken = namesOf(model);
  const { switches, events } = model.regimes;
  const assigned = new Set(events.flatMap(({ set }) => [...set.keys()]).filter((name) => !model.states.has(name)));
  const present = new Map([...assigned].map((name) => [name, claimName(`${name}_now`, taken)]));
  const formulas = [...rightSidesOf(model), ...expressionsOfRegimes(model.regimes)];
  const images = substitute(formulas, new Map([...present].map(([name, state]) => [name, symbol(state)])));
  const imageOf = new Map(formulas.map((formula, index) => [formula, images[index]]));
  const now = (formula: Expression) => imageOf.get(formula) as Expression;

  const flows = new Flows(taken);
  for (const [name, rate] of model.states) flows.add(name, now(rate));
  // A parameter that events assign is a state, which can go back to the parameter's value as a new experiment does.
  flows.jump(new Map([...present].map(([name, state]) => [state, symbol(name)])));
  for (const { set } of events)
    flows.jump(new Map([...set].map(([name, value]) => [present.get(name) ?? name, now(value)])));

  const outputs = new Map([...model.outputs].map(([name, value]) => [name, now(value)]));
  const known = new Set([...model.known, ...switches.keys(), ...model.inputs, "t"]);
  const seen = new Set<Expression>();
  for (const meaning of switches.values()) {
    const isTest = meaning.kind === "test";
    for (const value of isTest
      ? meaning.all.map(({ left, right }) => subtract(now(left), now(right)))
      : [now(meaning.operand)]) {
      if (seen.has(value) || symbolsOf([value]).every((name) => known.has(name))) continue;
      seen.add(value);
      const factor = isTest && comparisons === "up to a factor" ? flows.constant() : ONE;
      outputs.set(claimName("switched_on", taken), product([factor, value]));
    }
  }
  const inputs = [...model.inputs, ...switches.keys(), ...flows.inputs];
  const { known: knownParameters, unknownInputs } = model;
  return withUsedKnown({
    states: flows.rates(),
    outputs,
    inputs,
    known: knownParameters,
    ...(unknownInputs && { unknownInputs }),
  });
}

/** Rates that are sums of flows. An input that is large for a short time follows one flow alone, as far as it likes. */
class Flows {
  readonly inputs: string[] = [];
  private readonly terms = new Map<string, Expression[]>();
  private readonly taken: Set<string>;

  constructor(taken: Set<string>) {
    this.taken = taken;
  }

  add(state: string, term: Expression): void {
    if (!this.terms.get(state)?.push(term)) this.terms.set(state, [term]);
  }

  /** An unknown of each experiment's own. */
  constant(): Expression {
    const name = claimName("unseen", this.taken);
    this.add(name, ZERO);
    return symbol(name);
  }

  /**
   * x' = a - x ends at x = a if a is free of the assigned names, and gets there at time 1 if a - x is. Any other value
   * is first copied to a state of its own, and then back.
   */
  jump(set: Assignments): void {
    const isFree = (formula: Expression) => symbolsOf([formula]).every((name) => !set.has(name));
    const [resets, shifts, copies, returns]: Map<string, Expression>[] = [new Map(), new Map(), new Map(), new Map()];
    for (const [name, value] of set) {
      if (isFree(value)) resets.set(name, value);
      else if (isFree(subtract(value, symbol(name)))) shifts.set(name, value);
      else {
        const copy = claimName(`${name}_next`, this.taken);
        copies.set(copy, value);
        returns.set(name, symbol(copy));
      }
    }
    for (const targets of [resets, shifts, copies, returns].filter(({ size }) => size > 0)) {
      const input = claimName("drive", this.taken);
      this.inputs.push(input);
      for (const [name, value] of targets) this.add(name, product([symbol(input), subtract(value, symbol(name))]));
    }
  }

  rates(): Map<string, Expression> {
    return new Map([...this.terms].map(([name, terms]) => [name, sum(terms)]));
  }
}
