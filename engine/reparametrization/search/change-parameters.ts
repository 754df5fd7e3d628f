import type { Random } from "../../algebra/arithmetic/random.ts";
import { coefficientsIn } from "../../algebra/polynomial/coefficients.ts";
import type { Effort } from "../../identifiability/fibre/interpolate.ts";
import { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
import { type Generator, searchGenerators } from "../../identifiability/subfield/pool.ts";
import type { Invariant } from "../../identifiability/subfield/selection.ts";
import { tidied } from "../../identifiability/subfield/simplicity.ts";
import { levelSets } from "../../identifiability/subfield/subfield.ts";
import { rightSidesOf } from "../../model/model.ts";
import { mapValues, variable } from "../../model/rational-model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import { sizeOf } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { ObservableField } from "./observable-field.ts";
import { Outliner } from "./outline.ts";

/** An old generator stays only where no coefficient can take its place, or that coefficient is far longer. */
const NOT_A_COEFFICIENT = 10;

type Parameters = ReadonlyMap<string, Generator>;

/** A model whose coefficients lie in the identifiable field, though it is still written in the old parameters. */
export class ModelOverField {
  private readonly model: Model;
  private readonly field: ObservableField;
  private readonly random: Random;
  private readonly moving: readonly string[];
  private readonly outlines: readonly Expression[];
  private readonly outliner: Outliner;

  constructor(model: Model, field: ObservableField, parameters: Parameters, random: Random) {
    this.model = model;
    this.field = field;
    this.random = random;
    this.moving = [...model.states.keys(), ...model.inputs];
    this.outliner = new Outliner(this.generated(parameters).blocks, random);
    this.outlines = rightSidesOf(model).map((side) => this.outliner.outline(side));
  }

  /** `parameters` may differ from the constructor's only in those that are not plain on the slice. */
  writtenIn(parameters: Parameters, effort: Effort): Model | null {
    const options = { independent: this.moving, order: this.moving, effort };
    const rightSides = this.outliner.fill(this.outlines, this.generated(parameters), options);
    return rightSides && withRightSides(this.model, [...this.model.states.keys()], rightSides);
  }

  /** Generators that are the model's own coefficients as far as possible. */
  coefficientsAsParameters(parameters: Parameters, effort: Effort): Generator[] | null {
    const { blocks } = this.generated(parameters);
    const unknowns = blocks.flatMap((block) => block.unknowns);
    const changed = new Set(blocks.flatMap((block) => block.generators));
    const replaced = [...parameters.values()].filter(({ onSlice }) => changed.has(onSlice));
    const coefficients = [...this.outliner.parts.values()]
      .flatMap((part) => coefficientsIn(part, this.moving).coefficients)
      .filter((f) => f.variables.some((name) => unknowns.includes(name)))
      .map(tidied);
    if (coefficients.length === 0) return null;
    const preferred = new Set(coefficients.map(String));
    const cost = ({ onSlice }: Invariant) => sizeOf(onSlice) * (preferred.has(`${onSlice}`) ? 1 : NOT_A_COEFFICIENT);
    const { slice, functions, members, degree } = this.field.identified;
    const known = members.map(variable);
    const family = levelSets([...functions, ...known], this.field.parameters, slice, this.random);
    const pool = [...coefficients.map((f) => ({ onSlice: f })), ...replaced];
    const search = { family, slice, effort, cost, unknowns, degree, units: this.field.units, multipliers: functions };
    const found = searchGenerators([pool], search, this.random);
    return found && [...[...parameters.values()].filter((generator) => !replaced.includes(generator)), ...found];
  }

  private generated(parameters: Parameters): GeneratedField {
    return new GeneratedField(
      mapValues(parameters, ({ onSlice }) => onSlice),
      this.random,
      this.field.parameters,
    );
  }
}
