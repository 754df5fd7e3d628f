// Thousands of lines are sampled at the same few nodes, so Lagrange's basis for those is made once for each prime.
import { LazyRow } from "../../arithmetic/lazy-row.ts";
import type { PrimeField } from "../../arithmetic/prime-field.ts";
import { type Univariate, UnivariateRing } from "../univariate.ts";

/** A basis takes the square of this in memory, and longer lines are few. */
const MOST_KEPT_NODES = 128;

interface Basis {
  readonly vanishing: Univariate<number>;
  /** For each node, the polynomial that is 1 there and 0 at the others. */
  readonly cardinals: readonly Int32Array[];
  readonly sum: LazyRow;
}

/** By the number of nodes. */
const bases = new WeakMap<PrimeField, Basis[]>();

function basisAt(field: PrimeField, nodes: readonly number[]): Basis {
  const ring = new UnivariateRing(field);
  const vanishing = ring.fromRoots(nodes);
  const cardinals = nodes.map((node) => {
    const { quotient } = ring.divide(vanishing, [field.neg(node), 1]);
    return Int32Array.from(ring.scale(quotient, field.inv(ring.evaluate(quotient, node))));
  });
  return { vanishing, cardinals, sum: new LazyRow(nodes.length) };
}

/** The monic polynomial that vanishes at the nodes, and that of least degree with the values. The nodes rise from 0 or more. */
export function throughValues(
  field: PrimeField,
  nodes: readonly number[],
  values: readonly number[],
): [Univariate<number>, Univariate<number>] {
  const ring = new UnivariateRing(field);
  const count = nodes.length;
  if (count > MOST_KEPT_NODES || nodes[count - 1] !== count - 1)
    return [ring.fromRoots(nodes), ring.interpolate(nodes, values)];
  const known = bases.get(field) ?? [];
  bases.set(field, known);
  known[count] ??= basisAt(field, nodes);
  const { vanishing, cardinals, sum } = known[count];
  sum.reset(field);
  for (let node = 0; node < count; node++) sum.add(values[node], cardinals[node]);
  return [vanishing, ring.trim(Array.from(sum.residues()))];
}
