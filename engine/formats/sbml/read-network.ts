import { QQ } from "../../algebra/arithmetic/rational.ts";
import type { Place } from "../../errors.ts";
import { claimName } from "../../model/model.ts";
import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import { isName } from "../../model/tokens.ts";
import { Assumptions } from "./assumptions.ts";
import { annotationIn, child, flag, itemsOf, numberAttribute, readDocument } from "./elements.ts";
import { type Formula, nameFormula, operatorFormula } from "./formula.ts";
import { type Lambda, readLambda, readMath } from "./mathml.ts";
import { type Network, type Participation, type Quantity, type Roles, withIdleSpeciesConstant } from "./network.ts";
import { readEvents } from "./read-events.ts";
import { attribute, requiredAttribute, type XmlElement } from "./xml.ts";

const ROLES = "urn:hypercircle:roles:1";
const SYMBOLS = "http://sbml.org/annotations/symbols";
const SIDES = [
  ["listOfReactants", -1],
  ["listOfProducts", 1],
] as const;

const placeOf = ({ line, column }: XmlElement): Place => ({ line, column });

/** A local parameter never gets one of the `reserved` ids, which belong to something outside the file. */
export function readNetwork(text: string, reserved: Iterable<string> = []): Network {
  const { model, level, optionalPackages } = readDocument(text);
  refuseWhatIsNoOde(model);
  const reader = new NetworkReader(model, level, reserved);
  const { quantities, participations, assumptions } = reader;
  for (const name of optionalPackages) assumptions.add("SBML packages that are not required are not read", name);
  if (itemsOf(model, "listOfConstraints").length > 0) assumptions.add("the model's constraints are not used");
  const functions = new Map(itemsOf(model, "listOfFunctionDefinitions").map(readFunction));
  return withIdleSpeciesConstant({
    quantities,
    functions,
    participations,
    events: readEvents(model, quantities, (element) => reader.mathIn(element)),
    roles: readRoles(model, quantities),
    assumptions: assumptions.list(),
  });
}

function refuseWhatIsNoOde(model: XmlElement): void {
  const algebraic = itemsOf(model, "listOfRules").find(({ name }) => name === "algebraicRule");
  if (algebraic) throw unsupportedAt(algebraic, "algebraic rules are not supported (<algebraicRule>)");
  const fast = itemsOf(model, "listOfReactions").find((reaction) => flag(reaction, "fast"));
  if (fast) {
    throw unsupportedAt(
      fast,
      `fast reactions are not supported (<reaction id="${attribute(fast, "id")}" fast="true">)`,
    );
  }
}

function readFunction(element: XmlElement): [string, Lambda | string] {
  const id = requiredAttribute(element, "id");
  // Such a function's body is only a placeholder for what the annotation says.
  if (annotationIn(element, "http://sbml.org/annotations/distribution")) return [id, "draws a random number"];
  if (annotationIn(element, SYMBOLS)) return [id, "is defined only by an annotation"];
  return [id, readLambda(child(element, "math")) ?? "has no body"];
}

function isDerivative(definition: XmlElement): boolean {
  const symbol = annotationIn(definition, SYMBOLS);
  return symbol !== undefined && attribute(symbol, "definition") === "http://en.wikipedia.org/wiki/Derivative";
}

function isInfOrNan(formula: Formula): boolean {
  if (formula.kind !== "operator") return false;
  if (formula.name === "minus" && formula.operands.length === 1) return isInfOrNan(formula.operands[0]);
  return formula.name === "infinity" || formula.name === "notanumber";
}

function readRoles(model: XmlElement, quantities: Network["quantities"]): Roles | undefined {
  const roles = annotationIn(model, ROLES)?.children;
  if (!roles) return undefined;
  const idOf = (role: XmlElement) => {
    const id = requiredAttribute(role, "id");
    if (quantities.has(id)) return id;
    throw invalidAt(role, `the annotation names ${id}, which the model does not have`);
  };
  const nameOf = (role: XmlElement) => {
    const name = requiredAttribute(role, "name");
    if (isName(name)) return name;
    throw invalidAt(role, `"${name}" is not a name`);
  };
  const all = (name: string) => roles.filter((role) => role.name === name);
  return {
    outputs: all("output").map(idOf),
    inputs: [...all("input"), ...all("unknownInput")].map(idOf),
    unknownInputs: all("unknownInput").map(idOf),
    known: all("known").map(idOf),
    names: new Map(all("rename").map((role) => [idOf(role), nameOf(role)])),
  };
}

