import { SaxesParser } from "saxes";
import { InputError, type Place } from "../../errors.ts";
import { invalidAt, unsupportedAt } from "../../model/parse.ts";

/** Its place is that of the opening `<`. */
export interface XmlElement extends Place {
  /** Without a prefix. */
  readonly name: string;
  readonly namespace: string;
  /** By name, prefix included. */
  readonly attributes: Readonly<Record<string, { readonly value: string; readonly uri: string } | undefined>>;
  readonly children: XmlElement[];
  /** The text before the first child, and after each. */
  readonly texts: string[];
}

export const MAX_XML_LENGTH = 64 * 2 ** 20;
/** Some tools write a sum of n terms as n nested elements. */
const MAX_XML_DEPTH = 1000;

/** Namespaces of prose and metadata, which are most of a curated file and say nothing of the equations. */
const PASSED_OVER = new Set(["http://www.w3.org/1999/xhtml", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"]);

export function attribute(element: XmlElement, name: string): string | undefined {
  return element.attributes[name]?.value.trim();
}

export function requiredAttribute(element: XmlElement, name: string): string {
  const value = attribute(element, name);
  if (!value) throw invalidAt(element, `<${element.name}> needs the attribute ${name}`);
  return value;
}

/** No document type is read, so no entity is ever expanded or fetched. */
export function parseXml(text: string): XmlElement {
  if (text.length > MAX_XML_LENGTH) {
    throw new InputError("unsupported", `the file is larger than the limit of ${MAX_XML_LENGTH / 2 ** 20} MB`);
  }
  const parser = new SaxesParser({ xmlns: true });
  // XML allows nothing before its declaration, but a blank line there does no harm.
  const lead = /^\s*/.exec(text)?.[0] ?? "";
  const linesBefore = lead.split("\n").length - 1;
  const here = (back = 0) => ({ line: parser.line + linesBefore, column: Math.max(1, parser.column - back) });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let place = here();
  let passedOverDepth = 0;

  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, "").replace(/\.$/, "");
    const hint = cause === "undefined entity" ? " (entities other than XML's own five are never resolved)" : "";
    throw invalidAt(here(), `the XML is not well formed: ${cause}${hint}`);
  });
  parser.on("opentagstart", ({ name }) => {
    place = here(name.length + 1);
    if (open.length + passedOverDepth >= MAX_XML_DEPTH) {
      throw unsupportedAt(place, `elements are nested deeper than the limit of ${MAX_XML_DEPTH}`);
    }
  });
  parser.on("opentag", ({ local, uri, attributes }) => {
    if (passedOverDepth > 0 || (root && PASSED_OVER.has(uri))) {
      passedOverDepth++;
      return;
    }
    const { line, column } = place;
    const element = { name: local, namespace: uri, attributes, children: [], texts: [""], line, column };
    open.at(-1)?.children.push(element);
    open.at(-1)?.texts.push("");
    open.push(element);
    root ??= element;
  });
  parser.on("closetag", () => {
    if (passedOverDepth > 0) passedOverDepth--;
    else open.pop();
  });
  const addText = (content: string) => {
    const texts = open.at(-1)?.texts;
    if (texts && passedOverDepth === 0) texts[texts.length - 1] += content;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(text.slice(lead.length)).close();
  return root as XmlElement;
}
