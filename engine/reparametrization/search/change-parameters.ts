import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Effort } from "../../identifiability/fibre/interpolate.ts";
import { type Generator, searchGenerators } from "../../identifiability/subfield/pool.ts";
import type { Invariant } from "../../identifiability/subfield/selection.ts";
import { sizeOf, tidied } from "../../identifiability/subfield/simplicity.ts";
import { levelSets } from "../../identifiability/subfield/subfield.ts";
import { rightSidesOf } from "../../model/model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import type { Expression, Model } from "../../model/types.ts";
import { coefficientsIn } from "./coefficients.ts";
import type { ObservableField } from "./observable-field.ts";
import { Outliner } from "./outline.ts";
import { Substitution } from "./rewrite.ts";

type Parameters = ReadonlyMap<string, Generator>;

/** A model whose coefficients lie in the identifiable field, though it is still written in the old parameters. */
export class ModelOverField {
  private readonly model: Model;
  private readonly field: ObservableField;
  private readonly random: Random;
  private readonly moving: readonly string[];
  private readonly outlines: readonly Expression[];
  private readonly parts: ReadonlyMap<string, RationalFunction>;

  constructor(model: Model, field: ObservableField, parameters: Parameters, random: Random) {
    this.model = model;
    this.field = field;
    this.random = random;
    this.moving = [...model.states.keys(), ...model.inputs];
    const outliner = new Outliner(this.substitution(parameters).blocks, random);
    this.outlines = rightSidesOf(model).map((side) => outliner.outline(side));
    this.parts = outliner.parts;
  }

  /** `parameters` may differ from the constructor's only in those that are not plain on the slice. */
  writtenIn(parameters: Parameters, effort: Effort): Model | null {
    const options = { independent: this.moving, order: this.moving, effort };
    const rightSides = this.substitution(parameters).apply(this.outlines, this.parts, options, this.random);
    return rightSides && withRightSides(this.model, [...this.model.states.keys()], rightSides);
  }

  /** Generators that are the model's own coefficients as far as possible, under the names of those they replace. */
  coefficientsAsParameters(parameters: Parameters, effort: Effort): Parameters | null {
    const { blocks } = this.substitution(parameters);
    const unknowns = blocks.flatMap((block) => block.unknowns);
    const changed = new Set(blocks.flatMap((block) => block.generators));
    const replaced = [...parameters].filter(([, { onSlice }]) => changed.has(onSlice));
    const coefficients = [...this.parts.values()]
      .flatMap((part) => coefficientsIn(part, this.moving).coefficients)
      .filter((f) => f.variables.some((name) => unknowns.includes(name)))
      .map(tidied);
    if (coefficients.length === 0) return null;
    const preferred = new Set(coefficients.map(String));
    const cost = ({ onSlice }: Invariant) => sizeOf(onSlice) * (preferred.has(`${onSlice}`) ? 1 : 1000);
    const { slice, functions, members, degree } = this.field.identified;
    const known = members.map((name) => RationalFunction.variable(QQ, name));
    const family = levelSets([...functions, ...known], this.field.parameters, slice, this.random);
    const pool = [...coefficients.map((f) => ({ onSlice: f })), ...replaced.map(([, generator]) => generator)];
    const found = searchGenerators([pool], { family, slice, effort, cost, unknowns, degree }, this.random);
    return found && new Map([...parameters, ...replaced.map(([name], index) => [name, found[index]] as const)]);
  }

  private substitution(parameters: Parameters): Substitution {
    const generators = new Map([...parameters].map(([name, { onSlice }]) => [name, onSlice]));
    return new Substitution(generators, this.field.parameters);
  }
}
