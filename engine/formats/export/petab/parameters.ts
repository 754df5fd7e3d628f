import { symbol, symbolsOf } from "../../../model/expression.ts";
import { evaluateNumerically } from "../../../model/simulation/program.ts";
import type { Expression } from "../../../model/types.ts";
import { optionalCell, type ProblemRow } from "../../petab/tables.ts";
import { Assumptions } from "../../sbml/assumptions.ts";
import { enclosure, type Interval, roundedOutwards } from "./intervals.ts";
import type { Source } from "./source.ts";
import { type Cells, cellsOf, edited } from "./tsv.ts";

export interface NewParameter {
  readonly id: string;
  /** Its name in the new model, before it was made a legal id. */
  readonly name: string;
  readonly isKnown: boolean;
}

/** Where nothing gives bounds, a parameter may be this many times smaller or larger than its nominal value. */
const DEFAULT_SPREAD = 1000;
const PRIOR_COLUMNS = ["objectivePriorType", "priorDistribution"];

const numeral = (value: number) => String(value).replace("Infinity", "inf");

function numberIn(row: ProblemRow | undefined, column: string): number | undefined {
  const text =
    row &&
    optionalCell(row, column)
      .replaceAll("−", "-")
      .replace(/inf(inity)?/i, "Infinity");
  return text && !Number.isNaN(Number(text)) ? Number(text) : undefined;
}

/** The rows of the parameter table, from the map and what is known of the old parameters. */
export class ParameterTable {
  readonly warnings = new Assumptions();
  private readonly source: Source;
  private readonly version: 1 | 2;
  private readonly oldRows: ReadonlyMap<string, ProblemRow>;

  constructor(source: Source, version: 1 | 2) {
    const { original } = source;
    this.source = source;
    this.version = version;
    this.oldRows = new Map(
      original?.problem.tables.parameters.map((row) => [original.nameOf(row.cell("parameterId")), row]),
    );
  }

  /** The value that the map gives at the old nominal values. */
  nominalOf({ name }: NewParameter): number {
    const meaning = this.meaningOf(name);
    const [value] = evaluateNumerically(
      [meaning],
      new Map(symbolsOf([meaning]).map((old) => [old, this.oldValue(old)])),
    );
    if (Number.isFinite(value)) return value;
    this.warnings.add("the map has no value at the nominal values, so these start at 1", name);
    return 1;
  }

  rowOf(parameter: NewParameter): Cells {
    const { id, name, isKnown } = parameter;
    const meaning = this.meaningOf(name);
    const [no, yes] = this.version === 1 ? ["0", "1"] : ["false", "true"];
    const own = { parameterId: id, nominalValue: numeral(this.nominalOf(parameter)), estimate: isKnown ? no : yes };
    const same = meaning.kind === "symbol" ? this.oldRows.get(meaning.name) : undefined;
    if (same) return edited(same, own);

    const oldNames = symbolsOf([meaning]);
    const oldRows = oldNames.flatMap((old) => this.oldRows.get(old) ?? []);
    const [lower, upper] = roundedOutwards(enclosure(meaning, (old) => this.oldBounds(old)));
    if (!isKnown && !Number.isFinite(upper - lower)) {
      this.warnings.add("the old bounds allow a pole of the map, so a bound of these is infinite", id);
    }
    for (const row of oldRows) {
      if (PRIOR_COLUMNS.some((column) => optionalCell(row, column))) {
        this.warnings.add(
          "the priors of these old parameters do not carry over to the new ones",
          row.cell("parameterId"),
        );
      }
    }
    const wasLinear = oldRows.length > 0 && oldRows.every((row) => row.cell("parameterScale") === "lin");
    return cellsOf({
      ...own,
      ...(this.version === 1 && { parameterScale: lower > 0 && !wasLinear && !isKnown ? "log10" : "lin" }),
      lowerBound: numeral(lower),
      upperBound: numeral(upper),
    });
  }

  /** The estimated parameters of the original that are in no new parameter, and not in the noise. */
  leftOut(parameters: readonly NewParameter[], inNoise: { has(id: string): boolean }): string[] {
    const used = new Set(symbolsOf(parameters.map(({ name }) => this.meaningOf(name))));
    const ids = [...this.oldRows].filter(([name]) => !used.has(name)).map(([, row]) => row.cell("parameterId"));
    return ids.filter((id) => this.source.original?.problem.network.estimated.has(id) && !inNoise.has(id));
  }

  private meaningOf(name: string): Expression {
    return this.source.meaningOf(name) ?? symbol(name);
  }

  private oldValue(name: string): number {
    const value = this.source.oldValues.get(name);
    if (value !== undefined) return value;
    const [lower, upper] = ["lowerBound", "upperBound"].map((column) => numberIn(this.oldRows.get(name), column));
    this.warnings.add("these have no nominal value, so they are taken as 1, or as the nearest bound", name);
    return Math.min(Math.max(1, lower ?? 1), upper ?? Infinity);
  }

  private oldBounds(name: string): Interval {
    const row = this.oldRows.get(name);
    if (row) return [numberIn(row, "lowerBound") ?? -Infinity, numberIn(row, "upperBound") ?? Infinity];
    const value = this.oldValue(name);
    if (value > 0) return [value / DEFAULT_SPREAD, value * DEFAULT_SPREAD];
    const reach = (Math.abs(value) || 1) * DEFAULT_SPREAD;
    return [-reach, reach];
  }
}
