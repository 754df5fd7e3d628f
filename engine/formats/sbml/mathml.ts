import { rational } from "../../algebra/arithmetic/rational.ts";
import { invalidAt, unsupportedAt } from "../../model/parse.ts";
import { decimalFormula, type Formula, nameFormula, operatorFormula } from "./formula.ts";
import { attribute, type XmlElement } from "./xml.ts";

export interface Lambda {
  readonly parameters: readonly string[];
  readonly body: Formula;
}

/** What some ids mean where a formula stands. */
export interface Meanings {
  /** The model-wide names of a kinetic law's local parameters. */
  readonly locals?: ReadonlyMap<string, string>;
  /** Functions that stand for rateOf, which SBML lacked before level 3 version 2. */
  readonly derivatives?: ReadonlySet<string>;
}

const CONSTANTS = new Set(["true", "false", "pi", "exponentiale", "infinity", "notanumber"]);
const SYMBOLS = /^http:\/\/www\.sbml\.org\/sbml\/symbols\/(time|avogadro|delay|rateOf)$/;
/** The operators with a qualifier, and its value when it is left out. */
const QUALIFIED = new Map([
  ["root", { qualifier: "degree", usual: 2 }],
  ["log", { qualifier: "logbase", usual: 10 }],
]);

/** The one expression of a `<math>` element, if it has one. */
export function readMath(math: XmlElement | undefined, meanings: Meanings): Formula | undefined {
  return math?.children.length ? readNode(operandsOf(math, 1)[0], meanings) : undefined;
}

export function readLambda(math: XmlElement | undefined): Lambda | undefined {
  if (!math?.children.length) return undefined;
  const lambda = withoutSemantics(operandsOf(math, 1)[0]);
  const [body, ...extra] = lambda.children.filter((child) => child.name !== "bvar");
  if (lambda.name !== "lambda" || extra.length > 0) {
    throw invalidAt(lambda, "a function definition must be one <lambda> with one body");
  }
  const variables = lambda.children.filter((child) => child.name === "bvar");
  const parameters = variables.map((variable) => textOf(operandsOf(variable, 1)[0]));
  return body && { parameters, body: readNode(body, {}) };
}

const textOf = (element: XmlElement) => element.texts[0].trim();

function operandsOf(element: XmlElement, count: number): XmlElement[] {
  if (element.children.length === count) return element.children;
  throw invalidAt(element, `<${element.name}> must hold ${count === 1 ? "one element" : "two elements"}`);
}

function withoutSemantics(element: XmlElement): XmlElement {
  return element.name === "semantics" && element.children.length > 0 ? withoutSemantics(element.children[0]) : element;
}

function readNode(wrapped: XmlElement, meanings: Meanings): Formula {
  const element = withoutSemantics(wrapped);
  const place = { line: element.line, column: element.column };
  if (element.name === "ci") return nameFormula(meanings.locals?.get(textOf(element)) ?? textOf(element), place);
  if (element.name === "cn") return readNumber(element);
  if (element.name === "apply") return readApplication(element, meanings);
  if (element.name === "piecewise") return readPiecewise(element, meanings);
  if (element.name === "csymbol") return operatorFormula(symbolOf(element), [], place);
  if (CONSTANTS.has(element.name)) return operatorFormula(element.name, [], place);
  throw invalidAt(place, `<${element.name}> is not an expression of SBML's MathML`);
}

function symbolOf(csymbol: XmlElement): string {
  const url = attribute(csymbol, "definitionURL") ?? "";
  const name = SYMBOLS.exec(url)?.[1];
  if (name === undefined) throw unsupportedAt(csymbol, `the <csymbol> "${url}" is not supported`);
  if (name === "delay") throw unsupportedAt(csymbol, "a delay (<csymbol> delay) is not supported");
  return name;
}

function readApplication(element: XmlElement, meanings: Meanings): Formula {
  const place = { line: element.line, column: element.column };
  const [head, ...rest] = element.children;
  if (head === undefined) throw invalidAt(place, "<apply> is empty");
  // Some tools write brackets this way, and libSBML reads it.
  if (head.name === "apply" && rest.length === 0) return readNode(head, meanings);
  const qualified = QUALIFIED.get(head.name);
  const qualifier = rest.find((child) => child.name === qualified?.qualifier);
  const operands: Formula[] = [];
  if (qualifier) operands.push(readNode(operandsOf(qualifier, 1)[0], meanings));
  else if (qualified) operands.push({ kind: "number", value: rational(qualified.usual), place });
  for (const child of rest) if (child !== qualifier) operands.push(readNode(child, meanings));
  if (head.name === "ci" && meanings.derivatives?.has(textOf(head))) return operatorFormula("rateOf", operands, place);
  if (head.name === "ci") return { kind: "call", name: textOf(head), operands, place };
  return operatorFormula(head.name === "csymbol" ? symbolOf(head) : head.name, operands, place);
}

function readPiecewise(element: XmlElement, meanings: Meanings): Formula {
  const pieces = element.children.filter((child) => child.name === "piece");
  const others = element.children.filter((child) => child.name !== "piece");
  if (others.length > 1 || others.some((child) => child.name !== "otherwise")) {
    throw invalidAt(element, "<piecewise> may hold only <piece> elements and one <otherwise>");
  }
  const operands = [
    ...pieces.flatMap((piece) => operandsOf(piece, 2)),
    ...others.map((last) => operandsOf(last, 1)[0]),
  ];
  return operatorFormula(
    "piecewise",
    operands.map((operand) => readNode(operand, meanings)),
    { line: element.line, column: element.column },
  );
}

function readNumber(element: XmlElement): Formula {
  const place = { line: element.line, column: element.column };
  const type = attribute(element, "type") ?? "real";
  const texts = element.texts.map((text) => text.trim());
  if ((attribute(element, "base") ?? "10") !== "10") throw unsupportedAt(place, "<cn> must be in base 10");
  const decimal = (text: string) => {
    if (/^[-+]?inf(inity)?$/i.test(text)) return operatorFormula("infinity", [], place);
    if (/^nan$/i.test(text)) return operatorFormula("notanumber", [], place);
    const formula = decimalFormula(text, place);
    if (formula) return formula;
    throw invalidAt(place, `"${text.slice(0, 40)}" is not a number`);
  };
  if (texts.length === 1 && ["real", "integer", "double"].includes(type)) return decimal(texts[0]);
  if (texts.length === 2 && type === "rational") return operatorFormula("divide", texts.map(decimal), place);
  if (texts.length === 2 && type === "e-notation") {
    return operatorFormula("times", [decimal(texts[0]), decimal(`1e${texts[1]}`)], place);
  }
  throw invalidAt(place, `<cn type="${type}"> with ${texts.length} part(s) is not a number of SBML`);
}
