// Reactions in Catalyst's spelling, `k, A --> B`, and in Antimony's, `A -> B; k*A`, and the equations that they give.
import { invalidAt, MAX_NESTING, quoted, unsupportedAt } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import {
  equationOf,
  findOutside,
  functionsOf,
  isBracketed,
  splitOutside,
  textOf,
  withoutLineEnds,
  written,
} from "./script.ts";
import type { Equation } from "./source.ts";

export interface Participant {
  readonly species: Token;
  /** Numbers or names whose product is the stoichiometry. */
  readonly factors: readonly Token[];
  /** Antimony's `$A`: reactions do not change it. */
  readonly isFixed?: boolean;
}

export interface Reaction {
  readonly place: Token;
  /** A name for its rate. */
  readonly label?: Token;
  readonly reactants: readonly Participant[];
  readonly products: readonly Participant[];
  /** The rate constant under mass action, or else the whole rate. */
  readonly rate: readonly Token[];
  readonly isMassAction: boolean;
}

/** For joinSigns. */
export const ASCII_ARROWS = ["<-->", "-->", "<--", "<->", "<=>", "->", "=>"];

const FORWARD = new Set(["-->", "->", "=>", ..."→↣↦⇾⟶⟼⥟⇀⇁⇒⟾"]);
const BACKWARD = new Set(["<--", ..."←↢↤⇽⟵⟻⥚⥞↼↽⇐⟽"]);
const BOTH_WAYS = new Set(["<-->", "<->", "<=>", ..."↔⟷⇄⇆⇌⇋⇔⟺"]);
/** After these arrows Catalyst takes the rate as it is. */
const WITH_RATE_LAW = new Set(["=>", "<=>", ..."⇒⟾⇐⟽⇔⟺"]);
/** Its factorial is still exact as a double. */
const MAX_ORDER = 18;

export const RATE_LAWS = functionsOf({
  "mm X v K": "v*X/(X + K)",
  "mmr X v K": "v*K/(X + K)",
  "hill X v K n": "v*X^n/(X^n + K^n)",
  "hillr X v K n": "v*K^n/(X^n + K^n)",
  "hillar X Y v K n": "v*X^n/(X^n + Y^n + K^n)",
});

export const isArrow = ({ text }: Token) => FORWARD.has(text) || BACKWARD.has(text) || BOTH_WAYS.has(text);

/** One side of a reaction, such as `2 A + $B`, `n*(A + B)` or `0`. */
export function readParticipants(tokens: readonly Token[], depth = 0): Participant[] {
  if (tokens.length === 1 && /^(0|∅|Ø|nothing)$/.test(tokens[0].text)) return [];
  if (tokens.at(-1)?.text === "+") throw invalidAt(tokens[tokens.length - 1], 'a species is missing after this "+"');
  return splitOutside(tokens, "+").flatMap((term) => {
    const opening = term.findIndex(({ text }) => text === "(");
    const isGroup = opening >= 0 && depth < MAX_NESTING && isBracketed(term.slice(opening));
    const before = term.slice(0, isGroup ? opening : -1).filter(({ text }) => text !== "*");
    const factors = before.filter(({ text }) => text !== "$");
    const last = term[term.length - 1];
    const stray = factors.find(({ kind }) => kind === "sign") ?? (isGroup || last.kind === "name" ? undefined : last);
    if (stray)
      throw invalidAt(stray, `expected species with "+" between them, as in 2 A + B, but found ${quoted(stray)}`);
    if (!isGroup) return [{ species: last, factors, isFixed: before.length > factors.length }];
    const inner = readParticipants(term.slice(opening + 1, -1), depth + 1);
    return inner.map((participant) => ({ ...participant, factors: [...factors, ...participant.factors] }));
  });
}

/** The members of `(a, b)`, or the one formula that anything else is. */
function membersOf(tokens: readonly Token[]): Token[][] {
  const members = tokens[0]?.text === "(" && isBracketed(tokens) ? splitOutside(tokens.slice(1, -1), ",") : [];
  return members.length > 1 ? members : [[...tokens]];
}

/** `rate, reactants --> products`. Each of the three may be a tuple, which gives several reactions. */
export function readCatalystReactions(statement: readonly Token[]): Reaction[] {
  const [rates, scheme = [], ...remarks] = splitOutside(withoutLineEnds(statement), ",");
  const at = findOutside(scheme, isArrow);
  if (at < 0) throw invalidAt(statement[0], "expected a reaction, such as k, A + B --> C");
  const stray = remarks.find((remark) => remark[0].text !== "[")?.[0] ?? scheme.slice(at + 1).find(isArrow);
  if (stray) throw invalidAt(stray, "write each reaction on a line of its own");
  const arrow = scheme[at];
  const isMassAction = !WITH_RATE_LAW.has(arrow.text) && !/only_use_rate ?= ?true/.test(textOf(remarks.flat()));
  const [left, right] = [scheme.slice(0, at), scheme.slice(at + 1)].map(membersOf);
  const bundle = (constants: Token[][], from: Token[][], to: Token[][]): Reaction[] => {
    const count = Math.max(constants.length, from.length, to.length);
    if ([constants, from, to].some(({ length }) => length !== 1 && length !== count)) {
      throw invalidAt(arrow, "the tuples of this reaction have different lengths");
    }
    return Array.from({ length: count }, (_, index) => ({
      place: arrow,
      rate: constants[index] ?? constants[0],
      reactants: readParticipants(from[index] ?? from[0]),
      products: readParticipants(to[index] ?? to[0]),
      isMassAction,
    }));
  };
  const constants = membersOf(rates);
  if (FORWARD.has(arrow.text)) return bundle(constants, left, right);
  if (BACKWARD.has(arrow.text)) return bundle(constants, right, left);
  if (constants.length !== 2)
    throw invalidAt(arrow, "a reaction in both directions needs two rates, as in (kf, kb), A <--> B");
  return [...bundle(membersOf(constants[0]), left, right), ...bundle(membersOf(constants[1]), right, left)];
}

