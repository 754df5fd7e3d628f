// Lines such as `switch low: x < 1` and `when low: x = x + D`, and what they add to a model.
import { symbolsOf } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { invalidAt } from "../../model/parse.ts";
import { mapSwitch, operandsOf, STEP_FUNCTIONS } from "../../model/regimes.ts";
import type { Token } from "../../model/tokens.ts";
import type { Comparison, Expression, Model, StepFunction, Switch } from "../../model/types.ts";
import { refuseSetTwice } from "./experiments.ts";
import { type Equation, formulaAt, type Source } from "./source.ts";
import { enclosed, splitAt } from "./statements.ts";

const isRelation = ({ text }: Token) => /^[<>=≤≥]$/.test(text);

export const hasComparison = (tokens: readonly Token[]) => tokens.some(isRelation);

/** Comparisons joined by `and`, or one call of a step function. */
export function readSwitch(name: Token, body: readonly Token[]): Switch<Equation> {
  const [first] = body;
  if (first && Object.hasOwn(STEP_FUNCTIONS, first.text) && body[1]?.text === "(") {
    const operand = enclosed(body, 1);
    if (operand.length === body.length - 3)
      return { kind: first.text as StepFunction, operand: formulaAt(name, operand) };
  }
  if (!hasComparison(body)) {
    throw invalidAt(
      first ?? name,
      "a switch is a test, such as x < 1 and t >= 5, or one of floor(...) and ceiling(...)",
    );
  }
  return { kind: "test", all: splitAt(body, ({ text }) => text === "and" || text === "&").map(readComparison) };
}

function readComparison(tokens: readonly Token[]): Comparison<Equation> {
  const [from, to] = [tokens.findIndex(isRelation), tokens.findLastIndex(isRelation) + 1];
  const sign = tokens.slice(Math.max(from, 0), to).map(({ text }) => text);
  const spelling = sign.join("").replace("≤", "<=").replace("≥", ">=");
  if (!/^[<>=]=?$/.test(spelling)) throw invalidAt(tokens[0], 'expected one comparison here; join several with "and"');
  const sides = [formulaAt(tokens[0], tokens.slice(0, from)), formulaAt(tokens[from], tokens.slice(to))];
  const [left, right] = spelling.startsWith("<") ? sides.reverse() : sides;
  return { left, relation: spelling.startsWith("=") ? "=" : spelling.length === 1 ? ">" : ">=", right };
}

/** Switches on time alone are inputs. With an event, or a switch on a state, they are the model's regimes. */
export function withSwitches(model: Model, source: Source, meaningOf: (equation: Equation) => Expression): Model {
  const { switches: typed = [], triggers = [] } = source;
  if (typed.length + triggers.length === 0) return model;
  const switches = new Map<string, Switch>();
  const names = new Set(typed.map(({ name }) => name.text));
  for (const { name, meaning } of typed) {
    if (switches.has(name.text) || model.states.has(name.text) || model.outputs.has(name.text) || name.text === "t") {
      throw invalidAt(name, `the name ${name.text} is in use; give this switch another`);
    }
    const resolved = mapSwitch(meaning, meaningOf);
    const later = symbolsOf(operandsOf(resolved)).find((used) => names.has(used) && !switches.has(used));
    if (later !== undefined) throw invalidAt(name, `a switch may use only those above it, which ${later} is not`);
    switches.set(name.text, resolved);
  }
  const operands = symbolsOf([...switches.values()].flatMap(operandsOf));
  if (triggers.length === 0 && !operands.some((name) => name !== "t" && model.states.has(name))) {
    const used = symbolsOf(rightSidesOf(model)).filter((name) => switches.has(name));
    return { ...model, switches, inputs: [...new Set([...model.inputs, ...used])] };
  }
  const events = triggers.map(({ trigger, set, firesAtStart }) => {
    const stray = symbolsOf([meaningOf(trigger)]).find((name) => !switches.has(name));
    if (stray !== undefined)
      throw invalidAt(trigger.name, `${stray} is no switch; write a test, such as "when x < 1:"`);
    refuseSetTwice(set);
    const fixed = set.find(
      ({ name }) => name.text === "t" || switches.has(name.text) || model.inputs.includes(name.text),
    );
    if (fixed) throw invalidAt(fixed.name, `${fixed.name.text} cannot be assigned; only states and parameters can`);
    const assignments = new Map(set.map((equation) => [equation.name.text, meaningOf(equation)]));
    return { trigger: meaningOf(trigger), set: assignments, firesAtStart };
  });
  return { ...model, inputs: model.inputs.filter((name) => !switches.has(name)), regimes: { switches, events } };
}
