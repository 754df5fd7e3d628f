import { InputError } from "../../../errors.ts";
import { topologicalOrder } from "../../../model/expression.ts";
import { formatExpression } from "../../../model/print.ts";
import type { Expression } from "../../../model/types.ts";

const MOST_SHOWN_CHARACTERS = 120;
/** Printed as a tree, a graph of this many nodes can already be 2^20 symbols long. */
const MOST_SHOWN_NODES = 40;

/** A short text for an expression of any size. */
export function excerpt(expression: Expression): string {
  const nodes = topologicalOrder([expression]);
  if (nodes.length > MOST_SHOWN_NODES) {
    const names = nodes.flatMap((node) => (node.kind === "symbol" ? [node.name] : []));
    return `a long expression in ${names.slice(0, 6).join(", ")}${names.length > 6 ? ", ..." : ""}`;
  }
  const text = formatExpression(expression);
  return text.length > MOST_SHOWN_CHARACTERS ? `${text.slice(0, MOST_SHOWN_CHARACTERS)}...` : text;
}

export function refuse(term: Expression, cause: string): InputError {
  return new InputError("unsupported", `${excerpt(term)} cannot be treated exactly: ${cause}`);
}
