// A model as it was typed, in any notation. Every part keeps its tokens, so that a refusal can name its place.
import type { Token } from "../../model/tokens.ts";
import type { Switch } from "../../model/types.ts";

export interface Equation {
  /** `plain` is an output or a nominal value: the right sides of the others decide which. */
  readonly kind: "rate" | "let" | "initial" | "plain" | "output" | "nominal";
  readonly name: Token;
  /** It finishes with an `end` token. */
  readonly right: readonly Token[];
  /** The left side is `name(t)`. */
  readonly ofTime?: boolean;
}

/** An experiment. */
export interface Block {
  readonly name: Token;
  readonly initial: Equation[];
  readonly set: Equation[];
  readonly events: { readonly at: Equation; readonly set: readonly Equation[] }[];
  rest?: { readonly keyword: Token; readonly set: readonly Equation[] };
  start?: Equation;
  observe?: readonly Token[];
  steady?: readonly Token[];
}

/** An event that a switch sets off. */
export interface Trigger {
  readonly trigger: Equation;
  readonly set: readonly Equation[];
  readonly firesAtStart: boolean;
}

export interface TypedSwitch {
  readonly name: Token;
  readonly meaning: Switch<Equation>;
}

export interface TypedFunction {
  readonly parameters: readonly string[];
  /** It finishes with an `end` token. */
  readonly body: readonly Token[];
}

/** By name. Each may call those before it. */
export type Functions = ReadonlyMap<string, TypedFunction>;

export interface Source {
  readonly equations: readonly Equation[];
  readonly inputs?: readonly Token[];
  readonly unknownInputs?: readonly Token[];
  readonly known?: readonly Token[];
  readonly cancelled?: readonly Token[];
  /** Where a notation lists the unknown parameters, the others are known. */
  readonly unknown?: readonly Token[];
  readonly blocks?: readonly Block[];
  readonly switches?: readonly TypedSwitch[];
  readonly triggers?: readonly Trigger[];
  /** States whose initial values are known, but may be any. */
  readonly knownStarts?: readonly Token[];
  readonly functions?: Functions;
  /** The notation says which names are signals, so a parameter's name is no reason for doubt. */
  readonly declaresSignals?: boolean;
  /** The file does not say what is measured, so the formulas that nothing uses were taken. */
  readonly guessesOutputs?: boolean;
  readonly julia?: boolean;
  readonly assumptions?: readonly string[];
  readonly notices?: readonly string[];
}

export const texts = (tokens: readonly Token[] = []) => tokens.map(({ text }) => text);

export function emptyBlock(name: Token): Block {
  return { name, initial: [], set: [], events: [] };
}

/** The tokens with an `end` just after the last one, or just after `before` if there are none. */
export function ended(tokens: readonly Token[], before: Token): Token[] {
  const last = tokens.at(-1) ?? before;
  return [...tokens, { ...last, kind: "end", text: "", column: last.column + last.text.length }];
}

/** A formula that has no left side, such as a time, as an equation for the token before it. */
export function formulaAt(name: Token, tokens: readonly Token[]): Equation {
  return { kind: "plain", name, right: ended(tokens, name) };
}

export function equationsOfBlocks({ blocks = [] }: Source): Equation[] {
  return blocks.flatMap(({ initial, set, events, rest, start }) => [
    ...initial,
    ...set,
    ...(rest?.set ?? []),
    ...events.flatMap((event) => [event.at, ...event.set]),
    ...(start ? [start] : []),
  ]);
}

export function equationsOfSwitches({ switches = [], triggers = [] }: Source): Equation[] {
  return [
    ...switches.flatMap(({ meaning }) =>
      meaning.kind === "test" ? meaning.all.flatMap(({ left, right }) => [left, right]) : [meaning.operand],
    ),
    ...triggers.flatMap(({ trigger, set }) => [trigger, ...set]),
  ];
}
