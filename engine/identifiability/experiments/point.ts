// The one random point, modulo a prime, at which the ranks of all the experiments are taken.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { call, isRational, substitute, subtract, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import type { NonRational } from "../../model/graph.ts";
import { argumentOf } from "../../model/series/program.ts";
import type { Assignments, Expression, FunctionName } from "../../model/types.ts";
import { nullAtPole } from "../local/tangent.ts";
import { TermBasis } from "../local/terms/basis.ts";
import { checkIndependence } from "../local/terms/independence.ts";
import { TermValues } from "../local/terms/term-values.ts";
import { afterJump } from "./course.ts";
import type { ImplicitState, Piece } from "./piece.ts";
import type { Plan } from "./plan.ts";
import { isSimpleRoot, solveForParameters, solveForUnknowns } from "./rest-point.ts";
import { FunctionTables, isRegular, randomValues, Slopes, type Values } from "./slopes.ts";

/** A steady state has a root modulo the prime at every second point or more, so these draws serve a few at once. */
const MAX_DRAWS = 64;
/** Where more than this lack a root, no draw would serve them all, and the first is kept. */
const MOST_MISSING_ROOTS = 4;

export interface Point extends Values {
  /** The steady states whose unknowns have their values. */
  readonly solved: ReadonlySet<ImplicitState>;
}

/** A function with an argument and its value there, both in the parameters. */
interface Entry {
  readonly name: FunctionName;
  readonly argument: Expression;
  readonly value: Expression;
}

export const functionOf = (term: NonRational): FunctionName => (term.kind === "call" ? term.name : "exp");

function agrees({ shared }: ImplicitState, others: ReadonlySet<ImplicitState>, { functions, value }: Values): boolean {
  const differences = [...shared].flatMap(([key, own]) => {
    const other = [...others].find((state) => state.shared.has(key))?.shared.get(key);
    return other ? subtract(own, other) : [];
  });
  return !new Slopes(differences, functions).at((name) => [value(name), 0]).values.some(Boolean);
}

export class Points {
  private readonly entries: Entry[] = [];
  private readonly basis: TermBasis | null;
  private readonly inTerms: ReadonlySet<string>;

  /** Throws InputError for terms that cannot be treated exactly. */
  constructor(
    private readonly plan: Plan,
    private readonly random: Random,
  ) {
    const constants = [...plan.startTimes, ...plan.implicit.flatMap((state) => [...state.equations, ...state.nonzero])];
    this.addTerms(constants, new Map());
    for (const { pieces, bound, needs } of plan.parts) {
      for (const piece of needs.length > 0 ? [...pieces, bound] : pieces) this.addTermsOf(piece);
    }
    const roots = this.entries.flatMap(({ argument, value }) => [argument, value]);
    this.basis = roots.length > 0 ? new TermBasis(roots) : null;
    this.inTerms = new Set(symbolsOf(roots));
  }

  /** Of some draws, the one that has values for the most steady states. Null if each met a pole. */
  draw(): Point | null {
    const hopeless = new Set<ImplicitState>();
    const { length } = this.plan.implicit;
    let best: Point | null = null;
    for (let draw = 0; draw < MAX_DRAWS; draw++) {
      const point = nullAtPole(() => this.drawOnce(hopeless));
      if (point && (!best || point.solved.size > best.solved.size)) best = point;
      const missing = best && length - best.solved.size - hopeless.size;
      if (missing !== null && (missing <= 0 || missing > MOST_MISSING_ROOTS)) break;
    }
    return best;
  }

