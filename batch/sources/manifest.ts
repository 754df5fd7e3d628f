import { InputError } from "../../engine/errors.ts";
import { decodeText } from "../../engine/formats/decode.ts";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import { type Row, readTable } from "../../engine/formats/table.ts";

export interface ManifestRow {
  readonly line: number;
  /** A path relative to the manifest, or `biomodels:ID`. */
  readonly model: string;
  readonly id?: string;
  /** Those that replace the sweep's. */
  readonly options?: ReadOptions;
}

const COLUMNS = ["model", "id", "outputs", "known", "stated", "generic", "model_option"];

const YES = /^(yes|y|true|1|x)$/i;
const NO = /^(no|n|false|0)$/i;

const asPath = (text: string) => text.replace(/^"(.*)"$/, "$1").replaceAll("\\", "/");

/** A list with one model on each line or, if `name` ends in .csv or .tsv, a table. */
export function readManifest(bytes: Uint8Array, name: string): ManifestRow[] {
  const text = decodeText(bytes);
  const rows = /\.[ct]sv$/i.test(name) ? rowsOfTable(text, name) : rowsOfList(text);
  if (rows.length === 0) throw new InputError("invalid", `${name} names no model`);
  return rows;
}

function rowsOfList(text: string): ManifestRow[] {
  return text
    .split(/\r\n?|\n/)
    .map((content, index) => ({
      line: index + 1,
      model: asPath(content.replace(/(^|\s)#(\s.*|$)|^\s*#.*/, "").trim()),
    }))
    .filter((row) => row.model !== "");
}

function rowsOfTable(text: string, name: string): ManifestRow[] {
  const table = readTable(text, name, ["model"]);
  // Other columns are the user's own, but one that is nearly ours would lose an option without a word.
  const stray = table.columns.find(
    (column) => /^(output|known)/i.test(column) && !COLUMNS.includes(column.toLowerCase()),
  );
  if (stray !== undefined) {
    throw new InputError("invalid", `${name} has a column "${stray}"; a manifest's are ${COLUMNS.join(", ")}`);
  }
  return table.rows.map((row) => ({
    line: row.line,
    model: asPath(row.required("model")),
    id: row.cell("id") || undefined,
    options: optionsOf(row),
  }));
}

function optionsOf(row: Row): ReadOptions {
  const flag = (column: string) => {
    const cell = row.cell(column);
    if (cell === "") return undefined;
    if (YES.test(cell) || NO.test(cell)) return YES.test(cell);
    throw row.invalid(`${column} is "${cell}"; write yes or no`);
  };
  const [stated, generic] = [flag("stated"), flag("generic")];
  if (stated && generic) throw row.invalid("stated and generic ask different questions; keep one");
  const known = row.cell("known").match(/[^\s,;]+/g);
  return {
    ...(row.cell("outputs") !== "" && { outputs: row.cell("outputs") }),
    ...(known && { known }),
    ...((stated === false || generic) && { stated: undefined }),
    ...((generic === false || stated) && { generic: undefined }),
    ...(stated && { stated }),
    ...(generic && { generic }),
    ...(row.cell("model_option") !== "" && { model: row.cell("model_option") }),
  };
}
