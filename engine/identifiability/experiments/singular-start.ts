// A start at which the solution has no Taylor series, as when a Hill term or a ratio starts at zero.
import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { childrenOf, number, product, symbol, symbolsOf, topologicalOrder, ZERO } from "../../model/expression.ts";
import type { Assignments, Expression } from "../../model/types.ts";
import { type Course, cutCourse, expressionsOfCourse, type Phase, restricted } from "./course.ts";
import type { Piece } from "./piece.ts";
import { orderOf, type RealSeries, RealSeriesRing, UNKNOWN } from "./real-series.ts";
import { isRegular } from "./slopes.ts";

/** In products of two coefficients, which take some microseconds each. */
const MAX_WORK = 150_000;
/** Terms beyond one for each parameter, since many coefficients repeat what earlier ones say. */
const SPARE_TERMS = 10;
const MAX_TERMS = 40;
/** A state that stays zero gains an order in each round, and never a term. */
const MAX_ORDER = 400;

/** Whether a phase's rates and outputs are analytic at these states. */
export function isRegularAt(
  { rates, outputs }: Pick<Phase, "rates" | "outputs">,
  states: Assignments,
  random: Random,
): boolean {
  return isRegular([...rates.values(), ...outputs.values()], random, states);
}

export function startsRegularly({ initial, phases: [first] }: Course, random: Random): boolean {
  return isRegularAt(first, initial, random);
}

/** A piece with one phase, as pieces that have Taylor series. Throws DivisionByZero if a rate has a pole at the start. */
export function regularPieces(whole: Piece, unknownInputs: readonly string[], random: Random): Piece[] {
  if (startsRegularly(whole.course, random)) return [whole];
  if (!isRegular([...whole.course.initial.values()], random)) throw new DivisionByZero();
  const [first] = whole.course.phases;
  const measuring = (keeps: (output: string) => boolean) => ({
    ...whole,
    course: cutCourse({ ...whole.course, phases: [{ ...first, outputs: restricted(first.outputs, keeps) }] }),
  });
  const regular = [...first.outputs.keys()].filter((name) =>
    startsRegularly(measuring((other) => other === name).course, random),
  );
  const singular = measuring((name) => !regular.includes(name));
  return [measuring((name) => regular.includes(name)), ...expandedPieces(singular, unknownInputs, random)];
}

/** What the first phase shows, as courses that have Taylor series. Under signals, the outputs that have none are left out. */
export function regularCourses(course: Course, random: Random): Course[] {
  if (startsRegularly(course, random)) return [course];
  const first = { ...course, phases: [course.phases[0]], steady: new Map() };
  const signalsAtStart = new Map(course.signals.map((name) => [name, symbol(name)]));
  const piece = { experiment: "", course: first, signalsAtStart, isBound: false, showsStart: false };
  return regularPieces(piece, course.signals, random)
    .filter(({ isBound, course: { phases } }) => !isBound && phases[0].outputs.size > 0)
    .map((regular) => regular.course);
}

/**
 * Series with real exponents determine each of their coefficients and exponents. Those become the outputs of a piece
 * with no states, and the piece itself stays as a bound.
 */
function expandedPieces(piece: Piece, unknownInputs: readonly string[], random: Random): Piece[] {
  const { course } = piece;
  const [phase] = course.phases;
  const series = expandOutputs(piece, random);
  const bound = { ...piece, isBound: true };
  if (course.signals.some((name) => unknownInputs.includes(name))) return [bound];
  // The product has the exponent's gradient only if the coefficient really is not zero.
  const determined = series.flatMap(({ terms }) =>
    terms.flatMap(({ coefficient, exponent }) =>
      exponent.kind === "number" ? coefficient : [coefficient, product([coefficient, exponent])],
    ),
  );
  const outputs = new Map(determined.map((value, index) => [`${index}`, value]));
  const none = new Map();
  return [
    { ...piece, course: { ...course, signals: [], initial: none, phases: [{ ...phase, rates: none, outputs }] } },
    bound,
  ];
}

