import type { PrimeField } from "../arithmetic/prime-field.ts";

/** Recovers the c_j from the sums s_i = sum of c_j * nodes_j^i, in quadratic time (Zippel 1990). */
export class TransposedVandermonde {
  private readonly field: PrimeField;
  private readonly nodes: readonly number[];
  /** The product of all x - node. */
  private readonly master: Int32Array;

  /** The nodes must be distinct. */
  constructor(field: PrimeField, nodes: readonly number[]) {
    this.field = field;
    this.nodes = nodes;
    const master = new Int32Array(nodes.length + 1);
    master[0] = 1;
    for (const [degree, node] of nodes.entries()) {
      for (let k = degree + 1; k > 0; k--) {
        master[k] = field.sub(master[k - 1], field.mul(master[k], node));
      }
      master[0] = field.neg(field.mul(master[0], node));
    }
    this.master = master;
  }

  /** Needs one sum for each node. Further sums are a check: null if they do not agree. */
  solve(sums: ArrayLike<number>): number[] | null {
    const { field, nodes, master } = this;
    const size = nodes.length;
    for (let shift = 0; shift + size < sums.length; shift++) {
      let residual = 0;
      for (let k = 0; k <= size; k++) {
        residual = field.add(residual, field.mul(master[k], sums[shift + k]));
      }
      if (residual !== 0) return null;
    }
    return nodes.map((node) => {
      let quotient = 0;
      let weighted = 0;
      let atNode = 0;
      for (let k = size - 1; k >= 0; k--) {
        quotient = field.add(field.mul(quotient, node), master[k + 1]);
        weighted = field.add(weighted, field.mul(quotient, sums[k]));
        atNode = field.add(field.mul(atNode, node), quotient);
      }
      return field.div(weighted, atNode);
    });
  }
}
