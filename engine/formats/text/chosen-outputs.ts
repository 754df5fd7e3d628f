import { InputError } from "../../errors.ts";
import { symbol } from "../../model/expression.ts";
import { claimName } from "../../model/model.ts";
import { invalidAt } from "../../model/parse.ts";
import { tokenize } from "../../model/tokens.ts";
import type { Expression } from "../../model/types.ts";
import { resolve } from "./resolve.ts";
import { type Equation, ended } from "./source.ts";
import { readEquation, splitAtCommas } from "./statements.ts";

/** What the option `outputs` may refer to. */
export interface OutputContext {
  readonly states: readonly string[];
  /** The states, parameters and inputs. */
  readonly symbols: ReadonlySet<string>;
  readonly definitions: ReadonlyMap<string, Expression>;
  /** The model's own outputs. One that is chosen keeps its name. */
  readonly outputs: ReadonlyMap<string, Expression>;
}

/** The outputs that `all`, or a list such as `x1, total = x1 + x2`, stands for. */
export function chosenOutputs(option: string, context: OutputContext): Map<string, Expression> {
  const taken = new Set([...context.symbols, ...context.definitions.keys(), ...context.outputs.keys()]);
  if (option.trim() === "all") {
    return new Map(context.states.map((state) => [claimName(`y_${state}`, taken), symbol(state)]));
  }
  try {
    return listedOutputs(option, context, taken);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.status, error.detail).from(`--outputs, column ${error.place?.column ?? 1}`);
  }
}

function listedOutputs(option: string, context: OutputContext, taken: Set<string>): Map<string, Expression> {
  // Here a comma between digits separates two outputs, as in `x^2,2*z`.
  const tokens = tokenize(option.normalize("NFC").replace(/[\r\n]/g, " ")).map((token) => ({ ...token, spaced: true }));
  const items = splitAtCommas(tokens.slice(0, -1));
  if (items.length === 0) throw invalidAt(tokens[0], 'the list is empty; write "all", or expressions with commas');
  const names = new Set([...context.symbols, ...context.definitions.keys()]);
  for (const item of items) if (item[1]?.text === "=") names.add(item[0].text);
  for (const [first, ...rest] of items) if (rest.length === 0 && taken.has(first.text)) names.add(first.text);

  const equations = items.map((item, index): Equation => {
    const [first] = item;
    if (item[1]?.text === "=") return { ...readEquation(item), kind: "output" };
    const keepsName = item.length === 1 && context.outputs.has(first.text) && !context.symbols.has(first.text);
    const text = keepsName ? first.text : claimName(items.length === 1 ? "y" : `y${index + 1}`, names);
    return { kind: "output", name: { ...first, text }, right: ended(item, first) };
  });
  const given = new Map([...context.outputs, ...context.definitions].filter(([name]) => !context.symbols.has(name)));
  const resolved = resolve(equations, { given });
  for (const [name, token] of resolved.uses) {
    if (name !== "t" && !given.has(name) && !context.symbols.has(name)) {
      throw invalidAt(token, `the model has no ${name}; for an output with a new parameter, edit the model`);
    }
  }
  const outputs = new Map<string, Expression>();
  for (const { name, value } of resolved.equations) {
    if (outputs.has(name.text) || context.symbols.has(name.text)) {
      throw invalidAt(name, `the name ${name.text} is in use; give this output another`);
    }
    outputs.set(name.text, value);
  }
  return outputs;
}
