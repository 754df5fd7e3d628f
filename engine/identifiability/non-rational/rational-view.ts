// Rational stand-ins for formulas, so that the tools for rational functions work on any of them.
import { InputError } from "../../errors.ts";
import { isRational, mapChildren, substitute, symbol, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import type { Assignments, Expression } from "../../model/types.ts";
import { TermBasis } from "../local/terms/basis.ts";
import { NotLiftable, Rewriter } from "./rewriter.ts";

/** A new model may hold x^2.3 times a power of x, which is a higher power of the root than its original has. */
const MOST_ROOT_POWER = 1000n;

export interface RationalView {
  readonly formulas: readonly Expression[];
  /** The term that each new name stands for. */
  readonly terms: Assignments;
}

/** Each chosen term becomes a name, the same one only where it is written alike. What is equal here is equal. */
export function viewAsWritten(roots: readonly Expression[], isChosen = (_term: Expression) => true): RationalView {
  const terms = new Map<string, Expression>();
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) as Expression;
  for (const node of topologicalOrder(roots)) {
    const name = `#term${terms.size}`;
    const isTerm = (node.kind === "call" || node.kind === "realPower") && isChosen(node);
    if (isTerm) terms.set(name, node);
    images.set(node, isTerm ? symbol(name) : mapChildren(node, image));
  }
  return { formulas: roots.map(image), terms };
}

/** The new names obey no relation, so equal formulas are equal here too. Null if the terms cannot be lifted. */
export function liftedView(roots: readonly Expression[]): RationalView | null {
  if (isRational(roots)) return { formulas: roots, terms: new Map() };
  try {
    const rewriter = new Rewriter(new TermBasis(roots), new Set(symbolsOf(roots)), MOST_ROOT_POWER);
    const formulas = roots.map((root) => rewriter.rewrite(root));
    return { formulas, terms: new Map(rewriter.added.map(({ name, term }) => [name, term])) };
  } catch (error) {
    if (error instanceof NotLiftable || error instanceof InputError) return null;
    throw error;
  }
}

export function withTermsOf({ terms }: RationalView, formula: Expression): Expression {
  return substitute([formula], terms)[0];
}
