import { Random } from "../algebra/arithmetic/random.ts";
import { leadingTerm, orderedTerms } from "../algebra/groebner/order.ts";
import { computeWith } from "../algebra/ideal/computation.ts";
import { minimalPrimes } from "../algebra/ideal/minimal-primes.ts";
import { formatTerms } from "../algebra/polynomial/format.ts";
import type { Polynomial } from "../algebra/polynomial/polynomial.ts";
import { InputError } from "../errors.ts";
import type { Job } from "../executor.ts";
import { readSystem } from "../formats/msolve.ts";
import { type GroebnerRequest, refuseOverflow } from "./groebner-job.ts";

export interface Decomposition {
  readonly variables: readonly string[];
  readonly characteristic: 0;
  /** The minimal primes by decreasing dimension, each as its reduced monic basis. */
  readonly components: readonly { readonly dimension: number; readonly equations: readonly string[] }[];
}

function formatMonic(polynomial: Polynomial, variables: readonly string[]): string {
  const { field } = polynomial;
  const monic = polynomial.scale(field.inv(leadingTerm(polynomial, { variables }).coefficient));
  return formatTerms(field, variables, orderedTerms(monic, { variables }));
}

export const decompositionJob: Job<GroebnerRequest, Decomposition> = {
  kind: "decomposition",
  async run({ text, seed }, { executor, progress }) {
    progress("reading the system");
    const { variables, characteristic, polynomials } = readSystem(text);
    if (characteristic !== 0) {
      throw new InputError("unsupported", `--decompose needs characteristic 0, and this system has ${characteristic}`);
    }
    progress("computing the minimal primes");
    const search = minimalPrimes({ variables, generators: polynomials }, { random: new Random(seed) });
    const primes = await computeWith(executor, search).catch(refuseOverflow);
    const components = primes.map(({ dimension, generators }) => ({
      dimension,
      equations: generators.map((generator) => formatMonic(generator, variables)),
    }));
    return { variables, characteristic, components };
  },
};
