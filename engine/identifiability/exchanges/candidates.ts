// Exchanges: other values of the parameters and states, with the same outputs, that are cheap to find.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { parametersOf } from "../../model/model.ts";
import type { Functions } from "../../model/rational-model.ts";
import type { Model } from "../../model/types.ts";
import { identifiableSpace } from "../local/tangent.ts";
import { exponentDivisors } from "../slice/deflation.ts";
import { removableScalings } from "../slice/scaling.ts";
import { dependentNames } from "../slice/slice.ts";
import { linearStates, shearOf } from "./affine.ts";
import { PermutationSearch } from "./permutations.ts";
import { signChanges } from "./signs.ts";

/** The linear algebra of the signs is cubic in the number of names, and takes about a second at this one. */
const MAX_NAMES = 1000;
/** Each shear takes a small Gröbner basis, with an unknown for every name of the model. */
const MAX_SHEARS = 12;
const MAX_NAMES_FOR_SHEARS = 150;

/**
 * Likely exchanges of a rational model that is cut to its outputs, the cheapest first. Each gives the new value of the
 * names that it moves. `open` holds the parameters that are still worth moving, and the caller shrinks it on the way.
 */
export function* likelyExchanges(model: Model, open: ReadonlySet<string>, random: Random): Generator<Functions> {
  const unknowns = parametersOf(model).filter((name) => !model.known.includes(name));
  const names = [...model.states.keys(), ...unknowns];
  if (names.length > MAX_NAMES) return;
  yield* signChanges(model, names);
  yield* permutations(model, names, open, random);
  if (open.size === 0 || names.length > MAX_NAMES_FOR_SHEARS) return;
  const sheared = linearStates(model).slice(0, MAX_SHEARS);
  const held = sheared.length > 0 ? heldParameters(model, random) : [];
  for (const name of sheared) {
    const found = open.size > 0 && shearOf(model, name, held, random);
    if (found) yield found;
  }
}

function* permutations(model: Model, names: readonly string[], open: ReadonlySet<string>, random: Random) {
  try {
    const search = new PermutationSearch(model, names, random);
    for (const name of open) {
      for (const permutation of search.moving(name)) {
        yield permutation;
        if (!open.has(name)) break;
      }
    }
  } catch (error) {
    if (!(error instanceof WorkLimitExceeded)) throw error;
  }
}

/** Enough parameters to leave finitely many solutions, and those that occur only as powers, which would multiply them. */
function heldParameters(model: Model, random: Random): string[] {
  const parameters = parametersOf(model);
  const field = randomPrimeField(random);
  const rows = identifiableSpace(model, field, new Map(), random)?.reducedRows() ?? [];
  // Holding a parameter that a scaling moves costs no root, so those are the first to be left over.
  const scaled = removableScalings(model);
  const order = parameters.toSorted((a, b) => Number(scaled.has(a)) - Number(scaled.has(b)));
  const powers = [...exponentDivisors(model)].flatMap(([name, divisor]) => (divisor > 1 ? [name] : []));
  return [...model.known, ...dependentNames(field, rows, parameters, order), ...powers];
}
