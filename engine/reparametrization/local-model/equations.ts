// The model after a change of its names, written as nearly as possible like the old one.
import { nullAtPole } from "../../identifiability/local/tangent.ts";
import { shortest } from "../../model/arrange.ts";
import { childrenOf, mapChildren, product, substitute, sum, topologicalOrder } from "../../model/expression.ts";
import { cutToOutputs, rightSidesOf } from "../../model/model.ts";
import { fromRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { mapValues } from "../../model/rational-model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import { expandsWithin, printedLength, termCount } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Change } from "./quotient.ts";
import type { Work } from "./work.ts";

/** A part with more terms than this, by a bound that ignores cancelling, is left as it is. */
const MAX_EXPANDED_TERMS = 3000;
const MAX_EXPANDED_LENGTH = 150;
/** Terms that the change has not touched keep the modeller's form, unless the sum shrinks to this share without it. */
const REWRITTEN_SHARE = 0.75;
/** Expanding and arranging one name of a formula takes about as long as this many multiplications. */
const NAME_WORK = 3e4;

/** The old right sides at the change's point, and the chain rule for the new states. Null if a denominator becomes 0. */
export function afterChange(model: Model, change: Change): Model | null {
  return nullAtPole(() => changed(model, change));
}

function changed(model: Model, { invariants, point }: Change): Model {
  const old = [...model.states.keys()];
  const images = substitute(
    rightSidesOf(model),
    mapValues(point, (f) => fromRationalFunction(f, old)),
  );
  const rateOf = (name: string) => images[old.indexOf(name)];
  const states = old.filter((name) => invariants.has(name) || !point.has(name));
  const rates = states.map((name) => {
    const invariant = invariants.get(name);
    if (!invariant) return rateOf(name);
    const used = old.filter((other) => invariant.variables.includes(other));
    const slopeBy = (other: string) => fromRationalFunction(invariant.derivative(other).substitute(point), old);
    return sum(used.map((other) => times(slopeBy(other), rateOf(other))));
  });
  return withRightSides(model, states, [...rates, ...images.slice(old.length)]);
}

/** The factor stands before the bracket, unless it cancels inside. */
function times(factor: Expression, rate: Expression): Expression {
  const terms = rate.kind === "sum" ? rate.terms : [rate];
  return shortest([sum(terms.map((term) => product([factor, term]))), product([factor, rate])]);
}

/** Cancels what the change has left in the parts that differ from `before`, and drops the states that this frees. */
export function simplified(model: Model, before: Model, work: Work): Model {
  const order = [...model.states.keys(), ...model.inputs];
  const unchanged = new Set(topologicalOrder(rightSidesOf(before)));
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) ?? node;
  const shortened = (node: Expression, share = 1) => {
    const length = printedLength([node]);
    if (length > MAX_EXPANDED_LENGTH || !expandsWithin([node], MAX_EXPANDED_TERMS)) return node;
    work.spend(NAME_WORK * length);
    const f = toRationalFunction(node);
    // Arranging takes most of the time, and brackets cannot make up for many more terms.
    if (termCount(f) > share * length) return node;
    const expanded = fromRationalFunction(f, order);
    return printedLength([expanded]) < share * length ? shortest([node, expanded]) : node;
  };
  for (const node of topologicalOrder(rightSidesOf(model))) {
    if (unchanged.has(node)) continue;
    const rebuilt = mapChildren(node, image);
    const hasSum = rebuilt.kind === "sum" || childrenOf(rebuilt).some(isBracket);
    if (!hasSum) images.set(node, rebuilt);
    else if (rebuilt.kind !== "sum") images.set(node, shortened(rebuilt));
    else {
      const kept = rebuilt.terms.filter((term) => unchanged.has(term));
      const changed = sum(rebuilt.terms.filter((term) => !unchanged.has(term)));
      const short = kept.length > 0 && changed.kind === "sum" ? shortened(changed) : changed;
      images.set(
        node,
        shortened(short === changed ? rebuilt : sum([...kept, short]), kept.length > 0 ? REWRITTEN_SHARE : 1),
      );
    }
  }
  return cutToOutputs(withRightSides(model, [...model.states.keys()], rightSidesOf(model).map(image)));
}

function isBracket(node: Expression): boolean {
  return (node.kind === "power" ? node.base : node).kind === "sum";
}
