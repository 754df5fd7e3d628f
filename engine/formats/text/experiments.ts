// Gives typed experiment blocks their meaning, and refuses those that have none.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { InputError } from "../../errors.ts";
import { checkExperimentLimits } from "../../model/experiment.ts";
import { splitCoefficient, substitute, symbol, symbolsOf, ZERO } from "../../model/expression.ts";
import { experimentLabel } from "../../model/lines.ts";
import { claimName } from "../../model/model.ts";
import { buildAt, invalidAt, unsupportedAt } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import type { Assignments, Experiment, Expression, Model, TimedEvent } from "../../model/types.ts";
import { inDependencyOrder } from "./resolve.ts";
import type { Block, Equation } from "./source.ts";

/** Far above real use. Each experiment lists every state, so a short file could otherwise fill the memory. */
const MAX_INITIAL_VALUES = 1_000_000;

export interface BlockContext {
  readonly model: Model;
  /** The file's own outputs, which the option `outputs` may have replaced. */
  readonly ownOutputs: ReadonlySet<string>;
  /** Every name that a formula uses, but for definitions. */
  readonly symbols: ReadonlySet<string>;
  /** Every name of the file. Those of unknown initial values are added. */
  readonly taken: Set<string>;
  /** The initial values that stand above the blocks. */
  readonly defaults: readonly Equation[];
  meaningOf(equation: Equation): Expression;
}

type Role = "time" | "a state" | "an input" | "a parameter";

export function experimentsOf(blocks: readonly Block[], context: BlockContext): Map<string, Experiment> {
  refuseTooMany(blocks, context.model.states.size);
  const experiments = new Map<string, Experiment>();
  for (const block of blocks) {
    const { name } = block;
    if (experiments.has(name.text)) throw invalidAt(name, `a second experiment is named ${name.text}; rename one`);
    const suffix = blocks.length > 1 ? `_${experimentLabel(name.text)}` : "";
    experiments.set(name.text, new BlockReader(block, context).experiment(suffix));
  }
  if ([...experiments.values()].every(({ observe, steady = [] }) => observe.length + steady.length === 0)) {
    throw invalidAt(blocks[0].name, 'no experiment measures anything; name an output after "observe:"');
  }
  return experiments;
}

function refuseTooMany(blocks: readonly Block[], stateCount: number): void {
  const events = blocks.reduce((count, block) => count + block.events.length, 0);
  const last = blocks[blocks.length - 1].name;
  buildAt(last, () => checkExperimentLimits(blocks.length, events));
  if (blocks.length * stateCount > MAX_INITIAL_VALUES) {
    throw unsupportedAt(last, `the experiments have more initial values than the limit of ${MAX_INITIAL_VALUES}`);
  }
}

/** Settings hold at once, which surprises someone who reads `a = 1` and `b = a` from top to bottom. */
export function chainedSettings(blocks: readonly Block[], { meaningOf }: BlockContext): string[] {
  return blocks.flatMap(({ set }) => {
    const names = new Set(set.map(({ name }) => name.text));
    return set.flatMap((equation) => {
      const { text, line } = equation.name;
      const other = symbolsOf([meaningOf(equation)]).find((name) => name !== text && names.has(name));
      return other === undefined
        ? []
        : `On line ${line}, ${other} is the shared ${other}, not the value that this experiment gives it. If you mean that value, write it out.`;
    });
  });
}

class BlockReader {
  private readonly block: Block;
  private readonly context: BlockContext;
  private readonly signals: ReadonlySet<string>;

  constructor(block: Block, context: BlockContext) {
    this.block = block;
    this.context = context;
    this.signals = new Set([...context.model.inputs, ...(context.model.unknownInputs ?? [])]);
  }

  experiment(suffix: string): Experiment {
    const { block } = this;
    const set = this.assignments(block.set, "setting");
    const rest = block.rest ? this.assignments(block.rest.set, "rest") : null;
    const first = new Map([...set, ...(rest ?? [])]);
    if (block.rest) this.refuseUnrest(block.rest.keyword, first);
    const clock = block.start ?? this.context.defaults.find(({ name }) => name.text === "t");
    const start = clock ? this.constant(clock, "the time of the start") : ZERO;
    const experiment = {
      initial: this.initialValues(first, suffix),
      set,
      rest,
      events: this.events(start),
      ...(start !== ZERO && { start }),
      ...this.readouts(),
    };
    this.refusePole(experiment.initial, first, start);
    return experiment;
  }

