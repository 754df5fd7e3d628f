import { InputError, type Place } from "../../errors.ts";
import { isName } from "../../model/tokens.ts";
import { type Formula, nameFormula, namesIn } from "../sbml/formula.ts";
import { dependants, isState, type Network, type Quantity } from "../sbml/network.ts";
import type { Row } from "../table.ts";
import { byId, type Cell, cellOf, optionalCell, parseCell, type Tables } from "./tables.ts";

const formulaKey = (formula: Formula | undefined) =>
  JSON.stringify(formula ?? null, (key, value) => {
    if (key === "place") return undefined;
    return typeof value === "bigint" ? String(value) : value;
  });

function nominalIn(row: Row): Formula | undefined {
  const text = optionalCell(row, "nominalValue");
  if (text === "") return undefined;
  if (!/^[-+]?([\d.,]+(e[-+]?\d+)?|inf(inity)?)$/i.test(text.replaceAll("−", "-"))) {
    throw row.invalid(`the nominalValue ${text} is not a number`);
  }
  return parseCell(cellOf(row, "nominalValue"), () => undefined);
}

/** An SBML network as a PEtab problem's tables change it. */
export class ProblemNetwork {
  readonly estimated = new Set<string>();
  /** Constants whose values differ between conditions or measurements, with the ids that those values use. */
  readonly standIns = new Map<string, readonly string[]>();
  private readonly quantities: Map<string, Quantity>;
  /** What the stand-ins were before any table set them. */
  private readonly ownValues = new Map<string, Formula | undefined>();
  private readonly aliases = new Map<string, string>();
  private readonly listed = new Set<string>();
  private readonly model: Network;

  constructor(model: Network, tables: Tables) {
    this.model = model;
    this.quantities = new Map(model.quantities);
    for (const [alias, row] of byId(tables.mappings, "petabEntityId")) {
      const id = optionalCell(row, "modelEntityId");
      if (id !== "" && id !== alias && !this.quantities.has(id)) throw row.invalid(`the model has no ${id}`);
      if (id !== "") this.aliases.set(alias, id);
    }
    for (const [name, row] of byId(tables.parameters, "parameterId")) {
      const quantity = this.target(name, row.placeOf("parameterId"));
      if (isState(quantity)) throw row.invalid(`${name} is a state; give its initial value in the condition table`);
      const estimate = /^(?:(1|1\.0|true)|0|0\.0|false)$/i.exec(row.required("estimate"));
      if (!estimate) throw row.invalid(`estimate must be 1, 0, true or false, not ${row.cell("estimate")}`);
      if (estimate[1]) this.estimated.add(quantity.id);
      const nominal = nominalIn(row);
      this.quantities.set(quantity.id, {
        ...quantity,
        initial: nominal ?? quantity.initial,
        isAssigned: false,
        isNotFinite: false,
      });
      this.listed.add(quantity.id);
    }
  }

  get network(): Network {
    return { ...this.model, quantities: this.quantities };
  }

  idOf(name: string): string | undefined {
    const id = this.aliases.get(name) ?? name;
    return this.quantities.has(id) ? id : undefined;
  }

  parse(cell: Cell, placeholders?: ReadonlyMap<string, Formula>): Formula {
    return parseCell(cell, (name) => {
      const id = this.idOf(name);
      return placeholders?.get(name) ?? (id === undefined ? undefined : nameFormula(id, cell.place));
    });
  }

  /** The quantity that a table sets, created if the model lacks it. */
  target(name: string, place: Place): Quantity {
    const id = this.aliases.get(name) ?? name;
    if (!isName(id)) throw new InputError("invalid", `"${id}" is not a valid id`, place);
    const quantity: Quantity = { kind: "parameter", id, place, ...this.quantities.get(id) };
    if (quantity.rule)
      throw new InputError("invalid", `a table cannot set ${name}, which a rule of the model sets`, place);
    this.quantities.set(id, quantity);
    return quantity;
  }

  /**
   * Gives a quantity its value in each condition or measurement; `undefined` keeps the model's own. A constant that has
   * the same value everywhere is replaced by it. Any other stays in the equations, as a stand-in for all its values.
   */
  assign(name: string, place: Place, cells: readonly (Cell | undefined)[]): void {
    const quantity = this.target(name, place);
    const { id } = quantity;
    if (this.listed.has(id) && cells.every(Boolean)) this.estimated.delete(id);
    const distinct = new Map(cells.map((cell) => [cell?.text, cell]));
    const values = [...distinct.values()].map((cell) => (cell ? this.parse(cell) : quantity.initial));
    const usesItself = (value: Formula | undefined) => value !== undefined && namesIn(value).includes(id);
    const isUniform = new Set(values.map(formulaKey)).size === 1 && !usesItself(values[0]);
    const initial = usesItself(values[0]) ? quantity.initial : values[0];
    this.quantities.set(id, { ...quantity, initial, isAssigned: isUniform, isNotFinite: false });
    if (isUniform || isState(quantity)) return;
    const used = [...values, initial].flatMap((value) => (value ? namesIn(value) : []));
    this.standIns.set(id, used);
    this.ownValues.set(id, quantity.initial);
  }

  /** Replaces one stand-in by another that has the same values. */
  join(id: string, leader: string): void {
    const quantity = this.quantities.get(id) as Quantity;
    this.quantities.set(id, { ...quantity, initial: nameFormula(leader, quantity.place), isAssigned: true });
    this.standIns.set(
      leader,
      [leader, id].flatMap((standIn) => this.standIns.get(standIn) ?? []),
    );
    this.standIns.delete(id);
  }

  /** The network in which each stand-in has its value under these settings. */
  under(settings: ReadonlyMap<string, Cell>): Network {
    const quantities = new Map(this.quantities);
    const cells = new Map([...settings].map(([name, cell]) => [this.idOf(name), cell]));
    for (const [id, own] of this.ownValues) {
      const given = cells.has(id) ? this.parse(cells.get(id) as Cell) : undefined;
      const initial = given && !namesIn(given).includes(id) ? given : own;
      if (initial) quantities.set(id, { ...(quantities.get(id) as Quantity), initial });
    }
    return { ...this.model, quantities };
  }

  /** The estimated parameters, and everything whose value depends on one. */
  unknown(): Set<string> {
    return dependants(this.network, this.estimated, ({ id, initial, rule }) => {
      const formula = rule ?? initial;
      return this.standIns.get(id) ?? (formula ? namesIn(formula) : []);
    });
  }
}
