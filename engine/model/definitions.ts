import { childrenOf, symbolsOf, topologicalOrder } from "./graph.ts";
import type { Expression } from "./types.ts";

/** Written out in full, the roots may have this many nodes, or this many times the graph's if that is more. */
const SMALL_TREE = 2000;
const TOLERATED_GROWTH = 4;
const WORTH_A_NAME = 12;
/** Well inside the nesting that the parser, Python and XML readers accept. */
const MAX_DEPTH = 40;

/**
 * Names for the subexpressions that would make the roots too long or too deep as text, each after those it uses.
 * An ordinary model gets none.
 */
export function chooseDefinitions(roots: readonly Expression[], reserved: Iterable<string>): Map<Expression, string> {
  const order = topologicalOrder(roots);
  const uses = new Map<Expression, number>();
  const references = [...roots, ...order.flatMap(childrenOf)];
  for (const node of references) uses.set(node, (uses.get(node) ?? 0) + 1);

  const choose = (nameShared: boolean) => {
    const chosen: Expression[] = [];
    const measures = new Map<Expression, { size: number; depth: number }>();
    const sizeOf = (nodes: readonly Expression[]) =>
      nodes.reduce((total, node) => total + (measures.get(node)?.size ?? 1), 0);
    for (const node of order) {
      const children = childrenOf(node);
      const size = 1 + sizeOf(children);
      const depth = 1 + children.reduce((most, child) => Math.max(most, measures.get(child)?.depth ?? 0), 0);
      if (depth > MAX_DEPTH || (nameShared && size >= WORTH_A_NAME && uses.get(node) !== 1)) chosen.push(node);
      else measures.set(node, { size, depth });
    }
    return { chosen, size: sizeOf([...roots, ...chosen.flatMap(childrenOf)]) };
  };

  const plain = choose(false);
  const { chosen } = plain.size <= Math.max(SMALL_TREE, TOLERATED_GROWTH * references.length) ? plain : choose(true);
  const taken = new Set([...reserved, ...symbolsOf(roots)]);
  let count = 0;
  const nextName = () => {
    do count++;
    while (taken.has(`w${count}`));
    return `w${count}`;
  };
  return new Map(chosen.map((node) => [node, nextName()]));
}