/** `J1: reactants -> products`, with the rate that follows its semicolon. */
export function readAntimonyReaction(head: readonly Token[], rate: readonly Token[]): Reaction {
  const label = head[0].kind === "name" && head[1]?.text === ":" ? head[0] : undefined;
  const scheme = withoutLineEnds(head.slice(label ? 2 : 0));
  const at = scheme.findIndex(isArrow);
  const sides = [scheme.slice(0, at), scheme.slice(at + 1)].map((side) => readParticipants(side));
  const [reactants, products] = BACKWARD.has(scheme[at].text) ? sides.reverse() : sides;
  return { place: scheme[at], label, reactants, products, rate, isMassAction: false };
}

export function missingRate(place: Token): Error {
  return invalidAt(place, 'this reaction has no rate; write "A -> B; k*A", or "k, A --> B" for mass action');
}

export interface Kinetics {
  /** Names that take part in reactions without being changed by them. */
  readonly fixed?: ReadonlySet<string>;
  /** Catalyst's default: mass action for `2A` is k*A^2/2. */
  readonly isCombinatoric?: boolean;
}

/** A definition for the rate of each reaction, and a rate for each species. */
export function reactionEquations(
  reactions: readonly Reaction[],
  { fixed = new Set(), isCombinatoric = true }: Kinetics = {},
): { equations: Equation[]; assumptions: string[] } {
  const participants = reactions.flatMap(({ reactants, products }) => [...reactants, ...products]);
  const constant = new Set([
    ...fixed,
    ...participants.filter(({ isFixed }) => isFixed).map(({ species }) => species.text),
  ]);
  const changes = new Map<string, { species: Token; terms: Token[][] }>();
  let isDivided = false;
  const definitions = reactions.map((reaction, index) => {
    const { place, reactants, products } = reaction;
    // No name that can be typed has a space.
    const name = reaction.label ?? { ...place, kind: "name" as const, text: `reaction ${index + 1}` };
    for (const [sign, side] of [
      ["-", reactants],
      ["+", products],
    ] as const) {
      for (const { species, factors } of side.filter(({ species }) => !constant.has(species.text))) {
        const change = changes.get(species.text) ?? { species, terms: [] };
        change.terms.push(written(place, sign, countOf(place, factors), "*", [name]));
        changes.set(species.text, change);
      }
    }
    if (reaction.rate.length === 0 || reaction.rate.some(isArrow)) throw missingRate(place);
    if (!reaction.isMassAction) return equationOf("let", name, reaction.rate);
    const divisor = isCombinatoric ? arrangements(reactants) : 1n;
    isDivided ||= divisor > 1n;
    const powers = reactants.map(({ species, factors }) =>
      written(place, "*", [species], "^(", countOf(place, factors), ")"),
    );
    return equationOf("let", name, written(place, "(", reaction.rate, ")", powers.flat(), `/${divisor}`));
  });
  const rates = [...changes.values()].map(({ species, terms }) => equationOf("rate", species, terms.flat()));
  const assumptions = isDivided ? ["mass action follows Catalyst: a reactant 2A gives k*A^2/2"] : [];
  return { equations: [...definitions, ...rates], assumptions };
}

function countOf(place: Token, factors: readonly Token[]): Token[] {
  return written(place, "1", ...factors.flatMap((factor) => ["*", [{ ...factor, spaced: true }]]));
}

/** The product of the factorials of the reactants' stoichiometries. */
function arrangements(reactants: readonly Participant[]): bigint {
  const orders = new Map<string, number>();
  for (const { species, factors } of reactants) {
    const order = factors.reduce((count, { text }) => count * Number(text), 1) + (orders.get(species.text) ?? 0);
    if (!Number.isInteger(order) || order > MAX_ORDER) {
      throw unsupportedAt(
        species,
        `mass action needs a whole number of ${species.text}, up to ${MAX_ORDER}; give the whole rate, with the arrow =>`,
      );
    }
    orders.set(species.text, order);
  }
  const factorial = (n: number): bigint => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));
  return [...orders.values()].reduce((total, order) => total * factorial(order), 1n);
}
