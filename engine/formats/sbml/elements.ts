// The structure of an SBML file: which elements may appear where, and the values of their attributes.
import { InputError } from "../../errors.ts";
import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import { decimalFormula, type Formula } from "./formula.ts";
import { attribute, parseXml, type XmlElement } from "./xml.ts";

const WEB_PAGE = /^\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!doctype\s+html|html|head|body)[\s>]/i;
const CORE = /^http:\/\/www\.sbml\.org\/sbml\/level\d(\/version\d+(\/core)?)?$|^$/;
const MATHML = "http://www.w3.org/1998/Math/MathML";

const RULES = ["assignmentRule", "rateRule", "algebraicRule"];
const HOLDERS_OF_MATH = [
  ...["functionDefinition", "initialAssignment", "stoichiometryMath", ...RULES],
  ...["trigger", "delay", "priority", "eventAssignment"],
];
const MODEL_LISTS = Object.entries({
  listOfFunctionDefinitions: ["functionDefinition"],
  listOfUnitDefinitions: ["unitDefinition"],
  listOfCompartmentTypes: ["compartmentType"],
  listOfSpeciesTypes: ["speciesType"],
  listOfCompartments: ["compartment"],
  listOfSpecies: ["species"],
  listOfParameters: ["parameter"],
  listOfInitialAssignments: ["initialAssignment"],
  listOfRules: RULES,
  listOfConstraints: ["constraint"],
  listOfReactions: ["reaction"],
  listOfEvents: ["event"],
});
const CHILDREN = new Map<string, readonly string[]>([
  ["sbml", ["model"]],
  ["model", MODEL_LISTS.map(([list]) => list)],
  ...MODEL_LISTS,
  ["reaction", ["listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw"]],
  ["listOfReactants", ["speciesReference"]],
  ["listOfProducts", ["speciesReference"]],
  ["speciesReference", ["stoichiometryMath"]],
  ["kineticLaw", ["math", "listOfParameters", "listOfLocalParameters"]],
  ["listOfLocalParameters", ["localParameter"]],
  ["event", ["trigger", "delay", "priority", "listOfEventAssignments"]],
  ["listOfEventAssignments", ["eventAssignment"]],
  ...HOLDERS_OF_MATH.map((name) => [name, ["math"]] as const),
  ...["compartment", "species", "parameter", "localParameter"].map((name) => [name, []] as const),
]);

export interface SbmlDocument {
  readonly model: XmlElement;
  readonly level: number;
  /** Packages that are not required, or not used. They do not change the model's meaning. */
  readonly optionalPackages: readonly string[];
}

export function readDocument(text: string): SbmlDocument {
  if (WEB_PAGE.test(text.slice(0, 4096))) {
    throw new InputError("invalid", "this is a web page (HTML), not an SBML model; download the model's file again");
  }
  const root = parseXml(text);
  if (root.name !== "sbml") throw invalidAt(root, `the root element is <${root.name}>, where SBML has <sbml>`);
  const level = Number(attribute(root, "level"));
  if (level === 1) throw unsupportedAt(root, "SBML level 1 is not supported; convert the file to level 2 or 3");
  if (level !== 2 && level !== 3) throw invalidAt(root, '<sbml> needs level="2" or level="3"');
  const packages = Object.keys(root.attributes).flatMap((name) => /^(.+):required$/.exec(name)?.[1] ?? []);
  const required = packages.find((prefix) => flag(root, `${prefix}:required`) && usesPackage(root, prefix));
  if (required) {
    const hint = required === "comp" ? "; flatten the model first" : "";
    throw unsupportedAt(root, `the required SBML package "${required}" is not supported${hint}`);
  }
  checkChildren(root);
  const model = child(root, "model");
  if (!model) throw invalidAt(root, "<sbml> holds no <model>");
  return { model, level, optionalPackages: packages };
}

/** Many tools declare a package in every file that they write, whether the model uses it or not. */
function usesPackage(root: XmlElement, prefix: string): boolean {
  const namespace = root.attributes[`${prefix}:required`]?.uri;
  const elements = [...root.children];
  for (const element of elements) {
    if (element.namespace === namespace) return true;
    if (Object.values(element.attributes).some((value) => value?.uri === namespace)) return true;
    for (const inner of element.children) elements.push(inner);
  }
  return false;
}

const coreChildren = (element: XmlElement) =>
  element.children.filter(({ namespace }) => CORE.test(namespace) || namespace === MATHML);

/** A misspelt element would otherwise be passed over, and a part of the model with it. */
function checkChildren(parent: XmlElement): void {
  const allowed = CHILDREN.get(parent.name);
  if (!allowed) return;
  const seen = new Set<string>();
  for (const element of coreChildren(parent)) {
    const { name } = element;
    if (name === "notes" || name === "annotation") continue;
    if (!allowed.includes(name)) throw invalidAt(element, `<${name}> does not belong in <${parent.name}>`);
    if (seen.has(name) && !parent.name.startsWith("listOf")) {
      throw invalidAt(element, `<${parent.name}> has a second <${name}>`);
    }
    seen.add(name);
    checkChildren(element);
  }
}

export function child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent && coreChildren(parent).find((element) => element.name === name);
}

export function itemsOf(parent: XmlElement | undefined, listName: string): XmlElement[] {
  const list = child(parent, listName);
  return list ? coreChildren(list).filter(({ name }) => name !== "notes" && name !== "annotation") : [];
}

export function annotationIn(parent: XmlElement, namespace: string): XmlElement | undefined {
  return child(parent, "annotation")?.children.find((element) => element.namespace === namespace);
}

/** An attribute of XML's type boolean. */
export function flag(element: XmlElement, name: string, ifAbsent = false): boolean {
  const value = attribute(element, name) ?? String(ifAbsent);
  if (/^(true|false|1|0)$/.test(value)) return value === "true" || value === "1";
  throw invalidAt(element, `${name}="${value}" must be "true" or "false"`);
}

/** Undefined if it is absent or not finite. */
export function numberAttribute(element: XmlElement, name: string): Formula | undefined {
  const value = attribute(element, name);
  if (value === undefined || /^([-+]?inf|nan)$/i.test(value)) return undefined;
  const formula = decimalFormula(value, { line: element.line, column: element.column });
  if (formula) return formula;
  throw invalidAt(element, `${name}="${value.slice(0, 40)}" is not a number`);
}
