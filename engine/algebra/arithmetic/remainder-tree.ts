import { PrimeField } from "./prime-field.ts";

/** Up to this many primes, a plain sum is quicker than halving. */
const LEAF_SIZE = 12;

interface Node {
  readonly modulus: bigint;
  /** The sum of each of the node's digits times the product of its other primes. */
  sum(digits: readonly number[]): bigint;
}

/** Chinese remaindering of many numbers modulo the same distinct primes, each in less than quadratic time. */
export class RemainderTree {
  readonly modulus: bigint;
  private readonly root: Node;
  private readonly fields: readonly PrimeField[];
  /** Modulo each prime, the inverse of the product of the others. */
  private readonly weights: readonly number[];

  constructor(primes: readonly number[]) {
    this.root = nodeOver(primes.map(BigInt), 0);
    this.modulus = this.root.modulus;
    this.fields = primes.map((prime) => new PrimeField(prime));
    const cofactors = this.root.sum(primes.map(() => 1));
    this.weights = this.fields.map((field) => field.inv(field.fromInteger(cofactors)));
  }

  /** A number with these residues, below the modulus times the number of primes. */
  combine(residues: readonly number[]): bigint {
    return this.root.sum(residues.map((residue, index) => this.fields[index].mul(residue, this.weights[index])));
  }
}

function nodeOver(primes: readonly bigint[], offset: number): Node {
  if (primes.length <= LEAF_SIZE) {
    const modulus = primes.reduce((product, prime) => product * prime, 1n);
    const cofactors = primes.map((prime) => modulus / prime);
    return {
      modulus,
      sum: (digits) =>
        cofactors.reduce((total, cofactor, index) => total + cofactor * BigInt(digits[offset + index]), 0n),
    };
  }
  const half = primes.length >> 1;
  const left = nodeOver(primes.slice(0, half), offset);
  const right = nodeOver(primes.slice(half), offset + half);
  return {
    modulus: left.modulus * right.modulus,
    sum: (digits) => left.sum(digits) * right.modulus + right.sum(digits) * left.modulus,
  };
}
