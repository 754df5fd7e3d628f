// Finds the smallest parts of an invariant expression that are invariant too. Only those need to be expanded and
// rewritten, so that the rest reads as the modeller wrote it.

import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Fibre } from "../../identifiability/fibre/fibre.ts";
import type { Effort } from "../../identifiability/fibre/interpolate.ts";
import type { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { type Block, levelSets } from "../../identifiability/subfield/subfield.ts";
import { shortest } from "../../model/arrange.ts";
import { mapChildren, product, substitute, sum, symbol, symbolsOf } from "../../model/expression.ts";
import { fromRationalFunction, toRationalFunction } from "../../model/rational.ts";
import { mapValues } from "../../model/rational-model.ts";
import { printedLength } from "../../model/size.ts";
import type { Expression } from "../../model/types.ts";

/** An expression with more names and numbers than this is not expanded in the hope that it gets shorter. */
const MAX_EXPANDED_LENGTH = 60;

export interface RewritingOptions {
  /** Names that no generator has. */
  readonly independent: readonly string[];
  /** Of the factors in a term. */
  readonly order: readonly string[];
  readonly effort: Effort;
}

/** An outline is an expression in which a made-up name stands for each part that must be rewritten as a whole. */
export class Outliner {
  /** By the name that stands for each in the outlines. */
  readonly parts = new Map<string, RationalFunction>();
  private readonly blocks: readonly Block[];
  private readonly random: Random;
  private readonly outlines = new Map<Expression, Expression>();
  private readonly fibres = new Map<string, Fibre>();

  /** An invariant is a function of the blocks' generators and of names that are in no block. */
  constructor(blocks: readonly Block[], random: Random) {
    this.blocks = blocks;
    this.random = random;
  }

  outline(node: Expression): Expression {
    const outline = this.outlines.get(node) ?? this.compute(node);
    this.outlines.set(node, outline);
    return outline;
  }

  /** A name for the function as a whole. */
  part(f: RationalFunction): Expression {
    const name = `#part${this.parts.size}`;
    this.parts.set(name, f);
    return symbol(name);
  }

  /** The outlines in the field's new names. Null if a part is too large, or outside the field. */
  fill(
    outlines: readonly Expression[],
    field: GeneratedField,
    { independent, order, effort }: RewritingOptions,
  ): Expression[] | null {
    const images = field.rewrite([...this.parts.values()], independent, effort);
    if (!images) return null;
    const values = mapValues(field.renamed, symbol);
    for (const [index, name] of [...this.parts.keys()].entries())
      values.set(name, fromRationalFunction(images[index], order));
    return substitute(outlines, values).map((filled, index) => {
      const outline = outlines[index];
      const mayCancel = outline.kind !== "symbol" && symbolsOf([outline]).some((name) => this.parts.has(name));
      if (!mayCancel || printedLength([filled]) > MAX_EXPANDED_LENGTH) return filled;
      return shortest([filled, fromRationalFunction(toRationalFunction(filled), order)]);
    });
  }

  private compute(node: Expression): Expression {
    if (this.blocksOf(node).length === 0) return node;
    if (node.kind === "power" && this.isInvariant(node.base)) return mapChildren(node, (base) => this.outline(base));
    if (node.kind !== "sum" && node.kind !== "product") return this.part(toRationalFunction(node));
    const combine = node.kind === "sum" ? sum : product;
    const groups = this.groups(node.kind === "sum" ? node.terms : node.factors);
    return combine(
      groups.map(({ operands, blocks }) =>
        blocks.length === 0 ? this.outline(operands[0]) : this.part(toRationalFunction(combine(operands))),
      ),
    );
  }

  /** Operands that are invariant stand alone. The others are gathered by blocks, which vary independently. */
  private groups(operands: readonly Expression[]): { operands: Expression[]; blocks: Block[] }[] {
    let groups: { operands: Expression[]; blocks: Block[] }[] = [];
    for (const operand of operands) {
      const own = { operands: [operand], blocks: this.isInvariant(operand) ? [] : this.blocksOf(operand) };
      const [first, ...others] = [...groups.filter(({ blocks }) => blocks.some((b) => own.blocks.includes(b))), own];
      if (first === own) groups.push(own);
      first.operands.push(...others.flatMap((group) => group.operands));
      first.blocks.push(...others.flatMap((group) => group.blocks));
      groups = groups.filter((group) => !others.includes(group));
    }
    return groups;
  }

  private isInvariant(node: Expression): boolean {
    const blocks = this.blocksOf(node);
    if (blocks.length === 0) return true;
    const key = blocks.map((block) => this.blocks.indexOf(block)).join();
    const generators = blocks.flatMap((block) => block.generators);
    const unknowns = blocks.flatMap((block) => block.unknowns);
    const fibre = this.fibres.get(key) ?? levelSets(generators, unknowns, new Map(), this.random).sample;
    this.fibres.set(key, fibre);
    const f = toRationalFunction(node);
    return fibre.withRandomValues(f.variables, this.random).value(f) !== null;
  }

  private blocksOf(node: Expression): Block[] {
    const names = new Set(symbolsOf([node]));
    return this.blocks.filter(({ unknowns }) => unknowns.some((name) => names.has(name)));
  }
}