class NetworkReader {
  readonly quantities = new Map<string, Quantity>();
  readonly participations: Participation[] = [];
  readonly assumptions = new Assumptions();
  private readonly pointCompartments = new Set<string>();
  private readonly level: number;
  private readonly derivatives: ReadonlySet<string>;

  constructor(model: XmlElement, level: number, reserved: Iterable<string>) {
    this.level = level;
    const derivatives = itemsOf(model, "listOfFunctionDefinitions").filter(isDerivative);
    this.derivatives = new Set(derivatives.map((definition) => requiredAttribute(definition, "id")));
    for (const element of itemsOf(model, "listOfCompartments")) {
      const id = this.define(element, { kind: "compartment", initial: numberAttribute(element, "size") });
      if (Number(attribute(element, "spatialDimensions")) === 0) this.pointCompartments.add(id);
    }
    for (const element of itemsOf(model, "listOfSpecies")) this.readSpecies(element, model);
    for (const element of itemsOf(model, "listOfParameters")) {
      this.define(element, { kind: "parameter", initial: numberAttribute(element, "value") });
    }
    const reactions = itemsOf(model, "listOfReactions");
    const references = reactions.flatMap((reaction) => this.readParticipants(reaction));
    this.readKineticLaws(reactions, reserved);
    for (const element of itemsOf(model, "listOfInitialAssignments")) this.readAssignment(element, "symbol");
    for (const element of itemsOf(model, "listOfRules")) this.readAssignment(element, "variable");
    for (const id of references) this.settleStoichiometry(id);
  }

  mathIn(element: XmlElement | undefined, locals?: ReadonlyMap<string, string>): Formula | undefined {
    return readMath(child(element, "math"), { locals, derivatives: this.derivatives });
  }

  private define(element: XmlElement, facts: Omit<Quantity, "id" | "place">, id = requiredAttribute(element, "id")) {
    if (!isName(id)) throw invalidAt(element, `"${id}" is not a valid id`);
    const earlier = this.quantities.get(id);
    if (earlier) throw invalidAt(element, `the id ${id} is already used on line ${earlier.place.line}`);
    const isNotFinite = facts.kind === "parameter" && !facts.initial && attribute(element, "value") !== undefined;
    if (isNotFinite) this.assumptions.add("values that are INF or NaN are not kept as nominal values", id);
    this.quantities.set(id, { ...facts, id, isNotFinite, place: placeOf(element) });
    return id;
  }

  private update(id: string, facts: Partial<Quantity>): void {
    this.quantities.set(id, { ...(this.quantities.get(id) as Quantity), ...facts });
  }

  private referenced(element: XmlElement, kind: "compartment" | "species"): string {
    const id = requiredAttribute(element, kind);
    if (this.quantities.get(id)?.kind === kind) return id;
    throw invalidAt(element, `there is no ${kind} ${id}`);
  }

  private readSpecies(element: XmlElement, model: XmlElement): void {
    const place = placeOf(element);
    const compartment = this.referenced(element, "compartment");
    const isAmount = flag(element, "hasOnlySubstanceUnits") || this.pointCompartments.has(compartment);
    const amount = numberAttribute(element, "initialAmount");
    const concentration = numberAttribute(element, "initialConcentration");
    const converted = (operator: string, value?: Formula) =>
      value && operatorFormula(operator, [value, nameFormula(compartment, place)], place);
    const factor = attribute(element, "conversionFactor") ?? attribute(model, "conversionFactor");
    this.define(element, {
      kind: "species",
      initial: isAmount
        ? (amount ?? converted("times", concentration))
        : (concentration ?? converted("divide", amount)),
      species: {
        compartment,
        isAmount,
        isBoundary: flag(element, "boundaryCondition"),
        isConstant: flag(element, "constant"),
        conversionFactor: factor ? nameFormula(factor, place) : undefined,
      },
    });
  }

