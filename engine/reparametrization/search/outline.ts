// Finds the smallest parts of an invariant expression that are invariant too. Only those need to be expanded and
// rewritten, so that the rest reads as the modeller wrote it.
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Fibre } from "../../identifiability/fibre/fibre.ts";
import { type Block, levelSets } from "../../identifiability/subfield/subfield.ts";
import { mapChildren, product, sum, symbol, symbolsOf } from "../../model/expression.ts";
import { toRationalFunction } from "../../model/rational.ts";
import type { Expression } from "../../model/types.ts";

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
