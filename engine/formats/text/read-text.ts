import { InputError } from "../../errors.ts";
import { invalidAt } from "../../model/parse.ts";
import type { ReadModel } from "../../model/types.ts";
import type { DecodedText } from "../decode.ts";
import type { ReadOptions } from "../read-options.ts";
import { assemble } from "./assemble.ts";
import { notationOf, readSource } from "./dialects.ts";
import { foreignLanguage } from "./foreign.ts";
import type { Source } from "./source.ts";

const MAX_TEXT_LENGTH = 4_000_000;

const OTHER_DOCUMENTS: readonly [RegExp, string][] = [
  [/^\{\\rtf/, "a rich text document"],
  [/^%PDF-/, "a PDF document"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer"],
];

/** The marks around a block that was pasted from Markdown. */
const FENCE = /^```\w*[ \t]*$/gm;
const FENCE_OR_COMMENT = new RegExp(`${FENCE.source}|^[ \\t]*(?:#|//).*`, "gm");

/** A model as equations, in any dialect, or as JSON. */
export async function readText(
  { text, guessed }: DecodedText,
  options: ReadOptions,
  fileName = "",
): Promise<ReadModel> {
  if (text.length > MAX_TEXT_LENGTH) {
    throw new InputError("unsupported", `the model is longer than the limit of ${MAX_TEXT_LENGTH} characters`);
  }
  const start = { line: 1, column: 1 };
  if (text.trim() === "") throw invalidAt(start, "the file is empty; write equations such as x' = -k*x and y = x");
  const other = OTHER_DOCUMENTS.find(([signature]) => signature.test(text));
  if (other) throw invalidAt(start, `this is ${other[1]}, not a model; save the equations as plain text`);

  const body = text.replace(FENCE_OR_COMMENT, "");
  const isJson = /^\s*\{\s*["}]/.test(body) || (/\.json$/i.test(fileName) && /^\s*[[{]/.test(body));
  const code = text.replace(FENCE, "");
  const notation = isJson ? "json" : notationOf(code, fileName);
  try {
    if (notation === "antimony") return (await import("./antimony/read-antimony.ts")).readAntimony(text, options);
    const source = await readSource(notation, isJson ? body : code, options.model);
    if (guessed) refuseGuessedNames(source);
    return assemble(source, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw (notation === "equations" && foreignLanguage(code)) || (guessed && misreadLine(text, error)) || error;
  }
}

/** A sign that makes no sense is most likely a letter of another code page. */
function misreadLine(text: string, { place }: InputError): InputError | undefined {
  const sign = place && [...(text.split("\n")[place.line - 1] ?? "")][place.column - 1];
  if (!sign || !/[^\p{ASCII}\p{L}]/u.test(sign)) return undefined;
  return invalidAt(place, `the file is not in Unicode, so "${sign}" may be misread; save it in UTF-8`);
}

/** Code pages agree on ASCII and nearly on punctuation, but a letter of one is another letter in the next. */
function refuseGuessedNames({ equations, inputs = [], known = [] }: Source): void {
  const tokens = [...inputs, ...known, ...equations.flatMap(({ name, right }) => [name, ...right])];
  const doubtful = tokens.find(({ kind, text }) => kind === "name" && /\P{ASCII}/u.test(text));
  if (doubtful) {
    throw invalidAt(
      doubtful,
      `the file is not in Unicode, so the name ${doubtful.text} may be misread; save it in UTF-8`,
    );
  }
}