  /** Returns the ids of its species references, which rules may yet assign. */
  private readParticipants(element: XmlElement): string[] {
    const reaction = this.define(element, { kind: "reaction" });
    const ids: string[] = [];
    for (const [list, sign] of SIDES) {
      for (const reference of itemsOf(element, list)) {
        const place = placeOf(reference);
        const species = this.referenced(reference, "species");
        let stoichiometry =
          this.mathIn(child(reference, "stoichiometryMath")) ?? numberAttribute(reference, "stoichiometry");
        if (!stoichiometry && attribute(reference, "stoichiometry") !== undefined && !attribute(reference, "id")) {
          throw invalidAt(place, "the stoichiometry is not a finite number");
        }
        if (attribute(reference, "id")) {
          const facts = stoichiometry?.kind === "number" ? { initial: stoichiometry } : { rule: stoichiometry };
          ids.push(this.define(reference, { kind: "stoichiometry", ...facts }));
          stoichiometry = nameFormula(ids[ids.length - 1], place);
        }
        stoichiometry ??= this.usualStoichiometry(reaction, place);
        this.participations.push({ reaction, species, sign, stoichiometry, place });
      }
    }
    return ids;
  }

  private settleStoichiometry(id: string): void {
    const { initial, rule, place } = this.quantities.get(id) as Quantity;
    if (!initial && !rule) this.update(id, { initial: this.usualStoichiometry(id, place) });
  }

  private usualStoichiometry(owner: string, place: Place): Formula {
    if (this.level === 3) this.assumptions.add("a stoichiometry that is not given is taken as 1", owner);
    return { kind: "number", value: QQ.one, place };
  }

  /** A local parameter keeps its id if nothing else in the model has it, and otherwise gets its reaction's in front. */
  private readKineticLaws(reactions: readonly XmlElement[], reserved: Iterable<string>): void {
    const localsOf = (reaction: XmlElement) =>
      ["listOfParameters", "listOfLocalParameters"].flatMap((list) => itemsOf(child(reaction, "kineticLaw"), list));
    const taken = new Set([...this.quantities.keys(), ...reserved]);
    const shared = new Set<string>();
    for (const local of reactions.flatMap(localsOf)) {
      const id = requiredAttribute(local, "id");
      (taken.has(id) ? shared : taken).add(id);
    }
    for (const reaction of reactions) {
      const reactionId = requiredAttribute(reaction, "id");
      const renaming = new Map<string, string>();
      for (const local of localsOf(reaction)) {
        const id = requiredAttribute(local, "id");
        if (renaming.has(id)) throw invalidAt(local, `${reactionId} has two local parameters ${id}`);
        const name = shared.has(id) ? claimName(`${reactionId}_${id}`, taken) : id;
        if (shared.has(id)) this.assumptions.add("a local parameter whose id is not unique is named REACTION_ID");
        renaming.set(id, name);
        this.define(local, { kind: "parameter", initial: numberAttribute(local, "value"), isLocal: true }, name);
      }
      const rule = this.mathIn(child(reaction, "kineticLaw"), renaming);
      if (!rule) throw unsupportedAt(reaction, `the reaction ${reactionId} has no <kineticLaw> with a formula`);
      this.update(reactionId, { rule });
    }
  }

  private readAssignment(element: XmlElement, targetAttribute: string): void {
    const id = requiredAttribute(element, targetAttribute);
    const target = this.quantities.get(id);
    if (!target || target.kind === "reaction" || target.isLocal) {
      throw invalidAt(element, `<${element.name}> sets ${id}, which is no compartment, species or parameter`);
    }
    const math = this.mathIn(element);
    if (!math) {
      this.assumptions.add("rules and initial assignments without a formula have no effect", id);
      return;
    }
    const isInitial = element.name === "initialAssignment";
    if (isInitial ? target.isAssigned : target.rule || target.rate) {
      throw invalidAt(element, `${id} already has ${isInitial ? "an initial assignment" : "a rule"}`);
    }
    if (isInitial) this.update(id, { initial: math, isAssigned: true, isNotFinite: isInfOrNan(math) });
    else this.update(id, element.name === "rateRule" ? { rate: math } : { rule: math });
  }
}