/** By Picard's iteration. It ends when no series gets more precise, or the work is used up. */
function expandOutputs({ course, signalsAtStart }: Piece, random: Random): RealSeries[] {
  const { initial, signals } = course;
  const [{ rates, outputs }] = course.phases;
  const length = Math.min(symbolsOf(expressionsOfCourse(course)).length - initial.size + SPARE_TERMS, MAX_TERMS);
  const ring = new RealSeriesRing(length, MAX_WORK, random);
  const named = new Map([...initial].map(([name, value]) => [name, ring.polynomial([value], 1)]));
  for (const name of signals) {
    const first = signalsAtStart.get(name) as Expression;
    const later = Array.from({ length }, (_, k) => symbol(`${symbolsOf([first])} ${k + 1}`));
    named.set(name, ring.polynomial([first, ...later], length + 1));
  }
  const expand = expander(ring, named);
  let found: RealSeries[] = [];
  try {
    for (let improved = true; improved; ) {
      improved = false;
      for (const [name, rate] of rates) {
        const change = expand(rate);
        if (change.terms[0]?.size < 0) throw new DivisionByZero();
        // Until its divisors are known, a rate is taken to be bounded. That is checked once they are.
        if (change.error < 0) continue;
        const state = ring.sum([ring.polynomial([initial.get(name) ?? ZERO]), ring.integral(change)]);
        const { error } = named.get(name) as RealSeries;
        if (state.error <= error || error > MAX_ORDER) continue;
        named.set(name, state);
        improved = true;
      }
      found = [...outputs.values()].map((output) => expand(withoutLogarithm(output)));
    }
  } catch (error) {
    if (error instanceof WorkLimitExceeded) return found;
    throw error;
  }
  if ([...rates.values()].some((rate) => orderOf(expand(rate)) < 0)) throw new DivisionByZero();
  return found;
}

/** A known multiple of a logarithm tells as much as its argument, which has a series even if it starts at zero. */
function withoutLogarithm(output: Expression): Expression {
  const factors = (output.kind === "product" ? output.factors : [output]).filter(
    (part) => symbolsOf([part]).length > 0,
  );
  return factors.length === 1 && factors[0].kind === "call" && factors[0].name === "log" ? factors[0].argument : output;
}

/** Expands an expression with the present series of the names. A node is computed again only if an operand changed. */
function expander(ring: RealSeriesRing, named: ReadonlyMap<string, RealSeries>): (root: Expression) => RealSeries {
  const known = new Map<Expression, { operands: RealSeries[]; series: RealSeries }>();
  const moves = new Map<Expression, boolean>();
  const of = (node: Expression) =>
    (node.kind === "symbol" && named.get(node.name)) || (known.get(node)?.series ?? UNKNOWN);
  const compute = (node: Expression, operands: RealSeries[]): RealSeries => {
    if (!moves.get(node)) return ring.polynomial([node]);
    if (node.kind === "sum") return ring.sum(operands);
    if (node.kind === "product") return operands.reduce((a, b) => ring.product(a, b));
    if (node.kind === "power") return ring.power(operands[0], number(node.exponent));
    if (node.kind === "call") return ring.call(node.name, operands[0]);
    if (node.kind !== "realPower") return of(node);
    if (!moves.get(node.exponent)) return ring.power(operands[0], node.exponent);
    return ring.call("exp", ring.product(operands[1], ring.call("log", operands[0])));
  };
  return (root) => {
    for (const node of topologicalOrder([root])) {
      const children = childrenOf(node);
      moves.set(node, node.kind === "symbol" ? named.has(node.name) : children.some((child) => moves.get(child)));
      const operands = children.map(of);
      if (known.get(node)?.operands.every((operand, index) => operand === operands[index])) continue;
      known.set(node, { operands, series: compute(node, operands) });
    }
    return of(root);
  };
}