  private roleOf(name: string): Role {
    if (name === "t") return "time";
    if (this.context.model.states.has(name)) return "a state";
    return this.signals.has(name) ? "an input" : "a parameter";
  }

  /** The right side, which may use parameters and names of the `allowed` roles. */
  private constant(equation: Equation, what: string, ...allowed: Role[]): Expression {
    const value = this.context.meaningOf(equation);
    for (const name of symbolsOf([value])) {
      const role = this.roleOf(name);
      if (role === "a parameter" || allowed.includes(role)) continue;
      const place = equation.right.find(({ text }) => text === name) ?? equation.name;
      throw invalidAt(place, `${what} cannot depend on ${name}, which is ${role}`);
    }
    return value;
  }

  private assignments(equations: readonly Equation[], where: "setting" | "rest" | "event"): Assignments {
    refuseSetTwice(equations);
    const assigned = (equation: Equation) => {
      const { name } = equation;
      const role = this.roleOf(name.text);
      if (role === "time") throw invalidAt(name, 't is time; for another time of the start, write "start: ..."');
      if (role === "a state") {
        if (where === "event") return this.context.meaningOf(equation);
        const mend = `write ${name.text}(0) = ..., or "at TIME: ${name.text} = ..."`;
        throw invalidAt(name, `${name.text} is a state; ${mend}`);
      }
      if (!this.context.symbols.has(name.text)) {
        const mend = "outputs and nominal values go above the first experiment";
        throw invalidAt(name, `the model has no parameter or input ${name.text}; check the spelling (${mend})`);
      }
      if (where === "event") return this.context.meaningOf(equation);
      if (where === "rest") return this.constant(equation, `at rest, ${name.text}`);
      if (role === "an input") return this.constant(equation, `the input ${name.text}`, "time", "an input");
      return this.constant(equation, `${name.text} is not listed under "inputs:", so it`);
    };
    return new Map(equations.map((equation) => [equation.name.text, assigned(equation)]));
  }

  private isConstant(value: Expression | undefined): boolean {
    return value !== undefined && symbolsOf([value]).every((name) => this.roleOf(name) === "a parameter");
  }

  private refuseUnrest(keyword: Token, values: Assignments): void {
    const { states } = this.context.model;
    for (const name of symbolsOf(states.values())) {
      if (name === "t")
        throw invalidAt(keyword, "a model whose rates depend on t has no rest; make that term an input");
      if (this.signals.has(name) && !this.isConstant(values.get(name))) {
        throw invalidAt(keyword, `at rest every input is constant; give ${name} a value, as in "rest: ${name} = 0"`);
      }
    }
  }

  /** In an initial value, another state stands for its own initial value. */
  private initialValues(settings: Assignments, suffix: string): Assignments {
    const { model, defaults, taken } = this.context;
    refuseSetTwice(this.block.initial);
    for (const { name } of this.block.initial) {
      if (name.text === "t") throw invalidAt(name, 'for another time of the start, write "start: ..."');
      if (!model.states.has(name.text))
        throw invalidAt(name, `the model has no state ${name.text}; check the spelling`);
    }
    const stated = new Map([...defaults, ...this.block.initial].map((equation) => [equation.name.text, equation]));
    stated.delete("t");
    const initial = new Map<string, Expression>();
    for (const state of model.states.keys()) {
      if (state !== "t") initial.set(state, stated.has(state) ? ZERO : unknownStart(state, suffix, taken));
    }
    const resolved = [...stated.values()].map((equation) => {
      const value = this.constant(equation, "an initial value", "a state", "an input");
      const varying = symbolsOf([value]).find((name) => this.signals.has(name) && !this.isConstant(settings.get(name)));
      if (varying === undefined) return { ...equation, value };
      throw invalidAt(equation.name, `this uses the input ${varying}, so the experiment must set that to a constant`);
    });
    for (const { name, value } of inDependencyOrder(resolved)) {
      const [filled] = buildAt(name, () => substitute([value], initial));
      buildAt(name, () => substitute([filled], settings));
      initial.set(name.text, filled);
    }
    return initial;
  }

