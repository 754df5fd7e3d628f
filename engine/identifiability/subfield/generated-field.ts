// Writes the members of a field in terms of its independent generators.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { dependsOn, type Functions, variable } from "../../model/rational-model.ts";
import { FibreFamily } from "../fibre/family.ts";
import { type Effort, FULL_EFFORT, interpolateValues } from "../fibre/interpolate.ts";
import { Jacobian } from "../points.ts";
import { type Block, fieldContains, independentSubset, plainVariable, splitIntoBlocks } from "./subfield.ts";

/** An inverse of a higher degree makes substitution slower than interpolating each result. */
const INVERSE_EFFORT: Effort = { maxDegree: 3, maxEvaluations: 300 };

export class GeneratedField {
  /** By their new names. */
  readonly generators: Functions;
  /** Old names that only change their name. */
  readonly renamed = new Map<string, string>();
  /** The other old names, with the generators that hold them. */
  readonly blocks: readonly Block[];
  private readonly newNames = new Map<RationalFunction, string>();
  private readonly random: Random;

  /** Names other than `oldNames` are constants, and stay as they are. */
  constructor(
    generators: Functions,
    random: Random,
    oldNames: readonly string[] = variablesOf([...generators.values()]),
  ) {
    this.generators = generators;
    this.random = random;
    for (const [name, generator] of generators) {
      const old = plainVariable(generator);
      if (old === undefined) this.newNames.set(generator, name);
      else this.renamed.set(old, name);
    }
    const unknowns = oldNames.filter((name) => !this.renamed.has(name));
    this.blocks = splitIntoBlocks([...this.newNames.keys()], unknowns);
  }

  /** True is a proof. */
  isIndependent(): boolean {
    return independentSubset([...this.generators.values()], this.random).length === this.generators.size;
  }

  /** Decided at a random point. */
  seemsToContain(functions: readonly RationalFunction[]): boolean {
    const varying = functions.filter((f) => !f.isConstant());
    return varying.length === 0 || fieldContains([...this.generators.values()], varying, this.random).every(Boolean);
  }

  /** From the new names to the old. */
  embed(f: RationalFunction): RationalFunction {
    return f.substitute(this.generators);
  }

  /** From the old names to the new ones alone, checked exactly. Throws WorkLimitExceeded if no form is found. */
  express(f: RationalFunction): RationalFunction {
    const found = this.rewrite([f])?.[0];
    if (found?.variables.every((name) => this.generators.has(name)) && this.embed(found).equals(f)) return found;
    throw new WorkLimitExceeded("writing a coefficient in the identifiable functions");
  }

  /**
   * From the old names to the new, confirmed at a random point. Null if a function is outside the field, or too large.
   * No generator may hold one of the `independent` names: their coefficients are rewritten one by one, which is faster.
   */
  rewrite(
    functions: readonly RationalFunction[],
    independent: readonly string[] = [],
    effort = FULL_EFFORT,
  ): RationalFunction[] | null {
    const split = functions.map((f) => coefficientsIn(f, independent));
    const distinct = new Map(split.flatMap(({ coefficients }) => coefficients.map((f) => [`${f}`, f])));
    const images = new Map<string, RationalFunction>();
    const batches = new Map<string, RationalFunction[]>();
    for (const [text, f] of distinct) {
      const key = this.blocks.map(({ unknowns }) => Number(dependsOn(f, unknowns))).join("");
      const image = key.includes("1") ? this.multipleOfGenerator(f) : f.rename(this.renamed);
      if (image) images.set(text, image);
      else batches.set(key, [...(batches.get(key) ?? []), f]);
    }
    for (const batch of batches.values()) {
      const found = this.interpolate(batch, effort);
      if (!found) return null;
      for (const [index, f] of batch.entries()) images.set(`${f}`, found[index]);
    }
    return split.map(({ coefficients, rebuild }) =>
      rebuild(coefficients.map((f) => images.get(`${f}`) as RationalFunction)),
    );
  }

  private multipleOfGenerator(f: RationalFunction): RationalFunction | null {
    for (const [generator, name] of this.newNames) {
      const ratio = QQ.div(f.numerator.leadingCoefficient(), generator.numerator.leadingCoefficient());
      if (generator.scale(ratio).equals(f)) return variable(name).scale(ratio);
    }
    return null;
  }

  /** Evaluates functions of the same blocks at the points where the generators have given values. */
  private interpolate(functions: readonly RationalFunction[], effort: Effort): RationalFunction[] | null {
    const { random } = this;
    const blocks = this.blocks.filter(({ unknowns }) => dependsOn(functions[0], unknowns));
    const generators = blocks.flatMap((block) => block.generators);
    const old = blocks.flatMap((block) => block.unknowns);
    // With fewer generators than old names, some of those are held. A member of the field does not depend on them.
    const free = old.length > generators.length ? new Jacobian(old, random).freeNames(generators) : [];
    const unknowns = old.filter((name) => !free.includes(name));
    const held = variablesOf([...functions, ...generators]).filter((name) => !unknowns.includes(name));
    // A generator's new name may also be an old name, so its value goes by another.
    const levels = new Map(generators.map((f) => [`#${this.newNames.get(f)}`, this.newNames.get(f) as string]));
    const family = new FibreFamily([...held, ...levels.keys()], random, {}, (system) => {
      system.hold(held);
      for (const [index, level] of [...levels.keys()].entries())
        system.requireLevel(generators[index], system.point.get(level));
    });
    const inverse =
      family.sample.degree === 1 ? interpolateValues(family, unknowns.map(variable), random, INVERSE_EFFORT) : [null];
    const images = inverse.every((f) => f !== null) && new Map(unknowns.map((name, index) => [name, inverse[index]]));
    const found = images
      ? functions.map((f) => f.substitute(images))
      : interpolateValues(family, functions, random, effort);
    if (!found.every((f) => f !== null) || found.some((f) => dependsOn(f, free))) return null;
    return found.map((f) => f.rename(new Map([...this.renamed, ...levels])));
  }
}
