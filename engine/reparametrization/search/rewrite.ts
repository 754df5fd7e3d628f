// Writes invariants in terms of the generators that have been chosen.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { FibreFamily } from "../../identifiability/fibre/family.ts";
import { type Effort, interpolateValues } from "../../identifiability/fibre/interpolate.ts";
import { type Block, plainVariable, splitIntoBlocks } from "../../identifiability/subfield/subfield.ts";
import { shortest } from "../../model/arrange.ts";
import { substitute, symbol, symbolsOf } from "../../model/expression.ts";
import { fromRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { printedLength } from "../../model/right-sides.ts";
import type { Expression } from "../../model/types.ts";
import { coefficientsIn } from "./coefficients.ts";

const INVERSE_EFFORT: Effort = { maxDegree: 3, maxEvaluations: 300 };
/** An expression with more names and numbers than this is not expanded in the hope that it gets shorter. */
const MAX_EXPANDED_LENGTH = 60;

export interface RewritingOptions {
  /** Names that no generator has. Their coefficients are rewritten one by one. */
  readonly independent: readonly string[];
  /** Of the factors in a term. */
  readonly order: readonly string[];
  readonly effort: Effort;
}

/** Independent functions of some old names, as many as those, by their new names. Other names stay as they are. */
export class Substitution {
  readonly blocks: readonly Block[];
  private readonly newNames = new Map<RationalFunction, string>();
  /** Old names that only change their name. */
  private readonly renamed = new Map<string, string>();

  constructor(generators: ReadonlyMap<string, RationalFunction>, oldNames: readonly string[]) {
    for (const [name, generator] of generators) {
      const old = plainVariable(generator);
      if (old === undefined) this.newNames.set(generator, name);
      else this.renamed.set(old, name);
    }
    const unknowns = oldNames.filter((name) => !this.renamed.has(name));
    this.blocks = splitIntoBlocks([...this.newNames.keys()], unknowns);
  }

  /**
   * The outlines with their parts filled in, all in the new names. Null if a part is too large, or is no function of
   * the generators.
   */
  apply(
    outlines: readonly Expression[],
    parts: ReadonlyMap<string, RationalFunction>,
    { independent, order, effort }: RewritingOptions,
    random: Random,
  ): Expression[] | null {
    const split = [...parts.values()].map((part) => coefficientsIn(part, independent));
    const distinct = new Map(split.flatMap(({ coefficients }) => coefficients.map((f) => [`${f}`, f])));
    const images = this.rewrite([...distinct.values()], effort, random);
    if (!images) return null;
    const values = new Map([...this.renamed].map(([old, name]) => [old, symbol(name)]));
    for (const [index, name] of [...parts.keys()].entries()) {
      const { coefficients, rebuild } = split[index];
      const rebuilt = rebuild(
        coefficients.map((f) => images.get(distinct.get(`${f}`) as RationalFunction) as RationalFunction),
      );
      values.set(name, fromRationalFunction(rebuilt, order));
    }
    return substitute(outlines, values).map((filled, index) => {
      const outline = outlines[index];
      const mayCancel = outline.kind !== "symbol" && symbolsOf([outline]).some((name) => parts.has(name));
      if (!mayCancel || printedLength([filled]) > MAX_EXPANDED_LENGTH) return filled;
      return shortest([filled, fromRationalFunction(toRationalFunction(filled), order)]);
    });
  }

  private rewrite(functions: readonly RationalFunction[], effort: Effort, random: Random) {
    const images = new Map<RationalFunction, RationalFunction>();
    const batches = new Map<string, RationalFunction[]>();
    for (const f of functions) {
      const key = this.blocksOf([f])
        .map((block) => this.blocks.indexOf(block))
        .join();
      const image = key === "" ? f.rename(this.renamed) : this.multipleOfGenerator(f);
      if (image) images.set(f, image);
      else batches.set(key, [...(batches.get(key) ?? []), f]);
    }
    const names = new Map([...this.renamed, ...[...this.newNames.values()].map((name) => [`#${name}`, name] as const)]);
    for (const batch of batches.values()) {
      const family = this.preimages(batch, random);
      const inverse = this.simpleInverse(batch, family, random);
      const values = inverse
        ? batch.map((f) => f.substitute(inverse))
        : interpolateValues(family, batch, random, effort);
      for (const [index, found] of values.entries()) {
        if (!found) return null;
        images.set(batch[index], found.rename(names));
      }
    }
    return images;
  }

  /** Substituting a short inverse is much faster than interpolating a long result. */
  private simpleInverse(functions: readonly RationalFunction[], family: FibreFamily, random: Random) {
    if (family.sample.degree > 1) return null;
    const unknowns = this.blocksOf(functions).flatMap((block) => block.unknowns);
    const variables = unknowns.map((name) => RationalFunction.variable(QQ, name));
    const found = interpolateValues(family, variables, random, INVERSE_EFFORT);
    return found.every((f) => f !== null) ? new Map(unknowns.map((name, index) => [name, found[index]])) : null;
  }

  private multipleOfGenerator(f: RationalFunction): RationalFunction | null {
    for (const [generator, name] of this.newNames) {
      const ratio = QQ.div(f.numerator.leadingCoefficient(), generator.numerator.leadingCoefficient());
      if (generator.scale(ratio).equals(f)) return RationalFunction.variable(QQ, name).scale(ratio);
    }
    return null;
  }

  private blocksOf(functions: readonly RationalFunction[]): Block[] {
    const names = variablesOf(functions);
    return this.blocks.filter(({ unknowns }) => unknowns.some((name) => names.includes(name)));
  }

  /** The points at which the generators have given values. A value goes by its generator's new name, after a #. */
  private preimages(functions: readonly RationalFunction[], random: Random): FibreFamily {
    const blocks = this.blocksOf(functions);
    const generators = blocks.flatMap((block) => block.generators);
    const unknowns = blocks.flatMap((block) => block.unknowns);
    const held = variablesOf([...functions, ...generators]).filter((name) => !unknowns.includes(name));
    const levels = generators.map((generator) => `#${this.newNames.get(generator)}`);
    return new FibreFamily([...held, ...levels], random, {}, (system) => {
      system.hold(held);
      for (const [index, generator] of generators.entries()) {
        system.requireLevel(generator, system.point.get(levels[index]));
      }
    });
  }
}
