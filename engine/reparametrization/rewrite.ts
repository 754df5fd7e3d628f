// Writes invariants of the slice in terms of the generators that have been chosen.
import type { Random } from "../arithmetic/random.ts";
import { FibreFamily } from "../identifiability/fibre/family.ts";
import { interpolateValues } from "../identifiability/fibre/interpolate.ts";
import { type Block, plainVariable, splitIntoBlocks } from "../identifiability/subfield.ts";
import { mapChildren, product, substitute, sum, symbol, symbolsOf } from "../model/expression.ts";
import { fromRationalFunction, toRationalFunction } from "../model/rational.ts";
import type { Expression } from "../model/types.ts";
import { variablesOf } from "../polynomial/polynomial.ts";
import type { RationalFunction } from "../polynomial/rational-function.ts";

/** An invariant is too large, or is not in the field of the generators after all. */
export class NotRewritable extends Error {}

export class Rewriter {
  private readonly newNames = new Map<RationalFunction, string>();
  /** Old names that only change their name, if that. */
  private readonly renamed: Map<string, string>;
  private readonly blocks: Block[];
  private readonly order: readonly string[];
  private readonly random: Random;
  private readonly families = new Map<string, FibreFamily>();

  /** The generators, by new name, are as many as the coordinates of the slice. `order` is that of factors. */
  constructor(
    generators: ReadonlyMap<string, RationalFunction>,
    inputs: readonly string[],
    order: readonly string[],
    random: Random,
  ) {
    this.renamed = new Map(inputs.map((name) => [name, name]));
    for (const [name, generator] of generators) {
      const old = plainVariable(generator);
      if (old === undefined) this.newNames.set(generator, name);
      else this.renamed.set(old, name);
    }
    const changed = [...this.newNames.keys()];
    const unknowns = variablesOf(changed).filter((name) => !this.renamed.has(name));
    this.blocks = splitIntoBlocks(changed, unknowns);
    this.order = order;
    this.random = random;
  }

  /** Expands only the parts that need it, so that the rest reads as the modeller wrote it. */
  expression(node: Expression): Expression {
    if (this.blocksOf(symbolsOf([node])).length === 0) {
      return substitute([node], new Map([...this.renamed].map(([old, name]) => [old, symbol(name)])))[0];
    }
    if (node.kind === "power" && this.isInvariant(node.base)) return mapChildren(node, this.memoized());
    if (node.kind !== "sum" && node.kind !== "product") return this.function(toRationalFunction(node));
    const combine = node.kind === "sum" ? sum : product;
    const groups = this.groups(node.kind === "sum" ? node.terms : node.factors);
    return combine(
      groups.map((group) =>
        group.length === 1 ? this.expression(group[0]) : this.function(toRationalFunction(combine(group))),
      ),
    );
  }

  function(f: RationalFunction): Expression {
    const isRenamed = this.blocksOf(f.variables).length === 0;
    const [found] = isRenamed ? [f] : interpolateValues(this.family(f), [f], this.random);
    if (!found) throw new NotRewritable();
    const names = new Map(found.variables.map((name) => [name, this.renamed.get(name) ?? name.slice(1)]));
    return fromRationalFunction(found.rename(names), this.order);
  }

  private memoized(): (child: Expression) => Expression {
    const images = new Map<Expression, Expression>();
    return (child) => images.get(child) ?? (images.set(child, this.expression(child)).get(child) as Expression);
  }

  /** Operands that are invariant stand alone. The others are gathered by blocks, which vary independently. */
  private groups(operands: readonly Expression[]): Expression[][] {
    let groups: { operands: Expression[]; blocks: Block[] }[] = [];
    for (const operand of operands) {
      const blocks = this.isInvariant(operand) ? [] : this.blocksOf(symbolsOf([operand]));
      const linked = groups.filter((group) => group.blocks.some((block) => blocks.includes(block)));
      const merged = {
        operands: [...linked.flatMap((group) => group.operands), operand],
        blocks: [...linked.flatMap((group) => group.blocks), ...blocks],
      };
      groups =
        linked.length === 0
          ? [...groups, merged]
          : groups.flatMap((group) => (group === linked[0] ? merged : linked.includes(group) ? [] : group));
    }
    const loose = groups.filter((group) => group.operands.length === 1 && group.blocks.length > 0);
    return loose.length > 0 ? [[...operands]] : groups.map((group) => group.operands);
  }

  private isInvariant(node: Expression): boolean {
    if (this.blocksOf(symbolsOf([node])).length === 0) return true;
    const f = toRationalFunction(node);
    return this.family(f).sample.value(f) !== null;
  }

  private blocksOf(names: readonly string[]): Block[] {
    return this.blocks.filter(({ unknowns }) => unknowns.some((name) => names.includes(name)));
  }

  /** The points at which the generators have given values. A value goes by its generator's new name, after a #. */
  private family(f: RationalFunction): FibreFamily {
    const generators = this.blocksOf(f.variables).flatMap((block) => block.generators);
    const held = variablesOf([f, ...generators]).filter((name) => this.renamed.has(name));
    const levels = generators.map((generator) => `#${this.newNames.get(generator)}`);
    const coordinates = [...held, ...levels];
    const family =
      this.families.get(coordinates.join()) ??
      new FibreFamily(coordinates, this.random, {}, (system) => {
        system.hold(held);
        for (const [index, generator] of generators.entries()) {
          system.requireLevel(generator, system.point.get(levels[index]));
        }
      });
    this.families.set(coordinates.join(), family);
    return family;
  }
}
