// Terms in the parameters alone, such as 10^lk or a*cos(phi), are just coefficients. Where they can vary independently
// of each other and of the remaining parameters, giving them names is a change of parameters, and loses nothing.
import { Random } from "../../algebra/arithmetic/random.ts";
import { assignedIn, sameName } from "../../model/experiment.ts";
import {
  childrenOf,
  isRational,
  mapChildren,
  product,
  symbol,
  symbolsOf,
  topologicalOrder,
} from "../../model/expression.ts";
import { claimName, formulasOf, mapFormulas } from "../../model/model.ts";
import type { Expression, Model } from "../../model/types.ts";
import { spanOf } from "./span.ts";

export interface Coefficients {
  readonly model: Model;
  /** By name, in the old names. */
  readonly terms: ReadonlyMap<string, Expression>;
}

/** With experiments, the terms must be free of what those assign. */
export function nameCoefficients(model: Model, taken: Set<string>): Coefficients {
  const signals = new Set([...model.states.keys(), ...model.inputs, ...(model.unknownInputs ?? [])]);
  const assigned = new Set([...(model.experiments?.values() ?? [])].flatMap(assignedIn));
  const terms = new Map<string, Expression>();
  const known = [...model.known];
  let current = model;
  // Sine and cosine of one angle are dependent, but a*cos(phi) and a*sin(phi) are not. So a second pass takes factors along.
  for (const withFactors of [false, true]) {
    const roots = formulasOf(current);
    const isParameter = (name: string) =>
      !signals.has(name) && !terms.has(name) && !(withFactors && assigned.has(name));
    const candidateIn = candidateFinder(roots, isParameter, withFactors);
    const chosen = independentCandidates(roots, candidateIn, model.known);
    const names = new Map(chosen.map((term, index) => [term, claimName(`c${terms.size + index + 1}`, taken)]));
    for (const [term, name] of names) {
      terms.set(name, term);
      if (symbolsOf([term]).every((inner) => model.known.includes(inner))) known.push(name);
    }
    current = mapFormulas(current, replacer(roots, candidateIn, names), sameName);
  }
  return { model: { ...current, known }, terms };
}

/** A coefficient in a node, and the factors that are left of the node without it. */
type Finder = (node: Expression) => { term: Expression; others: readonly Expression[] } | null;

function candidateFinder(
  roots: readonly Expression[],
  isParameter: (name: string) => boolean,
  withFactors: boolean,
): Finder {
  const constant = new Set<Expression>();
  for (const node of topologicalOrder(roots)) {
    const isConstant =
      node.kind === "symbol" ? isParameter(node.name) : childrenOf(node).every((child) => constant.has(child));
    if (isConstant) constant.add(node);
  }
  return (node) => {
    if (node.kind === "call" || node.kind === "realPower")
      return constant.has(node) ? { term: node, others: [] } : null;
    if (!withFactors || node.kind !== "product") return null;
    const factors = node.factors.filter((factor) => constant.has(factor) && factor.kind !== "number");
    if (isRational(factors)) return null;
    return { term: product(factors), others: node.factors.filter((factor) => !factors.includes(factor)) };
  };
}

/** The outermost candidates, of those groups with shared names whose members are independent. */
function independentCandidates(roots: readonly Expression[], candidateIn: Finder, known: readonly string[]) {
  const candidates = new Set<Expression>();
  const elsewhere = new Set<string>();
  // A Set's iterator also visits what is added on the way.
  const reached = new Set(roots);
  for (const node of reached) {
    const found = candidateIn(node);
    if (found) candidates.add(found.term);
    if (node.kind === "symbol") elsewhere.add(node.name);
    for (const child of found?.others ?? childrenOf(node)) reached.add(child);
  }
  // A rank found at a point is never too high, so the seed can only cost a name.
  const random = new Random(1);
  const isKnown = (term: Expression) => symbolsOf([term]).every((name) => known.includes(name));
  const areFree = (terms: readonly Expression[], given: readonly string[]) =>
    terms.length === 0 || spanOf(terms, given, random).rank === terms.length;
  const isAccepted = (group: readonly Expression[]) =>
    symbolsOf(group).length === 0
      ? isAlgebraic(group[0])
      : areFree(group.filter(isKnown), [...elsewhere]) &&
        areFree(
          group.filter((term) => !isKnown(term)),
          [...elsewhere, ...known],
        );
  const accepted = new Set(
    groupsOf([...candidates])
      .filter(isAccepted)
      .flat(),
  );
  return [...candidates].filter((term) => accepted.has(term));
}

/** A root of a number, which no lifting can free of its relation. It is taken as a known value like any other. */
export function isAlgebraic(term: Expression): boolean {
  const isRoot = (node: Expression) => node.kind === "realPower" && node.exponent.kind === "number";
  return symbolsOf([term]).length === 0 && topologicalOrder([term]).some(isRoot);
}

function groupsOf(terms: readonly Expression[]): Expression[][] {
  let groups: { names: Set<string>; members: Expression[] }[] = [];
  for (const term of terms) {
    const own = symbolsOf([term]);
    const linked = groups.filter(({ names }) => own.some((name) => names.has(name)));
    groups = groups.filter((group) => !linked.includes(group));
    groups.push({
      names: new Set([...own, ...linked.flatMap(({ names }) => [...names])]),
      members: [...linked.flatMap(({ members }) => members), term],
    });
  }
  return groups.map(({ members }) => members);
}

function replacer(roots: readonly Expression[], candidateIn: Finder, names: ReadonlyMap<Expression, string>) {
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) as Expression;
  for (const node of topologicalOrder(roots)) {
    const found = candidateIn(node);
    const name = found && names.get(found.term);
    images.set(node, name ? product([symbol(name), ...found.others.map(image)]) : mapChildren(node, image));
  }
  return image;
}
