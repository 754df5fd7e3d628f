import { WorkLimitExceeded } from "../../errors.ts";
import type { Task } from "../../executor.ts";
import { Random } from "../arithmetic/random.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { type Branch, examineBranch, type Findings, type Pruning } from "./branch.ts";
import { type Computation, computeInline, perform } from "./computation.ts";
import { containsAll } from "./containment.ts";
import {
  dimensionOf,
  type Ideal,
  type Limits,
  type PolynomialJson,
  polynomialFromJson,
  polynomialToJson,
  type Search,
  termCountOf,
} from "./ideal.ts";

/** Branches with fewer terms in all take less time than it does to start a thread. */
const HEAVY_TERMS = 2000;

export interface Component extends Ideal {
  readonly dimension: number;
}

export interface DecompositionOptions {
  readonly nonzero?: readonly Polynomial[];
  /** Components of a smaller dimension are left out, which saves their work. */
  readonly fromDimension?: number;
}

interface BranchJson {
  readonly generators: readonly PolynomialJson[];
  readonly nonzero: readonly PolynomialJson[];
}

interface BranchInput extends BranchJson {
  readonly variables: readonly string[];
  readonly leastDimension: number;
  readonly primes: readonly (readonly PolynomialJson[])[];
  readonly limits: Limits | null;
  readonly seed: number;
}

type BranchOutput =
  | { readonly primes: readonly (readonly PolynomialJson[])[]; readonly branches: readonly BranchJson[] }
  | { readonly isBeyondLimits: true };

const idealToJson = ({ generators }: Ideal) => generators.map(polynomialToJson);
const branchToJson = (branch: Branch) => ({
  generators: idealToJson(branch),
  nonzero: branch.nonzero.map(polynomialToJson),
});

function idealFromJson(variables: readonly string[], generators: readonly PolynomialJson[]): Ideal {
  return { variables, generators: generators.map(polynomialFromJson) };
}

function branchFromJson(variables: readonly string[], { generators, nonzero }: BranchJson): Branch {
  return { ...idealFromJson(variables, generators), nonzero: nonzero.map(polynomialFromJson) };
}

export const branchTask: Task<BranchInput, BranchOutput> = {
  kind: "decomposition-branch",
  run(input) {
    const { variables, leastDimension, limits, seed } = input;
    const pruning = { leastDimension, primes: input.primes.map((prime) => idealFromJson(variables, prime)) };
    try {
      const search = { random: new Random(seed), limits };
      const { primes, branches } = computeInline(examineBranch(branchFromJson(variables, input), pruning, search));
      return { primes: primes.map(idealToJson), branches: branches.map(branchToJson) };
    } catch (error) {
      if (error instanceof WorkLimitExceeded) return { isBeyondLimits: true };
      throw error;
    }
  },
};

function* examineAll(branches: readonly Branch[], pruning: Pruning, search: Search): Computation<Findings[]> {
  const { variables } = branches[0];
  const common = {
    variables,
    leastDimension: pruning.leastDimension,
    primes: pruning.primes.map(idealToJson),
    limits: search.limits ?? null,
  };
  const inputs = branches.map((branch) => ({ ...common, ...branchToJson(branch), seed: search.random.seed() }));
  const outputs = yield* perform({
    isHeavy: branches.length > 1 && termCountOf(branches.flatMap((branch) => branch.generators)) > HEAVY_TERMS,
    inline: () => inputs.map((input) => branchTask.run(input)),
    split: (executor) => executor.map(branchTask, inputs),
  });
  return outputs.map((output) => {
    if ("isBeyondLimits" in output) throw new WorkLimitExceeded("a branch of the decomposition");
    return {
      primes: output.primes.map((prime) => idealFromJson(variables, prime)),
      branches: output.branches.map((branch) => branchFromJson(variables, branch)),
    };
  });
}

/** By decreasing dimension, and in an order that the seed does not affect. */
function keepMinimal(primes: readonly Ideal[], search: Search): Component[] {
  const sorted = primes
    .map((prime) => ({ ...prime, dimension: dimensionOf(prime), text: prime.generators.join() }))
    .sort((a, b) => b.dimension - a.dimension || a.text.length - b.text.length || (a.text < b.text ? -1 : 1));
  const minimal: Component[] = [];
  for (const { text, ...prime } of sorted) {
    if (!minimal.some((larger) => containsAll(prime, larger.generators, search))) minimal.push(prime);
  }
  return minimal;
}

/**
 * The minimal primes over Q(h) of the ideal saturated by `nonzero`, as reduced Gröbner bases. The root's modular
 * images can be split off; after that the branches of each level can.
 */
export function* minimalPrimes(
  ideal: Ideal,
  search: Search,
  { nonzero = [], fromDimension = 0 }: DecompositionOptions = {},
): Computation<Component[]> {
  // Krull's height theorem.
  const leastDimension = Math.max(fromDimension, ideal.variables.length - ideal.generators.length);
  let { primes, branches } = yield* examineBranch({ ...ideal, nonzero }, { leastDimension, primes: [] }, search);
  for (let examined = branches.length; branches.length > 0; examined += branches.length) {
    if (examined > (search.limits?.branches ?? Infinity)) throw new WorkLimitExceeded("the decomposition");
    const findings = yield* examineAll(branches, { leastDimension, primes }, search);
    primes = keepMinimal([...primes, ...findings.flatMap((found) => found.primes)], search);
    branches = findings.flatMap((found) => found.branches);
  }
  return keepMinimal(primes, search);
}