  /** Times that are all numbers are put in order. Events of one time keep theirs. */
  private events(start: Expression): TimedEvent[] {
    const events = this.block.events.map((event) => {
      const at = this.constant(event.at, "the time of an event");
      if (compare(at, start) >= 0) return { at, set: this.assignments(event.set, "event") };
      throw invalidAt(event.at.right[0], 'this is before the start; for an earlier one, write "start: ..."');
    });
    return events.every(({ at }) => at.kind === "number") ? events.sort((a, b) => compare(a.at, b.at)) : events;
  }

  /** An output that the file does not have, such as one of the option `outputs`, is measured in every experiment. */
  private readouts(): Pick<Experiment, "observe" | "steady"> {
    const { model, ownOutputs } = this.context;
    const namesIn = (tokens: readonly Token[]) => {
      const stray = tokens.find(({ text }) => !ownOutputs.has(text) && !model.outputs.has(text));
      if (!stray) return new Set(tokens.map(({ text }) => text));
      const mend = model.states.has(stray.text) ? `add one above, such as y = ${stray.text}` : "check the spelling";
      throw invalidAt(stray, `the model has no output ${stray.text}; ${mend}`);
    };
    const [listed, steady] = [this.block.observe && namesIn(this.block.observe), namesIn(this.block.steady ?? [])];
    const outputs = [...model.outputs.keys()];
    const isObserved = (name: string) => (listed ? listed.has(name) || !ownOutputs.has(name) : !steady.has(name));
    const atEnd = outputs.filter((name) => steady.has(name));
    return { observe: outputs.filter(isObserved), ...(atEnd.length > 0 && { steady: atEnd }) };
  }

  /** Finds the terms of a rate that are a number over zero at the start. The analysis judges all other doubtful starts. */
  private refusePole(initial: Assignments, settings: Assignments, start: Expression): void {
    const values = new Map([...initial, ["t", start]]);
    const terms = [...this.context.model.states].flatMap(([state, rate]) =>
      (rate.kind === "sum" ? rate.terms : [rate]).map((term) => ({ state, factors: splitCoefficient(term)[1] })),
    );
    const isDivisor = (factor: Expression) => factor.kind === "power" && factor.exponent < 0;
    const quotients = terms.filter(({ factors }) => factors.some(isDivisor));
    const factors = quotients.flatMap((term) => term.factors);
    const bases = factors.map((factor) => (factor.kind === "power" ? factor.base : factor));
    let images: Expression[];
    try {
      images = substitute(substitute(substitute(bases, values), settings), values);
    } catch (error) {
      if (error instanceof DivisionByZero || error instanceof InputError) return;
      throw error;
    }
    const vanishing = new Set(factors.filter((_, index) => images[index] === ZERO));
    const pole = quotients.find((term) => {
      const zeros = term.factors.filter((factor) => vanishing.has(factor));
      return zeros.length > 0 && zeros.every(isDivisor);
    });
    if (!pole) return;
    const cause = `the rate of ${pole.state} divides by zero there; change an initial value or a setting`;
    throw invalidAt(this.block.name, `the experiment ${this.block.name.text} starts on a pole: ${cause}`);
  }
}

function unknownStart(state: string, suffix: string, taken: Set<string>): Expression {
  return symbol(claimName(`${state}_0${suffix}`, taken));
}

/** `S(0) = N - I(0)` uses the initial value of I, for which the parser takes the bare name. */
export function withBareStarts(equation: Equation, states: ReadonlySet<string>): Equation {
  const { right } = equation;
  const opens = (index: number) =>
    states.has(right[index - 1]?.text) && ["(", "0", ")"].every((text, ahead) => right[index + ahead]?.text === text);
  return { ...equation, right: right.filter((_, index) => !opens(index) && !opens(index - 1) && !opens(index - 2)) };
}

export function refuseSetTwice(equations: readonly Equation[]): void {
  const lines = new Map<string, number>();
  for (const { name } of equations) {
    const first = lines.get(name.text);
    if (first !== undefined) throw invalidAt(name, `${name.text} is set twice, first on line ${first}; remove one`);
    lines.set(name.text, name.line);
  }
}

/** 0 unless both are numbers. */
function compare(a: Expression, b: Expression): number {
  return a.kind === "number" && b.kind === "number" ? Math.sign(Number(QQ.sub(a.value, b.value).num)) : 0;
}