  private drawOnce(hopeless: Set<ImplicitState>): Point {
    const { plan, random } = this;
    const given = new Map<string, number>();
    const { functions, free, enterTerms } = this.drawValues();
    const values = { functions, value: (name: string) => given.get(name) ?? free(name) };
    const setAll = (found: ReadonlyMap<string, number>) => {
      for (const [name, value] of found) given.set(name, value);
    };
    const isFree = (name: string) => !this.inTerms.has(name);
    const linear = [plan.implicit, [...hopeless], plan.implicit.slice(0, 1)].filter((states) => states.length > 0);
    const solved = new Set<ImplicitState>();
    for (const states of linear) {
      const found = solveForParameters(states, isFree, values, random);
      if (!found) continue;
      setAll(found);
      for (const state of states) solved.add(state);
      break;
    }
    const knewHopeless = new Set(hopeless);
    for (const state of plan.implicit.filter((other) => !solved.has(other) && !knewHopeless.has(other))) {
      const roots = solveForUnknowns(state, values, random);
      if (!roots) hopeless.add(state);
      for (const root of roots ?? []) {
        setAll(root);
        if (state.unknowns.some((name) => this.inTerms.has(name))) enterTerms(given);
        if (!isSimpleRoot(state, values) || !agrees(state, solved, values)) continue;
        solved.add(state);
        break;
      }
    }
    return { ...values, solved: new Set([...solved].filter((state) => isSimpleRoot(state, values))) };
  }

  /** Random values of the names, and tables of the functions that have exactly the relations of the real ones. */
  private drawValues() {
    const { basis, random, entries } = this;
    if (!basis) {
      const functions = new FunctionTables(randomPrimeField(random), random);
      const dual = randomValues(functions.field, random);
      return { functions, free: (name: string) => dual(name)[0], enterTerms() {} };
    }
    const unknowns = new Set(this.plan.implicit.flatMap((state) => state.unknowns));
    const terms = new TermValues(basis, new Set([...this.inTerms].filter((name) => !unknowns.has(name))), random);
    checkIndependence(terms, random);
    const functions = new FunctionTables(terms.field, random);
    const first = terms.experiment();
    const enter = (start: typeof first) => {
      const numbers = start.evaluate(entries.flatMap(({ argument, value }) => [argument, value]));
      for (const [index, { name }] of entries.entries())
        functions.enter(name, numbers[2 * index], numbers[2 * index + 1]);
    };
    enter(first);
    const enterTerms = (given: ReadonlyMap<string, number>) =>
      enter(terms.experiment(new Map([...unknowns].map((name) => [name, given.get(name) ?? first.value(name)]))));
    return { functions, free: (name: string) => first.value(name), enterTerms };
  }

  /** The series of a later phase are taken around the state that it would start from if no time had passed. */
  private addTermsOf({ course, signalsAtStart }: Piece): void {
    const formulas = course.phases.map(({ from, jump, rates, outputs }) => ({
      jump,
      later: [from, ...rates.values(), ...outputs.values()],
    }));
    if (
      isRational([...course.initial.values(), ...formulas.flatMap(({ jump, later }) => [...jump.values(), ...later])])
    )
      return;
    this.addTerms([...course.initial.values()], new Map());
    const first: Assignments = new Map([...course.initial, ...signalsAtStart]);
    let start = first;
    for (const { jump, later } of formulas) {
      this.addTerms([...jump.values()], start);
      start = nullAtPole(() => afterJump(start, jump)) ?? start;
      for (const around of new Set([first, start])) this.addTerms(later, around);
    }
  }

  /** With the terms that their derivatives need. Those that are singular at the start get no value. */
  private addTerms(roots: readonly Expression[], start: Assignments): void {
    const terms = topologicalOrder(roots).flatMap((node) => {
      if (node.kind === "realPower") return [node, call("log", node.base)];
      if (node.kind !== "call") return [];
      return node.name === "sin" || node.name === "cos"
        ? [call("sin", node.argument), call("cos", node.argument)]
        : [node];
    });
    for (const term of terms) {
      if (term.kind !== "call" && term.kind !== "realPower") continue;
      const pair = nullAtPole(() => substitute([argumentOf(term), term], start));
      if (!pair || !isRegular(pair, this.random)) continue;
      this.entries.push({ name: functionOf(term), argument: pair[0], value: pair[1] });
    }
  }
}
