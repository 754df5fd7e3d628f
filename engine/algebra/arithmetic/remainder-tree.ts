import { PrimeField } from "./prime-field.ts";

/** Up to this many primes, a plain sum is quicker than halving. */
const LEAF_SIZE = 12;

/** Data and no closures: code that is compiled for one tree's closures would be thrown away at the next tree. */
interface Node {
  readonly modulus: bigint;
  /** Where the node's primes start. */
  readonly offset: number;
  /** Of a leaf: for each of its primes, the product of the others. */
  readonly cofactors: readonly bigint[];
  /** A leaf has neither half. */
  readonly left: Node | null;
  readonly right: Node | null;
}

/** Chinese remaindering of many numbers modulo the same distinct primes, each in less than quadratic time. */
export class RemainderTree {
  readonly modulus: bigint;
  private readonly root: Node;
  private readonly fields: readonly PrimeField[];
  /** Modulo each prime, the inverse of the product of the others. */
  private readonly weights: readonly number[];
  private readonly digits: Int32Array;

  constructor(primes: readonly number[]) {
    this.root = nodeOver(primes.map(BigInt), 0);
    this.modulus = this.root.modulus;
    this.fields = primes.map((prime) => new PrimeField(prime));
    this.digits = new Int32Array(primes.length).fill(1);
    const cofactors = byLeaf(this.root, sumOver(this.root, this.digits));
    this.weights = this.fields.map((field, index) => field.inv(field.fromInteger(cofactors[index])));
  }

  /** A number with these residues, below the modulus times the number of primes. */
  combine(residues: ArrayLike<number>): bigint {
    const { digits, fields, weights } = this;
    for (let index = 0; index < digits.length; index++)
      digits[index] = fields[index].mul(residues[index], weights[index]);
    return sumOver(this.root, digits);
  }
}

function nodeOver(primes: readonly bigint[], offset: number): Node {
  if (primes.length <= LEAF_SIZE) {
    const modulus = primes.reduce((product, prime) => product * prime, 1n);
    return { modulus, offset, cofactors: primes.map((prime) => modulus / prime), left: null, right: null };
  }
  const half = primes.length >> 1;
  const left = nodeOver(primes.slice(0, half), offset);
  const right = nodeOver(primes.slice(half), offset + half);
  return { modulus: left.modulus * right.modulus, offset, cofactors: [], left, right };
}

/** The sum of each of the node's digits times the product of its other primes. */
function sumOver({ offset, cofactors, left, right }: Node, digits: Int32Array): bigint {
  if (left && right) return sumOver(left, digits) * right.modulus + sumOver(right, digits) * left.modulus;
  let sum = 0n;
  for (let index = 0; index < cofactors.length; index++) sum += cofactors[index] * BigInt(digits[offset + index]);
  return sum;
}

/** For each of the node's primes, the value modulo that prime's leaf. Dividing it whole by each would be quadratic. */
function byLeaf({ modulus, cofactors, left, right }: Node, value: bigint): bigint[] {
  const rest = value % modulus;
  return left && right ? [...byLeaf(left, rest), ...byLeaf(right, rest)] : cofactors.map(() => rest);
}
